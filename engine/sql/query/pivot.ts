import { castValue } from "../../cast/index.js";
import { PlanError, quote } from "../../errors.js";
import { boundCall, castTo } from "../../expr/bind.js";
import { constantOf } from "../../expr/compile.js";
import { defaultName } from "../../expr/name.js";
import { type ExprNode, typeOf } from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { findNode, replaceNodes, updated } from "../../expr/traverse.js";
import { and, isNotDistinctFrom, isNotNull } from "../../functions/operators/index.js";
import { unify } from "../../functions/signature.js";
import { filter } from "../../plan/basic.js";
import { groupingOf } from "../../plan/grouping-sets.js";
import type { Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import { restricted, stack } from "../../plan/reshape.js";
import { UTF8 } from "../../types/data-type.js";
import { constantScope, type Context, type Output, type Relation, type Scope } from "../context.js";
import { text } from "../expr/literals.js";
import { nameOf } from "../names.js";
import { bindExpr, bindNamed, withoutAliases } from "../recursion.js";
import { refsIn } from "../subquery/placeholder.js";
import type { Aliased, Expr, Pivot, Unpivot } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { refuseOthers, unsupported, variant } from "../syntax/tree.js";
import { renamed } from "./aliases.js";
import { passing } from "./select-list.js";
import { buildSelect } from "./stages.js";

// PIVOT and UNPIVOT after a table, as DuckDB reads them. Each keeps the columns that it does not name.

export function planPivot(source: Relation, node: Pivot, context: Context): Plan {
  const planned = ["table", "aggregate_functions", "value_column", "value_source", "alias"];
  refuseOthers(node, planned, "PIVOT");
  const listed = variant(node.value_source, "List");
  if (!listed) {
    throw unsupported("PIVOT without a list of its values", "List them, or use df.pivot.");
  }
  const scope: Scope = { context, columns: source, clause: "PIVOT", allows: [] };
  const on = node.value_column.map((key) => bindExpr(key, scope));
  const measures = node.aggregate_functions.map((item) => bindMeasure(item, scope));
  const index = unread(source, [...on, ...measures.map(({ expr }) => expr)]);

  const entries = listed.map((item) => at(item, () => bindEntry(item, on, context)));
  checkUnique(entries, "PIVOT");
  const cells = entries.flatMap(({ label, matches }) =>
    measures.map(({ expr, name, isNamed }): Output => {
      const heading = isNamed || measures.length > 1 ? `${label}_${name}` : label;
      return { expr: restricted(expr, matches), column: newColumn(heading, typeOf(expr)) };
    }),
  );
  const outputs = [...index.map(passing), ...cells];
  const grouping = groupingOf(index.map(refTo));
  return renamed(buildSelect(source.plan, context, { outputs, grouping }), null, [], context);
}

function bindMeasure(
  { expr: node, alias }: Aliased,
  scope: Scope,
): { expr: ExprNode; name: string; isNamed: boolean } {
  return at(node, () => {
    const expr = bindNamed(node, { ...scope, allows: ["aggregate"] });
    if (!findNode(expr, ({ kind }) => kind === "aggregate")) {
      throw new PlanError("PIVOT fills its cells with an aggregate, such as sum(amount).");
    }
    const name = alias ? nameOf(alias, scope.context) : bareName(expr, scope);
    return { expr: withoutAliases(expr), name, isNamed: alias !== null };
  });
}

/** The default name, but with no table before a column. */
function bareName(expr: ExprNode, { columns }: Scope): string {
  const bare = replaceNodes(expr, (node) => {
    const column = node.kind === "ref" && columns.qualified.find(({ id }) => id === node.id);
    return column ? updated(node, { label: column.name }) : undefined;
  });
  return defaultName(bare);
}

/** One item of PIVOT's list: its heading, and the test of the rows that belong under it. */
function bindEntry(
  { expr, alias }: Aliased,
  on: readonly ExprNode[],
  context: Context,
): { label: string; matches: ExprNode } {
  const values = partsOf(expr, on.length).map((part) => {
    const word = variant(part, "Identifier");
    return word ? text(word.value) : bindExpr(part, constantScope(context, "PIVOT"));
  });
  const labels = values.map((value) => {
    const constant = constantOf(value, context.session.settings);
    if (constant === undefined) throw new PlanError("The values of PIVOT must be constants.");
    return castValue(constant, typeOf(value), UTF8) ?? "NULL";
  });
  return {
    label: alias ? nameOf(alias, context) : labels.join("_"),
    matches: allOf(values.map((value, k) => boundCall(isNotDistinctFrom, [on[k], value]))),
  };
}

export function planUnpivot(source: Relation, node: Unpivot, context: Context): Plan {
  refuseOthers(node, ["table", "value", "name", "columns", "null_inclusion", "alias"], "UNPIVOT");
  const scope: Scope = { context, columns: source, clause: "UNPIVOT", allows: [] };
  const names = partsOf(node.value).map((part) => {
    const word = variant(part, "Identifier");
    if (word) return nameOf(word, context);
    throw new PlanError("UNPIVOT takes a name for its column of values, before FOR.");
  });
  const entries = node.columns.map(({ expr, alias }) => {
    const values = at(expr, () => partsOf(expr, names.length).map((part) => bindExpr(part, scope)));
    const heading = (value: ExprNode): string => {
      const [ref = value] = refsIn([value]).length === 1 ? refsIn([value]) : [];
      return bareName(ref, scope);
    };
    return { values, label: alias?.value ?? values.map(heading).join("_") };
  });
  checkUnique(entries, "UNPIVOT");

  const labels = entries.map(({ label }) => label);
  const stacked = stack(source.plan, labels, context.session.settings);
  const chosen = names.map((_, k) => {
    const values = entries.map((entry) => entry.values[k]);
    const type = unify("The columns of UNPIVOT", values.map(typeOf));
    return stacked.choose(values.map((value) => castTo(value, type)));
  });
  const index = unread(
    source,
    entries.flatMap(({ values }) => values),
  );
  const added = chosen.map((value, k) => newColumn(names[k], typeOf(value)));
  const long = projectAs(
    stacked.plan,
    [...index.map(refTo), stacked.label, ...chosen],
    [...index, newColumn(nameOf(node.name, context), UTF8), ...added],
  );
  const isWhole = allOf(added.map((column) => boundCall(isNotNull, [refTo(column)])));
  const kept = node.null_inclusion === "IncludeNulls" ? long : filter(long, isWhole);
  return renamed(kept, null, [], context);
}

/** The items of `(a, b)`, or the expression alone. */
function partsOf(node: Expr, count?: number): readonly Expr[] {
  const parts = variant(node, "Tuple") ?? [variant(node, "Nested") ?? node];
  if (count === undefined || parts.length === count) return parts;
  throw new PlanError(`Each item of this list needs ${count}, but this one has ${parts.length}.`);
}

function unread({ visible }: Relation, exprs: readonly ExprNode[]): PlanColumn[] {
  const read = new Set(refsIn(exprs).map(({ id }) => id));
  return visible.filter(({ id }) => !read.has(id));
}

function allOf(conditions: readonly ExprNode[]): ExprNode {
  return conditions.reduce((a, b) => boundCall(and, [a, b]));
}

function checkUnique(entries: readonly { readonly label: string }[], clause: string): void {
  const seen = new Set<string>();
  for (const { label } of entries) {
    if (seen.has(label)) throw new PlanError(`${clause} lists ${quote(label)} twice.`);
    seen.add(label);
  }
}

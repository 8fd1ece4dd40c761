import type { Batch } from "../../columns/column.js";
import { toValues } from "../../columns/values.js";
import { ExecutionError, PlanError } from "../../errors.js";
import { asPredicate, boundCall, castTo } from "../../expr/bind.js";
import { type ExprNode, literal, typeOf } from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { and, equal, isNotNull, isNull, isTrue } from "../../functions/operators/index.js";
import { filter, scan, sort } from "../../plan/basic.js";
import { join } from "../../plan/join.js";
import type { Plan } from "../../plan/plan.js";
import { pick, projectAs } from "../../plan/project.js";
import { union } from "../../plan/set-operations.js";
import { planWindows, windowCall } from "../../plan/window.js";
import { MemorySource } from "../../tables/memory.js";
import { BOOLEAN } from "../../types/data-type.js";
import { type Context, type Relation, relationOf, type Scope } from "../context.js";
import { choose, FALSE, TRUE } from "../expr/build.js";
import { integer } from "../expr/literals.js";
import { planFrom } from "../query/from.js";
import { joinRelations } from "../query/joins.js";
import { bindExpr } from "../recursion.js";
import { attachSubqueries } from "../subquery/attach.js";
import { at } from "../syntax/location.js";
import type { Merge, MergeClause, MergeInsert } from "../syntax/statement-ast.js";
import { make, open, refuseOthers, unsupportedVariant, variant } from "../syntax/tree.js";
import { assigned, insertedPositions, Rewrite } from "./row-changes.js";
import { collect, countRows, type Write } from "./run.js";
import { declaredColumns } from "./table-definition.js";

// MERGE first lists its changes: a row's position in the table, or null for a new one; whether it
// stays; and its values. Then it puts those in the places of the old rows.

/** What a clause makes of a row. */
interface Action {
  /** False for DELETE, and null for DO NOTHING. */
  readonly stays: ExprNode;
  readonly values: readonly ExprNode[];
}

export function planMerge(node: Merge, context: Context): Write {
  refuseOthers(node, ["into", "table", "source", "on", "clauses"], "MERGE");
  if (node.clauses.length === 0) throw new PlanError("MERGE needs at least one WHEN clause.");
  const rewrite = new Rewrite("MERGE", [{ relation: node.table, joins: [] }], null, context);
  const target = relationOf(rewrite.plan);
  const source = planFrom([{ relation: node.source, joins: [] }], context);
  const [numbered, position] = withColumn(target.plan, "position", windowCall("row_number", []));
  const [marked, mark] = withColumn(source.plan, "is in source", TRUE);
  const pairs = joinRelations(
    { ...target, plan: numbered },
    { ...source, plan: marked },
    { tag: joinFor(node.clauses), constraint: make("On", node.on) },
    context,
  );

  const clauses = node.clauses.map((clause) =>
    at(clause, () => {
      const [columns, side]: [Relation, ExprNode] =
        clause.clause_kind === "Matched"
          ? [pairs, both(boundCall(isNotNull, [position]), boundCall(isNotNull, [mark]))]
          : clause.clause_kind === "NotMatchedBySource"
            ? [target, boundCall(isNull, [mark])]
            : [source, boundCall(isNull, [position])];
      const scope: Scope = { ...rewrite.scope, columns };
      const own = clause.predicate && asPredicate(bindExpr(clause.predicate, scope), "WHEN");
      return { test: own ? both(side, own) : side, ...bindAction(clause, rewrite, scope) };
    }),
  );
  // The clause is chosen once, since its test may be random.
  const firstThatHolds = choose(clauses.map(({ test }, k) => [test, integer(k)]));
  const [decided, chosen] = withColumn(pairs.plan, "clause", firstThatHolds);
  const byClause = (part: (action: Action) => ExprNode): ExprNode =>
    choose(
      clauses.map((clause, k) => [integer(k), part(clause)]),
      null,
      chosen,
    );
  const stays = byClause((action) => action.stays);
  const values = target.visible.map((_, k) => byClause((action) => action.values[k]));
  const acting = filter(decided, boundCall(isNotNull, [stays]));
  const { plan, exprs } = attachSubqueries(acting, [position, stays, ...values]);
  const names = ["position", "stays", ...target.visible.map(({ name }) => name)];
  const rows = projectAs(
    plan,
    exprs,
    exprs.map((expr, k) => newColumn(names[k], typeOf(expr))),
  );

  return {
    rows,
    async apply(run) {
      const changes = await collect(rows, run);
      checkOnceEach(changes);
      const listed = new MemorySource(rows.columns, changes);
      rewrite.store(await collect(withChanges(numbered, listed), run));
      return countRows(changes);
    },
  };
}

/** The join that keeps the unmatched rows which some clause acts on. */
function joinFor(clauses: readonly MergeClause[]): string {
  const kinds = clauses.map(({ clause_kind }) => clause_kind);
  const inserts = kinds.includes("NotMatched") || kinds.includes("NotMatchedByTarget");
  if (kinds.includes("NotMatchedBySource")) return inserts ? "FullOuter" : "Left";
  return inserts ? "Right" : "Inner";
}

function bindAction({ action }: MergeClause, rewrite: Rewrite, scope: Scope): Action {
  const { columns } = rewrite.plan;
  const { tag, value } = open(action);
  switch (tag) {
    case "Update": {
      refuseOthers(value, ["kind"], "MERGE");
      const assignments = variant(value.kind, "Set");
      if (!assignments) throw unsupportedVariant(value.kind, "In MERGE, UPDATE SET");
      const changed = assigned(assignments, columns, scope);
      return { stays: TRUE, values: columns.map((column) => changed.get(column) ?? refTo(column)) };
    }
    case "Insert":
      return { stays: TRUE, values: bindInsert(value, rewrite, scope) };
    case "Delete":
      return { stays: FALSE, values: columns.map(refTo) };
    case "DoNothing":
      return { stays: literal(BOOLEAN, null), values: columns.map(refTo) };
    default:
      throw unsupportedVariant(action, "In MERGE,");
  }
}

function bindInsert(node: MergeInsert, { plan, table }: Rewrite, scope: Scope): ExprNode[] {
  refuseOthers(node, ["columns", "kind"], "MERGE");
  const rows = variant(node.kind, "Values")?.rows;
  if (!rows) throw unsupportedVariant(node.kind, "In MERGE, INSERT");
  if (rows.length !== 1) throw new PlanError("INSERT in MERGE takes one row of VALUES.");
  const positions = insertedPositions(node.columns, plan.columns, scope.context);
  const [{ content }] = rows;
  if (content.length !== positions.length) {
    throw new PlanError(`INSERT needs ${positions.length} values, but got ${content.length}.`);
  }
  return declaredColumns(table).map(({ type, fallback }, k) => {
    const given = content[positions.indexOf(k)];
    return given ? at(given, () => castTo(bindExpr(given, scope), type)) : fallback;
  });
}

function checkOnceEach(changes: readonly Batch[]): void {
  const positions = changes.flatMap(({ columns }) => toValues(columns[0]));
  const sorted = Float64Array.from(positions.filter((each) => each !== null) as number[]).sort();
  const repeated = sorted.find((each, k) => each === sorted[k - 1]);
  if (repeated === undefined) return;
  throw new ExecutionError(
    `MERGE would change row ${repeated} of the table more than once, since several source rows match it. Keep one of them, as with DISTINCT ON.`,
  );
}

/** The table's rows, which end with their position, as the changes leave them. New ones go last. */
function withChanges(numbered: Plan, changes: MemorySource): Plan {
  const [touched, changed] = [scan(changes), scan(changes)];
  const isSame = boundCall(
    equal,
    [numbered.columns.at(-1) as PlanColumn, touched.columns[0]].map(refTo),
  );
  const [position, stays, ...values] = changed.columns;
  const all = union(
    join(numbered, touched, "anti", [isSame]),
    pick(filter(changed, boundCall(isTrue, [refTo(stays)])), [...values, position]),
  );
  const expr = refTo(all.columns[values.length]);
  return pick(
    sort(all, [{ expr, descending: false, nullsFirst: false }]),
    all.columns.slice(0, -1),
  );
}

/** The plan with one more column, and a reference to it. */
function withColumn(input: Plan, name: string, expr: ExprNode): [Plan, ExprNode] {
  const attached = attachSubqueries(input, [expr]);
  const { plan, exprs } = planWindows(attached.plan, attached.exprs);
  const column = newColumn(name, typeOf(exprs[0]));
  const all = [...input.columns, column];
  return [projectAs(plan, [...input.columns.map(refTo), ...exprs], all), refTo(column)];
}

function both(a: ExprNode, b: ExprNode): ExprNode {
  return boundCall(and, [a, b]);
}

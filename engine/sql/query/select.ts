import { PlanError } from "../../errors.js";
import type { ExprNode, SortKey } from "../../expr/node.js";
import type { Plan } from "../../plan/plan.js";
import {
  type Context,
  type Feature,
  type Output,
  type Relation,
  relationOf,
  type Scope,
} from "../context.js";
import { namedWindows, sortOrderOf } from "../expr/windows.js";
import { bindExpr } from "../recursion.js";
import { filterWithSubqueries } from "../subquery/attach.js";
import type { Expr, OrderBy, Select, SelectItem } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { open, refuseOthers, tagOf, variant } from "../syntax/tree.js";
import { bindCondition, bindLateFilter } from "./filters.js";
import { planFrom } from "./from.js";
import { bindGrouping, outputAt } from "./group-by.js";
import { bindSelectList, passing } from "./select-list.js";
import { buildSelect } from "./stages.js";

/** What follows FROM and WHERE. Without a `projection`, every column is selected. */
export interface SelectClauses extends Partial<Omit<Select, "projection">> {
  readonly projection?: readonly SelectItem[];
  readonly orderBy?: OrderBy | null;
}

const PLANNED = "distinct projection from selection group_by having named_window qualify".split(
  " ",
);

export function planSelect(select: Select, orderBy: OrderBy | null, context: Context): Plan {
  refuseOthers(select, PLANNED, "SELECT");
  const source = planFrom(select.from, context);
  const rows = select.selection ? where(source, select.selection, context) : source;
  const projection = select.flavor === "FromFirstNoSelect" ? undefined : select.projection;
  if (select.from.length === 0 && (!projection?.length || projection.some(isStar))) {
    throw new PlanError("Without FROM, SELECT needs expressions to select, and takes no *.");
  }
  const plan = selectFrom(rows, { ...select, projection, orderBy }, context);
  if (plan.columns.length > 0 || !projection?.length || source.visible.length === 0) return plan;
  throw new PlanError("The select list leaves out every column.");
}

function isStar(item: SelectItem): boolean {
  return tagOf(item) === "Wildcard";
}

export function ordered(plan: Plan, orderBy: OrderBy | null, context: Context): Plan {
  return orderBy ? selectFrom(relationOf(plan), { orderBy }, context) : plan;
}

export function where(source: Relation, condition: Expr, context: Context): Relation {
  const scope: Scope = { context, columns: source, clause: "WHERE", allows: ["subquery"] };
  return { ...source, plan: filterWithSubqueries(source.plan, bindCondition(condition, scope)) };
}

export const EVERY_FEATURE: readonly Feature[] = ["aggregate", "window", "unnest", "subquery"];

/** Binds every clause over the source's columns, and then builds the steps that compute them. */
export function selectFrom(source: Relation, clauses: SelectClauses, context: Context): Plan {
  const { projection, group_by, having, qualify, distinct, orderBy } = clauses;
  const windows = namedWindows(clauses.named_window ?? [], context);
  const base: Scope = {
    context,
    columns: source,
    windows,
    clause: "SELECT",
    allows: EVERY_FEATURE,
  };
  const outputs = projection ? bindSelectList(projection, base) : source.visible.map(passing);
  const scope = (clause: string, allows: readonly Feature[], outputsFirst = true): Scope => ({
    ...base,
    clause,
    allows,
    outputs,
    outputsFirst,
  });
  const on = distinct && variant(distinct, "On");
  if (on?.length === 0) throw new PlanError("DISTINCT ON needs at least one expression.");
  // Beside DISTINCT ON, only a name that stands alone prefers the select list, as in PostgreSQL.
  const keyScope = (clause: string): Scope => scope(clause, EVERY_FEATURE, !on);
  const grouping = group_by
    ? bindGrouping(group_by, scope("GROUP BY", ["unnest", "subquery"], false))
    : null;
  const filter = (node: Expr, clause: string, ...allows: Feature[]): ExprNode =>
    bindLateFilter(node, scope(clause, ["aggregate", "subquery", ...allows]), source, grouping);
  return buildSelect(source.plan, context, {
    outputs,
    grouping,
    having: having && filter(having, "HAVING"),
    qualify: qualify && filter(qualify, "QUALIFY", "window"),
    isDistinct: !!distinct && tagOf(distinct) === "Distinct",
    distinctOn: on?.map((key) => bindKey(key, keyScope("DISTINCT ON"))),
    order: orderBy ? bindOrder(orderBy, outputs, keyScope("ORDER BY")) : [],
  });
}

function bindKey(node: Expr, scope: Scope): ExprNode {
  const own = tagOf(node) === "Identifier" ? { ...scope, outputsFirst: true } : scope;
  return at(node, () => outputAt(node, scope)?.expr ?? bindExpr(node, own));
}

function bindOrder(orderBy: OrderBy, outputs: readonly Output[], scope: Scope): SortKey[] {
  refuseOthers(orderBy, ["kind"], "ORDER BY");
  const { tag, value } = open(orderBy.kind);
  const all =
    tag === "All" ? value : value.length === 1 && isAll(value[0].expr) && value[0].options;
  if (all) return outputs.map(({ expr }) => ({ expr, ...sortOrderOf(all, scope.context) }));
  return (variant(orderBy.kind, "Expressions") ?? []).map((key) => {
    refuseOthers(key, ["expr", "options"], "ORDER BY");
    return { expr: bindKey(key.expr, scope), ...sortOrderOf(key.options, scope.context) };
  });

  /** The default dialect reads ALL here as a name. */
  function isAll(node: Expr): boolean {
    const word = variant(node, "Identifier");
    const isTaken = scope.columns.visible.some(({ name }) => name.toLowerCase() === "all");
    const isAlias = outputs.some(({ column }) => column.name === "all");
    return word?.quote_style === null && /^all$/i.test(word.value) && !isTaken && !isAlias;
  }
}

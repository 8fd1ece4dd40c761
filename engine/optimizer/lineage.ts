import type { ExprNode } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { idsOf, inputsOf, type JoinPlan, type Plan } from "../plan/plan.js";
import { unwidened } from "./comparisons.js";
import { isTest, otherSide, type Side, SIDES } from "./join-sides.js";

/**
 * What a column is in terms of one of the node's inputs, if the node computes it row by row, groups
 * by it, or passes it on. An outer join may also fill it with nulls.
 */
export function definitionOf(plan: Plan, id: number): { input: Plan; expr: ExprNode } | undefined {
  const position = plan.columns.findIndex((column) => column.id === id);
  switch (plan.kind) {
    case "project":
      return { input: plan.input, expr: plan.exprs[position] };
    case "aggregate": {
      const isKey = position < plan.keys.length && !plan.groupingSets;
      return isKey ? { input: plan.input, expr: plan.keys[position] } : undefined;
    }
    case "filter":
    case "sort":
    case "limit":
    case "window":
    case "join": {
      const input = inputsOf(plan).find((each) => each.columns.some((column) => column.id === id));
      return input && { input, expr: refTo(plan.columns[position]) };
    }
    default:
      return undefined;
  }
}

/** The columns among these expressions, also under a cast that keeps values apart. */
export function columnsAmong(exprs: readonly ExprNode[]): Set<number> {
  return new Set(exprs.map(unwidened).flatMap((expr) => (expr.kind === "ref" ? expr.id : [])));
}

/** Whether the plan proves that no two of its rows are alike in these columns. */
export function isUnique(plan: Plan, ids: ReadonlySet<number>): boolean {
  switch (plan.kind) {
    case "aggregate":
      return !plan.groupingSets && hasAllKeys(plan, ids);
    case "project":
      return isUnique(plan.input, inputColumns(plan, ids));
    case "filter":
    case "sort":
    case "limit":
    case "window":
      return isUnique(plan.input, ids);
    case "join":
      if (isTest(plan) || plan.how === "single") return isUnique(plan.left, ids);
      return SIDES.some(
        (side) =>
          (plan.how === "inner" || plan.how === side) &&
          matchesOnce(plan, otherSide(side)) &&
          isUnique(plan[side], ids),
      );
    default:
      return false;
  }
}

/** Whether no row of the other side can match two of this side's. */
export function matchesOnce(plan: JoinPlan, side: Side): boolean {
  return isUnique(plan[side], columnsAmong(plan.keys.map((key) => key[side])));
}

export function hasAllKeys(plan: Plan & { kind: "aggregate" }, ids: ReadonlySet<number>): boolean {
  return plan.keys.every((key, k) => key.kind === "literal" || ids.has(plan.columns[k].id));
}

export function inputColumns(
  plan: Plan & { kind: "project" },
  ids: ReadonlySet<number>,
): Set<number> {
  const own = idsOf(plan);
  return columnsAmong(plan.exprs.filter((_, k) => ids.has(own[k])));
}

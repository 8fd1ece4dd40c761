import { splitTerms } from "../expr/conjuncts.js";
import type { ExprNode } from "../expr/node.js";
import { isVolatile, updated } from "../expr/traverse.js";
import type { ScalarFunction } from "../functions/definition.js";
import * as operators from "../functions/operators/index.js";
import { builtins } from "../functions/builtins.js";
import { type Plan, rewriteUp } from "../plan/plan.js";
import type { DataType } from "../types/data-type.js";

/** The side of each comparison that a rank stands on when the other side bounds it from above. */
const RANK_SIDES = new Map<ScalarFunction, readonly number[]>([
  [operators.equal, [0, 1]],
  [operators.less, [0]],
  [operators.lessOrEqual, [0]],
  [operators.greater, [1]],
  [operators.greaterOrEqual, [1]],
]);

/** Tells a lone `row_number` or `rank` how many rows a partition the filter above it can pass. */
export function limitWindows(root: Plan): Plan {
  return rewriteUp(root, (plan) => {
    if (plan.kind !== "filter" || plan.input.kind !== "window") return plan;
    const { windows, columns } = plan.input;
    const [node] = windows;
    const ranks = ["row_number", "rank"].some((name) => node.fn === builtins.find("window", name));
    if (windows.length > 1 || !ranks || node.orderBy.length === 0) return plan;
    if (isVolatile(node) || isVolatile(plan.predicate)) return plan;
    const { id } = columns[columns.length - 1];
    const keep = Math.min(...splitTerms(plan.predicate).map((term) => greatestRank(term, id)));
    if (keep === Infinity) return plan;
    return updated(plan, { input: updated(plan.input, { keep: Math.max(keep, 1) }) });
  });
}

/** No greater value of the column `id` passes the term. */
function greatestRank(term: ExprNode, id: number): number {
  if (term.kind !== "call") return Infinity;
  for (const side of RANK_SIDES.get(term.fn) ?? []) {
    const [compared, bound] = [term.args[side], term.args[1 - side]];
    const rank = compared.kind === "cast" && holdsRanks(compared.type) ? compared.expr : compared;
    if (rank.kind !== "ref" || rank.id !== id || bound.kind !== "literal") continue;
    if (Number.isSafeInteger(bound.value)) return Number(bound.value);
  }
  return Infinity;
}

/** Whether the type stores every rank as the number that it is. */
function holdsRanks(type: DataType): boolean {
  return type.kind === "decimal" ? type.scale === 0 : type.kind === "int" && type.bits === 64;
}

import { isVolatile, referencedIds, updated } from "../expr/traverse.js";
import { joinConditions } from "../plan/join.js";
import { idsOf, type JoinPlan, type Plan, rewriteUp } from "../plan/plan.js";
import { estimateRows } from "./estimate.js";
import { mayFail } from "./predicates.js";

/** Moves a semi join below inner joins, to the one table that it tests, if that table is the larger. */
export function pushSemiJoins(root: Plan): Plan {
  return rewriteUp(root, (plan) => {
    if (plan.kind !== "join" || plan.how !== "semi" || !isInnerJoin(plan.left)) return plan;
    const terms = joinConditions(plan);
    if (terms.some((term) => isVolatile(term) || mayFail(term))) return plan;
    const others = new Set(idsOf(plan.right));
    const tested = [...referencedIds(terms)].filter((id) => !others.has(id));
    return beneath(plan, plan.left, tested) ?? plan;
  });
}

function beneath(semi: JoinPlan, input: Plan, tested: readonly number[]): Plan | undefined {
  if (!isInnerJoin(input)) {
    const pays = estimateRows(semi.right) < estimateRows(input);
    return pays ? updated(semi, { left: input, columns: input.columns }) : undefined;
  }
  const side = (["left", "right"] as const).find((each) =>
    tested.every((id) => idsOf(input[each]).includes(id)),
  );
  const moved = side && beneath(semi, input[side], tested);
  return moved && updated(input, { [side]: moved });
}

function isInnerJoin(plan: Plan): plan is JoinPlan & { how: "inner" } {
  return plan.kind === "join" && plan.how === "inner";
}

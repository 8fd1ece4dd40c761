import { optimize } from "#engine/optimizer/index.js";
import { inputsOf } from "#engine/plan/plan.js";
import { printPlan } from "#engine/plan/print.js";

/** The frame's joins that have no key, as text. Joining the one row of a subquery is no product. */
export function crossProducts(frame) {
  const find = (plan) => [
    ...(plan.kind === "join" && plan.keys.length === 0 && plan.how !== "single" ? [plan] : []),
    ...inputsOf(plan).flatMap(find),
  ];
  return find(optimize(frame.plan, frame.session.settings)).map((plan) => printPlan(plan));
}

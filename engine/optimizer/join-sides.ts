import type { JoinPlan } from "../plan/plan.js";

export type Side = "left" | "right";

export const SIDES: readonly Side[] = ["left", "right"];

export function otherSide(side: Side): Side {
  return side === "left" ? "right" : "left";
}

/** Whether the side's rows can come out without a match. */
export function isPreserved({ how }: Pick<JoinPlan, "how">, side: Side): boolean {
  if (how === side || how === "full") return true;
  return side === "left" && (how === "single" || how === "anti" || how === "mark");
}

/** Whether the side's columns can be filled with nulls. */
export function isPadded(plan: JoinPlan, side: Side): boolean {
  return isPreserved(plan, otherSide(side));
}

/** Whether the join only asks if each left row has a match. */
export function isTest({ how }: Pick<JoinPlan, "how">): boolean {
  return how === "semi" || how === "anti" || how === "mark";
}

import type { JoinPlan } from "../../plan/plan.js";
import { type BatchStream, materialize, type OperatorContext, runStep } from "../context.js";
import { Join, streamedSide } from "./join.js";

/**
 * Holds one side and streams the other past it. Rows come in the streamed side's order, and then
 * the held side's rows that an outer join keeps without a match.
 */
export async function* runJoin(plan: JoinPlan, context: OperatorContext): BatchStream {
  const join = await buildJoin(plan, context);
  if (join.isEmpty) return;
  yield* runStep(join.probe, plan[streamedSide(plan)], context);
  yield* join.finish();
}

export async function buildJoin(
  plan: JoinPlan,
  context: OperatorContext,
  memory = context.memory,
): Promise<Join> {
  const join = new Join(plan, await materialize(plan[plan.build], context, memory), context);
  memory.grow(join.table.byteSize);
  return join;
}

export function joinName(plan: JoinPlan): string {
  if (plan.keys.length > 0) return "HashJoin";
  return plan.filter || plan.how !== "inner" ? "NestedLoopJoin" : "CrossJoin";
}

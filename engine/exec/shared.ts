import type { Physical } from "../planner/physical-plan.js";
import type { OperatorContext, Pipelines, Step } from "./context.js";
import { Routine } from "./parallel/stage.js";
import { pickColumns } from "./steps.js";
import { SINGLE } from "./store/partitioning.js";
import { RowStore } from "./store/row-store.js";

/** A query that the plan reads in several places runs when the first of them needs it. */
export async function* runShared(
  { inputs: [query], projection }: Physical<"shared">,
  context: OperatorContext,
): Pipelines {
  const store = await context.query.once(query, (owner) =>
    new RowStore(owner, SINGLE).fill(owner.open(query)),
  );
  yield { ...store.read(), steps: [context.stage(pick, projection, { isTrivial: true })] };
}

export const pick = new Routine(
  import.meta.url,
  "pick",
  (positions: readonly number[]): Step =>
    (rows) => [pickColumns(rows, positions)],
);

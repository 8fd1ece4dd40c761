import type { Batch } from "../../columns/column.js";
import { equalKeysAt } from "../../columns/equal-keys.js";
import { columnsAt } from "../../columns/rows.js";
import { sliceBatch } from "../../columns/take.js";
import type { Physical } from "../../planner/physical-plan.js";
import type { BatchStream, OperatorContext, Pipelines } from "../context.js";
import { Reservation } from "../memory.js";
import { batchesOf, streamOf } from "../pipeline.js";
import type { Grouping } from "./grouping.js";
import { groupingOf } from "./operator.js";

/** For input whose groups come one after another. It holds a batch's worth of them at a time. */
export async function* runSortedAggregate(
  plan: Physical<"sortedAggregate">,
  context: OperatorContext,
): Pipelines {
  const [input, grouping] = groupingOf(plan.node, context.open(plan.inputs[0]), context);
  yield streamOf(
    groupsOf(batchesOf(input, context, plan.mayStop), grouping, context),
    plan.rows,
    context,
  );
}

async function* groupsOf(
  batches: BatchStream,
  grouping: Grouping,
  context: OperatorContext,
): BatchStream {
  const memory = new Reservation(context.account);
  let table = grouping.newTable(0);
  const add = (batch: Batch): void => {
    context.timed(() => table.add(grouping.keysOf(0, batch), grouping.inputsOf(batch)));
    memory.resize(table.byteSize);
  };
  for await (const batch of batches) {
    const open = lastGroupStart(batch, grouping.keyPositions(0));
    if (open > 0) {
      add(sliceBatch(batch, 0, open));
      yield* grouping.results(0, table);
      table = grouping.newTable(0);
    }
    add(sliceBatch(batch, open, batch.length));
  }
  yield* grouping.results(0, table);
}

/** The batch's last group may go on in the next batch. */
function lastGroupStart(batch: Batch, positions: readonly number[]): number {
  const keys = columnsAt(batch, positions);
  const last = Int32Array.of(batch.length - 1);
  let [low, high] = [0, batch.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (equalKeysAt(keys, Int32Array.of(middle), keys, last)[0]) high = middle;
    else low = middle + 1;
  }
  return low;
}

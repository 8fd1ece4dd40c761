import { sliceBatch } from "../columns/take.js";
import type { Physical } from "../planner/physical-plan.js";
import type { BatchStream, OperatorContext, Pipelines } from "./context.js";
import { batchesOf, streamOf } from "./pipeline.js";

export async function* runLimit(
  { node, inputs, rows }: Physical<"limit">,
  context: OperatorContext,
): Pipelines {
  const batches = batchesOf(context.open(inputs[0]), context, true);
  yield streamOf(limited(batches, node.offset, node.count), rows, context);
}

export async function* limited(
  batches: BatchStream,
  offset: number,
  count: number | null,
): BatchStream {
  if (count === 0) return;
  const stop = offset + (count ?? Infinity);
  let seen = 0;
  for await (const batch of batches) {
    const start = Math.max(offset - seen, 0);
    if (start < batch.length) yield sliceBatch(batch, start, Math.min(stop - seen, batch.length));
    seen += batch.length;
    if (seen >= stop) return;
  }
}

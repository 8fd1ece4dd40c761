import { type Batch, totalByteSize } from "../columns/column.js";
import { RowEncoder } from "../columns/keys/row-encoder.js";
import { takeBatch } from "../columns/take.js";
import type { Physical } from "../planner/physical-plan.js";
import type { BatchStream, OperatorContext, Pipelines } from "./context.js";
import { Reservation } from "./memory.js";
import { batchesOf, streamOf } from "./pipeline.js";

/** Streams each round, so that a limit above it ends a recursion that would not end itself. */
export async function* runRecursive(
  plan: Physical<"recursive">,
  context: OperatorContext,
): Pipelines {
  yield streamOf(allRounds(plan, context), plan.rows, context);
}

async function* allRounds(
  { node, inputs, mayStop }: Physical<"recursive">,
  context: OperatorContext,
): BatchStream {
  const seen = node.distinct ? new RowEncoder(node.columns.map(({ type }) => type)) : null;
  const memory = new Reservation(context.account);
  for (let source = context.open(inputs[0]); ;) {
    const round: Batch[] = [];
    memory.resize(seen?.byteSize ?? 0);
    for await (const all of batchesOf(source, context, mayStop)) {
      const batch = seen ? takeBatch(all, seen.add(all.columns, all.length).firstRows) : all;
      memory.grow(totalByteSize(batch.columns));
      if (batch.length > 0) round.push(batch);
      yield batch;
    }
    if (round.length === 0) return;
    source = context.open(inputs[1], new Map(context.rounds).set(node.name, round));
  }
}

export async function* runPrevious(
  { node }: Physical<"previous">,
  context: OperatorContext,
): Pipelines {
  const round = context.rounds.get(node.name) ?? [];
  yield streamOf(
    round,
    round.reduce((rows, batch) => rows + batch.length, 0),
    context,
  );
}

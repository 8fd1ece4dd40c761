import { type Batch, totalByteSize } from "../columns/column.js";
import { RowEncoder } from "../columns/keys/row-encoder.js";
import { takeBatch } from "../columns/take.js";
import type { PreviousPlan, RecursivePlan } from "../plan/plan.js";
import type { BatchStream, OperatorContext } from "./context.js";

/** Streams each round, so that a limit above it ends a recursion that would not end itself. */
export async function* runRecursive(plan: RecursivePlan, context: OperatorContext): BatchStream {
  const seen = plan.distinct ? new RowEncoder(plan.columns.map(({ type }) => type)) : null;
  for (let source = context.run(plan.anchor); ;) {
    const round: Batch[] = [];
    context.memory.resize(seen?.byteSize ?? 0);
    for await (const all of source) {
      const batch = seen ? takeBatch(all, seen.add(all.columns, all.length).firstRows) : all;
      context.memory.grow(totalByteSize(batch.columns));
      if (batch.length > 0) round.push(batch);
      yield batch;
    }
    if (round.length === 0) return;
    source = context.run(plan.step, new Map(context.rounds).set(plan.name, round));
  }
}

export async function* runPrevious(plan: PreviousPlan, context: OperatorContext): BatchStream {
  yield* context.rounds.get(plan.name) ?? [];
}

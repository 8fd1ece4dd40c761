import { type Batch, totalByteSize } from "../columns/column.js";
import { concatBatches } from "../columns/combine.js";
import { sortedRows } from "../columns/sort.js";
import { takeBatch } from "../columns/take.js";
import { compile } from "../expr/compile.js";
import { idsOf, type SortPlan } from "../plan/plan.js";
import type { BatchStream, OperatorContext } from "./context.js";

/** Row numbers and radix keys, each twice over. */
const SORT_BYTES_A_ROW = 24;

/** With a limit it keeps only the best rows so far, so its memory does not grow with the input. */
export async function* runSort(plan: SortPlan, context: OperatorContext): BatchStream {
  const layout = idsOf(plan.input);
  const keys = plan.keys.map((key) => compile(key.expr, layout, context));
  const types = plan.columns.map((column) => column.type);
  const limit = plan.limit ?? Infinity;
  let batches: Batch[] = [];
  let held = 0;

  const sortHeld = (): { all: Batch; order: Int32Array } => {
    const all = concatBatches(types, batches);
    const columns = keys.map((key) => key.evaluate(all));
    batches = [];
    held = 0;
    return { all, order: sortedRows(columns, plan.keys, all.length).subarray(0, limit) };
  };
  const hold = (batch: Batch): void => {
    context.memory.grow(totalByteSize(batch.columns) + batch.length * SORT_BYTES_A_ROW);
    batches.push(batch);
    held += batch.length;
  };

  for await (const batch of context.run(plan.input)) {
    hold(batch);
    if (held < limit * 2 + context.batchSize) continue;
    const { all, order } = sortHeld();
    context.memory.resize(0);
    hold(takeBatch(all, order));
  }
  if (held > 0) {
    const { all, order } = sortHeld();
    yield* inOrder(all, order, context.batchSize);
  }
}

/** The given rows, gathered one batch at a time. */
export function* inOrder(all: Batch, order: Int32Array, batchSize: number): Generator<Batch> {
  for (let start = 0; start < order.length; start += batchSize) {
    yield takeBatch(all, order.subarray(start, start + batchSize));
  }
}

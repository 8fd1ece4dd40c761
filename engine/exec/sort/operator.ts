import { type Batch, totalByteSize } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { takeBatch } from "../../columns/take.js";
import type { SortPlan } from "../../plan/plan.js";
import type { BatchStream, OperatorContext } from "../context.js";
import { type Keyed, keyed } from "../keyed.js";
import { mustSpill, type Run, SpillFile } from "../spill/file.js";
import { mergeRuns } from "../spill/merge.js";
import { limited } from "../streaming.js";
import { sortOnThreads } from "./on-threads.js";
import { contenders } from "./top.js";

/** Row numbers and radix keys, each twice over. */
const SORT_BYTES_A_ROW = 24;

/**
 * With a limit it keeps only the best rows so far, so its memory does not grow with the input.
 * What does not fit in memory goes to disk in sorted runs, which are then merged.
 */
export async function* runSort(plan: SortPlan, context: OperatorContext): BatchStream {
  const keys = keyed(
    plan.keys.map((key) => key.expr),
    plan.input,
    context,
  );
  const held = new HeldRows(plan, keys, context);
  const runs: Run[] = [];
  let file: SpillFile | undefined;
  try {
    for await (const batch of context.run(plan.input)) {
      await held.add(keys.extend(batch));
      if (!mustSpill(held.bytes, context)) context.memory.resize(held.bytes);
      else runs.push(await (file ??= new SpillFile(context)).writeRun(held.drain()));
    }
    if (file) {
      runs.push(await file.writeRun(held.drain()));
      context.memory.resize(0);
    }
    const sorted = file ? mergeRuns(runs, keys.keysOf, plan.keys, file, context) : held.drain();
    for await (const { length, columns } of limited(sorted, 0, plan.limit)) {
      yield { length, columns: columns.slice(0, plan.columns.length) };
    }
  } finally {
    file?.close();
  }
}

class HeldRows {
  bytes = 0;
  private batches: Batch[] = [];
  private length = 0;
  /** With a limit, once there are that many rows: the last of the best so far. */
  private bar: Batch | undefined;

  constructor(
    private readonly plan: SortPlan,
    private readonly keys: Keyed,
    private readonly context: OperatorContext,
  ) {}

  async add(batch: Batch): Promise<void> {
    const { plan, keys, bar } = this;
    const rows = bar && contenders(keys.keysOf(batch)[0], keys.keysOf(bar)[0], plan.keys[0]);
    this.hold(rows ? takeBatch(batch, rows) : batch);
    if (
      plan.limit === null ||
      this.length < plan.limit * 2 + Math.min(this.context.batchSize, 2048)
    )
      return;
    const { all, order } = await this.sort();
    this.hold(takeBatch(all, order));
    this.bar = plan.limit > 0 ? takeBatch(all, order.subarray(-1)) : undefined;
  }

  /** Gives the rows in order, gathered one batch at a time, and then holds none. */
  async *drain(): BatchStream {
    if (this.length === 0) return;
    const { all, order } = await this.sort();
    const { batchSize } = this.context;
    for (let start = 0; start < order.length; start += batchSize) {
      yield takeBatch(all, order.subarray(start, start + batchSize));
    }
  }

  private hold(batch: Batch): void {
    if (batch.length === 0) return;
    this.batches.push(batch);
    this.length += batch.length;
    this.bytes += totalByteSize(batch.columns) + batch.length * SORT_BYTES_A_ROW;
  }

  private async sort(): Promise<{ all: Batch; order: Int32Array }> {
    const [all] = coalesce(this.batches, Infinity);
    [this.batches, this.length, this.bytes] = [[], 0, 0];
    const order = await sortOnThreads(
      this.keys.keysOf(all),
      this.plan.keys,
      all.length,
      this.context,
    );
    return { all, order: order.subarray(0, this.plan.limit ?? Infinity) };
  }
}

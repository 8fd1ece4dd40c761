import { type Batch, type Column, totalByteSize } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { compact } from "../../columns/compact.js";
import { allocatePrivate } from "../../columns/allocation.js";
import { eachRow } from "../../columns/loops.js";
import { columnAt, columnsAt, materialize, type Rows, selectRows } from "../../columns/rows.js";
import { sortedRows } from "../../columns/sort.js";
import { SortedKeys } from "../../columns/sorting/search.js";
import { sliceBatch, splitBatch, take, takeInts } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import type { Physical } from "../../planner/physical-plan.js";
import type { OperatorContext, Pipelines, Sinks } from "../context.js";
import { Reservation } from "../memory.js";
import { Routine } from "../parallel/stage.js";
import { batchOutput, type BatchOutput } from "../pipeline-runner.js";
import { consume, streamOf } from "../pipeline.js";
import type { Ordering } from "../store/partitioning.js";
import { sortInput } from "./operator.js";

interface Setup {
  readonly ordering: Ordering;
  readonly count: number;
}

/** Each task keeps its first rows, and the query's thread keeps the first of those. */
export async function* runTopK(
  { node, inputs }: Physical<"topK">,
  context: OperatorContext,
): Pipelines {
  const count = node.limit as number;
  if (count === 0) return;
  const { rows, ordering } = sortInput(node, context.open(inputs[0]), context);
  const best = new FirstRows({ ordering, count });
  const memory = new Reservation(context.account);
  for await (const { batch } of consume(
    rows,
    context.stage(topRows, { ordering, count }),
    context,
  )) {
    context.timed(() => best.add(batch));
    memory.resize(best.byteSize);
  }
  const result = context.timed(() => best.drain());
  if (!result) return;
  const kept = { length: result.length, columns: result.columns.slice(0, node.columns.length) };
  yield streamOf(splitBatch(kept, context.batchSize), kept.length, context);
}

export const topRows = new Routine(
  import.meta.url,
  "topRows",
  (setup: Setup): Sinks<BatchOutput> => {
    let [best, lastTask] = [new FirstRows(setup), -1];
    return (task) => {
      // The bound that earlier tasks set still holds. A later task's would win ties that it must lose.
      best = new FirstRows(setup, task > lastTask ? best.bound : undefined);
      lastTask = task;
      const own = best;
      return {
        add: (rows) => (own.add(rows), []),
        flush() {
          const batch = own.drain();
          return batch ? [batchOutput(batch)] : [];
        },
      };
    };
  },
);

/** Holds rows until there are twice as many as are wanted, and then only the first of them. */
class FirstRows {
  byteSize = 0;
  private held: Batch[] = [];
  private length = 0;

  /** `bound` has the keys of the last wanted row so far. Only a row that sorts before it can matter. */
  constructor(
    private readonly setup: Setup,
    public bound?: Column[],
  ) {}

  add(input: Rows): void {
    const { count } = this.setup;
    let rows = this.bound ? selectRows(input, this.rowsBefore(this.bound, input)) : input;
    // Only the keys are gathered for the rows that fall out here.
    if (rows.length > count) rows = selectRows(rows, this.firstOf(rows));
    if (rows.length > 0) this.hold(materialize(rows));
    if (this.length >= (this.bound ? count * 2 : count)) this.hold(this.drain() as Batch);
  }

  /** The wanted rows in order; undefined if there are none. */
  drain(): Batch | undefined {
    const [all] = coalesce(this.held, Infinity);
    [this.held, this.length, this.byteSize] = [[], 0, 0];
    if (!all) return undefined;
    const { ordering, count } = this.setup;
    const first = compact(selectRows(all, this.firstOf(all)), allocatePrivate);
    if (first.length === count)
      this.bound = columnsAt(sliceBatch(first, count - 1, count), ordering.keys);
    return first;
  }

  private hold(batch: Batch): void {
    this.held.push(batch);
    this.length += batch.length;
    this.byteSize += totalByteSize(batch.columns);
  }

  private firstOf(rows: Rows): Int32Array {
    const { ordering, count } = this.setup;
    return sortedRows(columnsAt(rows, ordering.keys), ordering.orders, rows.length).subarray(
      0,
      count,
    );
  }

  private rowsBefore(bound: readonly Column[], rows: Rows): Int32Array {
    const { keys, orders } = this.setup.ordering;
    const near = rowsNotPast(columnAt(rows, keys[0]), bound[0], orders[0]);
    if (near?.length === 0) return near;
    const sought = columnsAt(rows, keys).map((key) => (near ? take(key, near) : key));
    const { high } = new SortedKeys(bound, orders, true).search(sought);
    const before = rowsWhere(new Uint8Array(high), 0);
    return near ? takeInts(near, before) : before;
  }
}

/** A quick sieve on a first key of numbers. It may keep too many rows, and null is all. */
function rowsNotPast(
  key: Column,
  bound: Column,
  { descending, nullsFirst }: Ordering["orders"][number],
): Int32Array | null {
  if (key.layout !== "number" || bound.layout !== "number" || bound.valid?.[0] === 0) return null;
  const sign = descending ? -1 : 1;
  const mask = new Uint8Array(key.length);
  markNumbers(key.length, key.values, bound.values[0] * sign, sign, mask);
  if (key.valid) markNulls(key.length, key.valid, Number(nullsFirst), mask);
  return rowsWhere(mask);
}

/** A comparison with NaN is false, so a NaN on either side keeps the row. */
const markNumbers = eachRow(
  (row, values: Float64Array, bound: number, sign: number, mask: Uint8Array) => {
    if (!(values[row] * sign > bound)) mask[row] = 1;
  },
);

const markNulls = eachRow((row, valid: Uint8Array, kept: number, mask: Uint8Array) => {
  if (valid[row] === 0) mask[row] = kept;
});

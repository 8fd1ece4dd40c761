import type { Column } from "../../columns/column.js";
import { sharedCopy, weigh } from "../../columns/shared-memory.js";
import { sortedRows, type SortOrder, sortRange } from "../../columns/sort.js";
import { partition } from "../../columns/sorting/radix.js";
import { sortWords } from "../../columns/sorting/words.js";
import { sequence } from "../../columns/validity.js";
import type { OperatorContext } from "../context.js";
import type { Lane } from "../parallel/lane.js";
import { inTaskOrder } from "../parallel/scheduler.js";

/** A task sorts about this many rows. */
const TASK_ROWS = 2 ** 18;

interface Sorting {
  readonly keys: Int32Array;
  readonly rows: Int32Array;
  readonly later: readonly Int32Array[];
}

/** Where some neighbouring ranges start, and then where the last ends. */
type Cuts = Int32Array;

/**
 * Like `sortedRows`. One radix pass divides many rows into ranges that are in order among
 * themselves. Any thread can then sort a range in place, and the query can be stopped in between.
 */
export async function sortOnThreads(
  columns: readonly Column[],
  orders: readonly SortOrder[],
  length: number,
  context: OperatorContext,
): Promise<Int32Array> {
  if (length < TASK_ROWS * 2) return sortedRows(columns, orders, length);
  const started = performance.now();
  const arrays = [sequence(length), ...sortWords(columns, orders, length)];
  const [rows, keys, ...later] = context.threads > 1 ? arrays.map(sharedCopy) : arrays;
  const setup: Sorting = { keys, rows, later };
  const spec = { module: import.meta.url, setup, sharedBytes: arrays.length * length * 4 };
  weigh(rows, spec.sharedBytes);
  await context.pause();
  const work = {
    tasks: tasksOf(partition(keys, rows, 0, length)),
    lane: openLane(setup),
    spec: () => spec,
    started,
  };
  for (const done = inTaskOrder(work, context); !(await done.next()).done;) await context.pause();
  return rows;
}

export function openLane({ keys, rows, later }: Sorting): Lane<Cuts> {
  return {
    rowsRead: 0,
    *run(cuts) {
      for (let k = 1; k < cuts.length; k++) sortRange(keys, rows, later, cuts[k - 1], cuts[k]);
      yield { batch: { length: 0, columns: [] } };
    },
  };
}

function* tasksOf(cuts: Int32Array): Generator<Cuts> {
  for (let from = 0, to = 1; to < cuts.length; to++) {
    if (cuts[to] - cuts[from] < TASK_ROWS && to < cuts.length - 1) continue;
    yield cuts.slice(from, to + 1);
    from = to;
  }
}

import type { Batch, Column } from "../../columns/column.js";
import { concatBatches } from "../../columns/combine.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { sliceBatch, splitBatch, takeBatch } from "../../columns/take.js";
import type { BatchStream, OperatorContext } from "../context.js";
import { FAN_IN, type Run, type SpillFile } from "./file.js";

type KeysOf = (batch: Batch) => Column[];

/** Merges sorted runs. Of rows that tie, those of an earlier run come first. */
export async function* mergeRuns(
  runs: readonly Run[],
  keysOf: KeysOf,
  orders: readonly SortOrder[],
  file: SpillFile,
  context: OperatorContext,
): BatchStream {
  const merged = (some: readonly Run[]): Iterable<Batch> =>
    merge(
      some.map((run) => new Cursor(file.read(run))),
      (batch) => sortedRows(keysOf(batch), orders, batch.length),
    );
  while (runs.length > FAN_IN) {
    const longer: Run[] = [];
    for (let k = 0; k < runs.length; k += FAN_IN)
      longer.push(await file.writeRun(merged(runs.slice(k, k + FAN_IN))));
    runs = longer;
  }
  for (const batch of merged(runs)) yield* splitBatch(batch, context.batchSize);
}

/** The next rows of a run. */
class Cursor {
  rows: Batch = { length: 0, columns: [] };
  private usualLength = 1;

  constructor(private readonly batches: Iterator<Batch, undefined>) {}

  /** Holds at least a batch's worth, so that each round of a merge settles much of what it sorts. */
  fill(): boolean {
    const next = this.rows.length < this.usualLength ? this.batches.next().value : undefined;
    if (next) {
      this.usualLength = next.length;
      this.rows = this.rows.length > 0 ? join([this.rows, next]) : next;
    }
    return this.rows.length > 0;
  }
}

/** Each round sorts the rows at hand, and gives those up to the first that ends a run's share. */
function* merge(cursors: Cursor[], sort: (batch: Batch) => Int32Array): Generator<Batch> {
  while ((cursors = cursors.filter((cursor) => cursor.fill())).length > 0) {
    if (cursors.length === 1) {
      yield cursors[0].rows;
      cursors[0].rows = sliceBatch(cursors[0].rows, 0, 0);
      continue;
    }
    // With each run's first and last row in order, the runs that start after the first end can wait.
    const edges = sort(
      join(cursors.map(({ rows }) => takeBatch(rows, Int32Array.of(0, rows.length - 1)))),
    );
    const firstEnd = edges.findIndex((edge) => edge % 2 === 1);
    const active = cursors.filter((_, k) => edges.indexOf(k * 2) < firstEnd);
    const all = join(active.map((cursor) => cursor.rows));
    const order = sort(all);

    const lasts = new Set<number>();
    active.reduce(
      (start, { rows }) => (lasts.add(start + rows.length - 1), start + rows.length),
      0,
    );
    const settled = order.subarray(0, order.findIndex((row) => lasts.has(row)) + 1);
    const isSettled = new Uint8Array(all.length + 1);
    for (const row of settled) isSettled[row] = 1;
    let start = 0;
    for (const cursor of active) {
      const { length } = cursor.rows;
      cursor.rows = sliceBatch(
        cursor.rows,
        Math.min(isSettled.indexOf(0, start) - start, length),
        length,
      );
      start += length;
    }
    yield takeBatch(all, settled);
  }
}

function join(batches: readonly Batch[]): Batch {
  return concatBatches(
    batches[0].columns.map((column) => column.type),
    batches,
  );
}

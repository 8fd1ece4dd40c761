import type { Column } from "../../columns/column.js";
import { equalKeys } from "../../columns/equal-keys.js";
import { eachRow } from "../../columns/loops.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { slice, take } from "../../columns/take.js";
import { rowsWhere, sequence } from "../../columns/validity.js";

/** A half-open range of sorted rows, for each row. */
export interface Ranges {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export const PARTITION_ORDER: SortOrder = { descending: false, nullsFirst: false };

/** Rows sorted by partition and then by a window's ordering. */
export class Arrangement {
  /** The input row at each sorted position. */
  readonly order: Int32Array;
  /** Where each partition starts, and then the row count. */
  readonly partitions: Int32Array;
  private sortedKeys: readonly Column[] | undefined;
  private peerStarts: Int32Array | undefined;

  constructor(
    readonly length: number,
    partitionBy: readonly Column[],
    private readonly orderBy: readonly Column[],
    readonly orders: readonly SortOrder[],
    isSorted: boolean,
  ) {
    const directions = [...partitionBy.map(() => PARTITION_ORDER), ...orders];
    this.order = isSorted
      ? sequence(length)
      : sortedRows([...partitionBy, ...orderBy], directions, length);
    const keys = partitionBy.map((column) => take(column, this.order));
    this.partitions = splitRuns(Int32Array.of(0, length), keys);
  }

  /** The ordering's keys, sorted. */
  get keys(): readonly Column[] {
    return (this.sortedKeys ??= this.orderBy.map((column) => take(column, this.order)));
  }

  /** Where each run of rows that sort equal starts, and then the row count. */
  get peerGroups(): Int32Array {
    return (this.peerStarts ??= splitRuns(this.partitions, this.keys));
  }
}

/** The boundaries, and each place where a column's value changes. */
function splitRuns(boundaries: Int32Array, columns: readonly Column[]): Int32Array {
  if (columns.length === 0) return boundaries;
  const length = boundaries[boundaries.length - 1];
  const changes = new Uint8Array(length + 1);
  for (let run = 0; run < boundaries.length; run++) changes[boundaries[run]] = 1;
  for (const column of columns) {
    const repeats = equalKeys(
      [slice(column, 1, length)],
      [slice(column, 0, length - 1)],
      length - 1,
    );
    markChanges(length - 1, repeats, changes);
  }
  return rowsWhere(changes);
}

const markChanges = eachRow((row, repeats: Uint8Array, changes: Uint8Array) => {
  changes[row + 1] |= repeats[row] ^ 1;
});

/** Each row's run, from the places where runs start. */
export function runRanges(boundaries: Int32Array): Ranges {
  const starts = new Int32Array(boundaries[boundaries.length - 1]);
  const ends = new Int32Array(starts.length);
  for (let run = 0; run + 1 < boundaries.length; run++) {
    for (let row = boundaries[run]; row < boundaries[run + 1]; row++) {
      starts[row] = boundaries[run];
      ends[row] = boundaries[run + 1];
    }
  }
  return { starts, ends };
}

import type { Column } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { take } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";

/** A half-open range of sorted rows, for each row. */
export interface Ranges {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

const PARTITION_ORDER: SortOrder = { descending: false, nullsFirst: false };

/** Rows sorted by partition and then by a window's ordering. */
export class Arrangement {
  /** The input row at each sorted position. */
  readonly order: Int32Array;
  /** Where each partition starts, and then the row count. */
  readonly partitions: Int32Array;
  /** The ordering's keys, sorted. */
  readonly keys: readonly Column[];
  private readonly partitionKeys: readonly Column[];
  private peerStarts: Int32Array | undefined;

  constructor(
    readonly length: number,
    partitionBy: readonly Column[],
    orderBy: readonly Column[],
    readonly orders: readonly SortOrder[],
  ) {
    const directions = [...partitionBy.map(() => PARTITION_ORDER), ...orders];
    this.order = sortedRows([...partitionBy, ...orderBy], directions, length);
    this.partitionKeys = partitionBy.map((column) => take(column, this.order));
    this.keys = orderBy.map((column) => take(column, this.order));
    this.partitions = runStarts(this.partitionKeys, length);
  }

  /** Where each run of rows that sort equal starts, and then the row count. */
  get peerGroups(): Int32Array {
    return (this.peerStarts ??= runStarts([...this.partitionKeys, ...this.keys], this.length));
  }
}

function runStarts(columns: readonly Column[], length: number): Int32Array {
  const changes = new Uint8Array(length + 1);
  changes[0] = changes[length] = 1;
  for (const column of columns) {
    const ids = new RowEncoder([column.type]).encode([column], length);
    for (let row = 1; row < length; row++) if (ids[row] !== ids[row - 1]) changes[row] = 1;
  }
  return rowsWhere(changes);
}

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

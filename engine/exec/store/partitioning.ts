import type { Batch, NumberColumn } from "../../columns/column.js";
import { hashKeys } from "../../columns/key-hash.js";
import { eachRow } from "../../columns/loops.js";
import { columnAt, columnsAt, type Rows } from "../../columns/rows.js";
import type { SortOrder } from "../../columns/sort.js";
import { SortedKeys } from "../../columns/sorting/search.js";

/** Some columns to order rows by. */
export interface Ordering {
  readonly keys: readonly number[];
  readonly orders: readonly SortOrder[];
  /** Whether -0 comes before 0, as in a sort, or ties with it, as in a window's partitions. */
  readonly signedZeros: boolean;
}

/** How a store divides its rows. Columns are named by position. */
export type Partitioning =
  | Readonly<{ kind: "single" }>
  /** `count` is a power of two. Each `level` of splitting uses another hash. */
  | Readonly<{ kind: "hash"; keys: readonly number[]; count: number; level: number }>
  /** In order: the rows before the first splitter, those equal to it, those up to the second, and so on. */
  | Readonly<{ kind: "range"; ordering: Ordering; splitters: Batch }>
  /** In order, by a column of row positions: `width` of them a partition. */
  | Readonly<{ kind: "position"; key: number; width: number; count: number }>;

export const SINGLE: Partitioning = { kind: "single" };

export function partitionCount(partitioning: Partitioning): number {
  if (partitioning.kind === "single") return 1;
  return partitioning.kind === "range" ? partitioning.splitters.length * 2 + 1 : partitioning.count;
}

/** Whether all the rows of a partition have the same keys, so that it cannot be split and needs no sorting. */
export function isUniform(partitioning: Partitioning, partition: number): boolean {
  return partitioning.kind === "range" && partition % 2 === 1;
}

/** Gives each row's partition. */
export function partitioner(partitioning: Partitioning): (rows: Rows) => Int32Array {
  switch (partitioning.kind) {
    case "single":
      return (rows) => new Int32Array(rows.length);
    case "hash":
      return (rows) => {
        // Level 0 is left to the hash tables inside a partition.
        const hashes = hashKeys(
          columnsAt(rows, partitioning.keys),
          rows.length,
          partitioning.level + 1,
        );
        keepLowBits(rows.length, hashes, partitioning.count - 1);
        return hashes;
      };
    case "range": {
      const { keys, orders, signedZeros } = partitioning.ordering;
      const splitters = new SortedKeys(partitioning.splitters.columns, orders, signedZeros);
      return (rows) => {
        const { low, high } = splitters.search(columnsAt(rows, keys));
        addTo(rows.length, low, high);
        return low;
      };
    }
    case "position":
      return (rows) => {
        const partitions = new Int32Array(rows.length);
        const { values } = columnAt(rows, partitioning.key) as NumberColumn;
        divide(rows.length, values, 1 / partitioning.width, partitions);
        return partitions;
      };
  }
}

const keepLowBits = eachRow((row, hashes: Int32Array, mask: number) => (hashes[row] &= mask));

const addTo = eachRow((row, sums: Int32Array, others: Int32Array) => (sums[row] += others[row]));

const divide = eachRow((row, positions: Float64Array, factor: number, partitions: Int32Array) => {
  partitions[row] = positions[row] * factor;
});

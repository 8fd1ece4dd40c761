import type { Column } from "./column.js";
import { radixSort, runEnd } from "./sorting/radix.js";
import { type SortOrder, sortWords } from "./sorting/words.js";
import { sequence } from "./validity.js";

export type { SortOrder };

/** The row order that sorts `columns`, the first being the most significant. Ties keep their order. */
export function sortedRows(
  columns: readonly Column[],
  orders: readonly SortOrder[],
  length: number,
): Int32Array {
  const [keys, ...later] = sortWords(columns, orders, length);
  const rows = sequence(length);
  sortRange(keys, rows, later, 0, length);
  return rows;
}

/**
 * Sorts some of `rows` by `keys`, which run beside them and are overwritten, and those that tie by
 * the `later` words, from `level` on, which are indexed by the row.
 */
export function sortRange(
  keys: Int32Array,
  rows: Int32Array,
  later: readonly Int32Array[],
  start: number,
  end: number,
  level = 0,
): void {
  radixSort(keys, rows, start, end);
  if (level === later.length) return;
  const word = later[level];
  for (let from = start, to; from < end; from = to) {
    to = runEnd(keys, from, end);
    if (to - from === 1) continue;
    for (let i = from; i < to; i++) keys[i] = word[rows[i]];
    sortRange(keys, rows, later, from, to, level + 1);
  }
}

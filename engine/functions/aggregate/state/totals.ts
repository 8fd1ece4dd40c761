import { type Column, numberColumn } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { foldRows } from "../../../columns/loops.js";
import type { DataType } from "../../../types/data-type.js";

// A total starts at -0, which adding anything but -0 changes. So it needs no count to tell a group
// without rows, and twice as many groups stay in the cache.

/** The totals, with room for this many groups. */
export function reserveTotals(totals: Float64Array, groupCount: number): Float64Array {
  return groupCount <= totals.length ? totals : grow(totals, groupCount).fill(-0, totals.length);
}

export function isUntouched(total: number): boolean {
  return total === 0 && 1 / total < 0;
}

/** Null for each group without rows. */
export function totalsColumn(type: DataType, totals: Float64Array): Column {
  if (countUntouched(totals.length, 0, totals) === 0) return numberColumn(type, totals);
  const valid = new Uint8Array(totals.length).map((_, group) => +!isUntouched(totals[group]));
  return numberColumn(
    type,
    totals.map((total) => total + 0),
    valid,
  );
}

const countUntouched = foldRows(
  (group, count, totals: Float64Array) => count + +isUntouched(totals[group]),
);

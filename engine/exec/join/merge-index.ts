import type { Allocate } from "../../columns/allocation.js";
import type { Column } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { maskKeys } from "../../columns/keys/direct-table.js";
import { SortedKeys } from "../../columns/sorting/search.js";
import type { Chains } from "./matcher.js";
import { equalKeys } from "../../columns/equal-keys.js";
import { slice } from "../../columns/take.js";

// When both sides ascend by a key without nulls, the build side is its own index.

const ASCENDING = [{ descending: false, nullsFirst: false }];

/** Equal keys are neighbours. */
export function neighbourChains(key: Column, allocate: Allocate): Chains {
  const length = Math.max(key.length - 1, 0);
  const repeats = equalKeys(
    [slice(key, 0, length)],
    [slice(key, key.length - length, key.length)],
    length,
  );
  if (!repeats.includes(1)) return null;
  const chains = allocate(Int32Array, key.length);
  link(length, repeats, chains);
  return chains;
}

const link = eachRow(
  (row, repeats: Uint8Array, chains: Int32Array) => (chains[row] = -repeats[row] & (row + 2)),
);

/** Gives each row's first build row with an equal key, or -1. Rows out of order only make it slower. */
export function mergeLookUp(held: Column): (keys: readonly Column[]) => Int32Array {
  const sorted = new SortedKeys([held], ASCENDING);
  return ([key]) => {
    let rows: Int32Array = new Int32Array(key.length);
    if (key.layout === "number" && held.layout === "number") merge(key.values, held.values, rows);
    else {
      const { low, high } = sorted.search([key]);
      clearMisses(key.length, (rows = low), high);
    }
    return key.valid ? maskKeys(rows, key.valid, rows) : rows;
  };
}

const clearMisses = eachRow(
  (row, low: Int32Array, high: Int32Array) => (low[row] = low[row] < high[row] ? low[row] : -1),
);

/** Gallops from each row's place to the next one's. */
function merge(values: Float64Array, held: Float64Array, rows: Int32Array): void {
  const end = held.length;
  for (let row = 0, at = 0; row < values.length; row++) {
    const value = values[row];
    if (at > 0 && !(held[at - 1] < value)) at = 0;
    let stride = 1;
    for (; at + stride <= end && held[at + stride - 1] < value; stride <<= 1) at += stride;
    while ((stride >>= 1) > 0)
      if (at + stride <= end && held[at + stride - 1] < value) at += stride;
    rows[row] = at < end && held[at] === value ? at : -1;
  }
}

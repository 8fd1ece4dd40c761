import type { Column } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { compareBytes } from "../../columns/pool.js";
import type { SortOrder } from "../../columns/sort.js";
import { rowsWhere } from "../../columns/validity.js";

/**
 * The rows whose first sort key does not come after `bar`, a column of one value, and perhaps some
 * more. Null stands for all of them, where there is no quick way to tell.
 */
export function contenders(
  key: Column,
  bar: Column,
  { descending, nullsFirst }: SortOrder,
): Int32Array | null {
  if (bar.valid?.[0] === 0) return null;
  const sign = descending ? -1 : 1;
  const mask = new Uint8Array(key.length);
  if (key.layout === "number" && bar.layout === "number") {
    markNumbers(key.length, key.values, bar.values[0] * sign, sign, mask);
  } else if (key.layout === "pooled" && bar.layout === "pooled") {
    markStrings(
      key.codes,
      key.pool.bytes,
      key.pool.offsets,
      bar.pool.bytesAt(bar.codes[0]),
      sign,
      mask,
    );
  } else return null;
  if (key.valid) markNulls(key.valid, Number(nullsFirst), mask);
  return rowsWhere(mask);
}

/** A comparison with NaN is false, so a NaN on either side keeps the row. */
const markNumbers = eachRow(
  (row, values: Float64Array, bar: number, sign: number, mask: Uint8Array) => {
    if (!(values[row] * sign > bar)) mask[row] = 1;
  },
);

function markStrings(
  codes: Int32Array,
  bytes: Uint8Array,
  offsets: Int32Array,
  bar: Uint8Array,
  sign: number,
  mask: Uint8Array,
): void {
  for (let i = 0; i < codes.length; i++) {
    const order = compareBytes(bytes, offsets[codes[i]], offsets[codes[i] + 1], bar, 0, bar.length);
    if (!(order * sign > 0)) mask[i] = 1;
  }
}

function markNulls(valid: Uint8Array, kept: number, mask: Uint8Array): void {
  for (let i = 0; i < valid.length; i++) if (valid[i] === 0) mask[i] = kept;
}

import type { BooleanColumn, Column, Validity } from "./column.js";
import { eachRow, foldRows } from "./loops.js";
import { spareArrays } from "./spare.js";

const spareRows = spareArrays<Int32Array>(Int32Array);

/** Valid where both are. Zero-copy when either has no nulls. */
export function bothValid(a: Validity, b: Validity): Validity {
  if (a === null || b === null || a === b) return a ?? b;
  const valid = new Uint8Array(a.length);
  intersect(valid.length, a, b, valid);
  return valid;
}

const intersect = eachRow((row, a: Uint8Array, b: Uint8Array, both: Uint8Array) => {
  both[row] = a[row] & b[row];
});

/** Valid where every column is. */
export function allValid(columns: readonly Column[]): Validity {
  return columns.reduce<Validity>((valid, column) => bothValid(valid, column.valid), null);
}

/** The column with further rows made null. */
export function withNulls<T extends Column>(column: T, valid: Validity): T {
  return valid === null ? column : { ...column, valid: bothValid(column.valid, valid) };
}

/** Null in place of a mask with no nulls, which lets later loops take their fast path. */
export function simplifyValidity(valid: Validity): Validity {
  if (valid === null) return null;
  // A buffer searches with memchr, and a plain array a byte at a time.
  const search =
    valid.length < 256 ? valid : Buffer.from(valid.buffer, valid.byteOffset, valid.length);
  return search.includes(0) ? valid : null;
}

/** The positions at which a mask of 0s and 1s holds `wanted`. */
export function rowsWhere(mask: Uint8Array, wanted: 0 | 1 = 1): Int32Array {
  const rows = spareRows(mask.length);
  return rows.slice(0, listRows(mask.length, 0, mask, wanted ^ 1, rows));
}

/** No branch, because a filter's outcome is often unpredictable. */
const listRows = foldRows((row, count, mask: Uint8Array, flip: number, rows: Int32Array) => {
  rows[count] = row;
  return count + (mask[row] ^ flip);
});

/** 1 where a predicate is true; 0 where it is false or null. */
export function truthMask(predicate: Column): Uint8Array {
  const { values, valid } = predicate as BooleanColumn;
  return bothValid(values, valid) ?? values;
}

/** 0, 1, 2 and so on, from `start`. */
export function sequence(length: number, start = 0): Int32Array {
  const rows = new Int32Array(length);
  for (let i = 0; i < length; i++) rows[i] = start + i;
  return rows;
}

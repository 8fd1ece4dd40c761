import { comparator } from "../types/compare.js";
import {
  type BigColumn,
  bigValues,
  type Column,
  type NumberColumn,
  type PooledColumn,
} from "./column.js";
import { wordsOf } from "./keys/number-words.js";
import { eachRow } from "./loops.js";
import { take } from "./take.js";
import { reader } from "./values.js";
import { isWide, testOrder, type WideValues } from "./wide.js";

/** 1 for each row at which all of `left` equal `right`. Null equals null, and NaN equals NaN. */
export function equalKeys(
  left: readonly Column[],
  right: readonly Column[],
  length: number,
): Uint8Array {
  const equal = new Uint8Array(length).fill(1);
  left.forEach((a, k) => {
    const b = right[k];
    if (!a.valid && !b.valid) return clearUnequal(a, b, equal);
    const present = new Uint8Array(length).fill(1);
    const same = present.slice();
    clearUnequal(a, b, same);
    withNulls(length, a.valid ?? present, b.valid ?? present, same, equal);
  });
  return equal;
}

/** Like `equalKeys`, for some rows of each side. */
export function equalKeysAt(
  left: readonly Column[],
  leftRows: Int32Array,
  right: readonly Column[],
  rightRows: Int32Array,
): Uint8Array {
  return equalKeys(
    left.map((column) => take(column, leftRows)),
    right.map((column) => take(column, rightRows)),
    leftRows.length,
  );
}

function clearUnequal(a: Column, b: Column, equal: Uint8Array): void {
  if (a.layout === "number" && b.layout === "number")
    return compareNumbers(a.length, a.values, b.values, equal);
  if (a.layout === "pooled") return compareStrings(a, b as PooledColumn, equal);
  if (hasWords(a) && hasWords(b)) return compareWords(a.length, wordsOf(a), wordsOf(b), equal);
  if (a.type.kind === "decimal") {
    const [x, y] = ([a, b] as (NumberColumn | BigColumn)[]).map(bigValues) as WideValues[];
    const same = new Uint8Array(a.length);
    testOrder(x, y, 0, 0, same);
    for (let row = 0; row < a.length; row++) equal[row] &= same[row];
    return;
  }
  const [compare, readA, readB] = [comparator(a.type), reader(a), reader(b)];
  for (let row = 0; row < a.length; row++) if (compare(readA(row), readB(row))) equal[row] = 0;
}

function hasWords(column: Column): column is NumberColumn | BigColumn {
  return column.layout === "number" || (column.layout === "big" && !isWide(column.values));
}

const compareNumbers = eachRow((row, a: Float64Array, b: Float64Array, equal: Uint8Array) => {
  const x = a[row];
  const y = b[row];
  if (x !== y && (x === x || y === y)) equal[row] = 0;
});

const compareWords = eachRow((row, a: Int32Array, b: Int32Array, equal: Uint8Array) => {
  const at = row << 1;
  if (a[at] !== b[at] || a[at + 1] !== b[at + 1]) equal[row] = 0;
});

const compareCodes = eachRow((row, a: Int32Array, b: Int32Array, equal: Uint8Array) => {
  if (a[row] !== b[row]) equal[row] = 0;
});

const withNulls = eachRow(
  (row, a: Uint8Array, b: Uint8Array, same: Uint8Array, equal: Uint8Array) => {
    equal[row] &= a[row] & b[row] ? same[row] : +(a[row] === b[row]);
  },
);

function compareStrings(a: PooledColumn, b: PooledColumn, equal: Uint8Array): void {
  if (a.pool === b.pool && a.pool.distinct) return compareCodes(a.length, a.codes, b.codes, equal);
  // Only nulls have an empty pool.
  if (a.pool.size === 0 || b.pool.size === 0) return;
  const [viewA, viewB] = [a, b].map(
    ({ pool: { bytes } }) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  );
  compareTexts(a.codes, a.pool.offsets, viewA, b.codes, b.pool.offsets, viewB, equal);
}

function compareTexts(
  codesA: Int32Array,
  offsetsA: Int32Array,
  viewA: DataView,
  codesB: Int32Array,
  offsetsB: Int32Array,
  viewB: DataView,
  equal: Uint8Array,
): void {
  for (let row = 0; row < equal.length; row++) {
    const a = offsetsA[codesA[row]];
    const b = offsetsB[codesB[row]];
    const size = offsetsA[codesA[row] + 1] - a;
    if (size !== offsetsB[codesB[row] + 1] - b || !sameText(viewA, a, viewB, b, size))
      equal[row] = 0;
  }
}

/** Whether the `size` bytes at `a` are those at `b`. */
export function sameText(
  viewA: DataView,
  a: number,
  viewB: DataView,
  b: number,
  size: number,
): boolean {
  if (size < 4) {
    for (let at = 0; at < size; at++)
      if (viewA.getUint8(a + at) !== viewB.getUint8(b + at)) return false;
    return true;
  }
  for (let at = 0; at < size - 4; at += 4) {
    if (viewA.getInt32(a + at, true) !== viewB.getInt32(b + at, true)) return false;
  }
  return viewA.getInt32(a + size - 4, true) === viewB.getInt32(b + size - 4, true);
}

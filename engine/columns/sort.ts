import { comparator } from "../types/compare.js";
import type { Column, NumberColumn, PooledColumn } from "./column.js";
import { compareBytes } from "./pool.js";
import { takeInts } from "./take.js";
import { rowsWhere, sequence } from "./validity.js";
import { toValues } from "./values.js";

export interface SortOrder {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A 32-bit digit of each row's sort key, read as unsigned; no value exceeds `max`. */
interface Word {
  readonly values: Int32Array;
  readonly max: number;
}

/**
 * The row order that sorts `columns`, the first being the most significant. Ties keep their order.
 * Each key becomes a few unsigned words, which a radix sort then orders without a comparator.
 */
export function sortedRows(
  columns: readonly Column[],
  orders: readonly SortOrder[],
  length: number,
): Int32Array {
  let rows = sequence(length);
  for (let key = columns.length - 1; key >= 0; key--) {
    for (const word of keyWords(columns[key], orders[key]).reverse()) rows = radixSort(rows, word);
  }
  return rows;
}

/** New arrays, most significant first. */
function keyWords(column: Column, { descending, nullsFirst }: SortOrder): Word[] {
  const words = ascendingWords(column, nullsFirst !== descending);
  const { valid, length } = column;
  for (const { values, max } of words) {
    if (descending) for (let i = 0; i < length; i++) values[i] = max - values[i];
    if (valid) for (let i = 0; i < length; i++) if (!valid[i]) values[i] = 0;
  }
  if (valid === null) return words;
  const nullSide = new Int32Array(valid);
  if (!nullsFirst) for (let i = 0; i < length; i++) nullSide[i] ^= 1;
  return [{ values: nullSide, max: 1 }, ...words];
}

function ascendingWords(column: Column, innerNullsFirst: boolean): Word[] {
  if (column.layout === "number") return numberWords(column);
  if (column.layout === "boolean") return [{ values: new Int32Array(column.values), max: 1 }];
  if (column.layout === "pooled") return [stringRanks(column)];
  if (column.layout === "big" && !Array.isArray(column.values)) {
    const [high, low] = splitHalves(column.values);
    if (column.values instanceof BigInt64Array) high.forEach((_, i) => (high[i] ^= 1 << 31));
    return fullWords(high, low);
  }
  const values = toValues(column);
  const compare = comparator(column.type, innerNullsFirst);
  return [rank(sequence(column.length), column.length, (a, b) => compare(values[a], values[b]))];
}

function numberWords({ type, values, valid, length }: NumberColumn): Word[] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < length && type.kind !== "float"; i++) {
    if (valid !== null && !valid[i]) continue;
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  if (min <= max && max - min < 2 ** 32) {
    const offsets = new Int32Array(length);
    for (let i = 0; i < length; i++) offsets[i] = values[i] - min;
    return [{ values: offsets, max: max - min }];
  }
  // A double's bits order it once negative values are inverted and the others get a top bit.
  const [high, low] = splitHalves(values);
  for (let i = 0; i < length; i++) {
    if (values[i] !== values[i]) high[i] = low[i] = -1;
    else if (high[i] < 0) [high[i], low[i]] = [~high[i], ~low[i]];
    else high[i] ^= 1 << 31;
  }
  return fullWords(high, low);
}

function splitHalves(values: Float64Array | BigInt64Array | BigUint64Array): Int32Array[] {
  const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const high = new Int32Array(values.length);
  const low = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    low[i] = halves[2 * i];
    high[i] = halves[2 * i + 1];
  }
  return [high, low];
}

function fullWords(...words: Int32Array[]): Word[] {
  return words.map((values) => ({ values, max: 2 ** 32 - 1 }));
}

/** Only the pool's entries are compared, which are far fewer than the rows when strings repeat. */
function stringRanks({ codes, pool, valid }: PooledColumn): Word {
  const used = new Uint8Array(pool.size);
  for (let i = 0; i < codes.length; i++) if (valid === null || valid[i]) used[codes[i]] = 1;
  const { bytes, offsets } = pool;
  const { values, max } = rank(rowsWhere(used), pool.size, (a, b) =>
    compareBytes(bytes, offsets[a], offsets[a + 1], bytes, offsets[b], offsets[b + 1]),
  );
  return { values: takeInts(values, codes), max };
}

/** The dense rank of each of `items`, which are numbers below `size`, indexed by the item. */
function rank(items: Int32Array, size: number, compare: (a: number, b: number) => number): Word {
  items.sort(compare);
  const values = new Int32Array(size);
  let max = 0;
  for (let i = 1; i < items.length; i++) {
    if (compare(items[i - 1], items[i]) !== 0) max++;
    values[items[i]] = max;
  }
  return { values, max };
}

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** Stable. Overwrites `rows`. */
function radixSort(rows: Int32Array, word: Word): Int32Array {
  const { length } = rows;
  // Keys travel with their rows, so that only this first read is out of order.
  let keys = takeInts(word.values, rows);
  let spareKeys: Int32Array = new Int32Array(length);
  let spareRows: Int32Array = new Int32Array(length);
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (let shift = 0; shift < 32 - Math.clz32(word.max); shift += DIGIT_BITS) {
    starts.fill(0);
    for (let i = 0; i < length; i++) starts[((keys[i] >>> shift) & DIGIT_MASK) + 1]++;
    if (starts.includes(length)) continue;
    for (let digit = 0; digit <= DIGIT_MASK; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < length; i++) {
      const to = starts[(keys[i] >>> shift) & DIGIT_MASK]++;
      spareKeys[to] = keys[i];
      spareRows[to] = rows[i];
    }
    [keys, spareKeys, rows, spareRows] = [spareKeys, keys, spareRows, rows];
  }
  return rows;
}

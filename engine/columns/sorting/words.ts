import { comparator } from "../../types/compare.js";
import type { Column, NumberColumn, PooledColumn, Validity } from "../column.js";
import { maskKeys } from "../keys/direct-table.js";
import { takeInts } from "../take.js";
import { rowsWhere, sequence } from "../validity.js";
import { toValues } from "../values.js";
import { rankStrings } from "./strings.js";
import { isWide, type WideValues } from "../wide.js";

export interface SortOrder {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A digit of each row's sort key, read as unsigned, in its low `bits`. */
interface Word {
  readonly values: Int32Array;
  readonly bits: number;
}

/**
 * Each row's sort key as unsigned 32-bit words, most significant first, so that rows can be ordered
 * without a comparator. The arrays are new, and there is at least one.
 */
export function sortWords(
  columns: readonly Column[],
  orders: readonly SortOrder[],
  length: number,
): Int32Array[] {
  const packed: Word[] = [];
  for (const word of columns.flatMap((column, k) => keyWords(column, orders[k]))) {
    const last = packed.at(-1);
    if (word.bits === 0) continue;
    if (!last || last.bits + word.bits > 32) packed.push(word);
    else
      packed[packed.length - 1] = {
        values: append(last.values, word.values, word.bits),
        bits: last.bits + word.bits,
      };
  }
  return packed.length > 0 ? packed.map((word) => word.values) : [new Int32Array(length)];
}

function keyWords(column: Column, { descending, nullsFirst }: SortOrder): Word[] {
  const words = ascendingWords(column, nullsFirst !== descending);
  const { valid } = column;
  for (const { values, bits } of words) {
    if (descending) flip(values, (2 ** bits - 1) | 0);
    if (valid) clearNulls(values, valid);
  }
  if (valid === null) return words;
  const nullSide = new Int32Array(valid);
  if (!nullsFirst) flip(nullSide, 1);
  return [{ values: nullSide, bits: 1 }, ...words];
}

function ascendingWords(column: Column, innerNullsFirst: boolean): Word[] {
  if (column.layout === "number") return numberWords(column);
  if (column.layout === "boolean") return [{ values: new Int32Array(column.values), bits: 1 }];
  if (column.layout === "pooled") return [stringRanks(column)];
  if (column.layout === "big") {
    if (isWide(column.values)) return wideWords(column.values);
    const [high, low] = splitHalves(column.values);
    if (column.values instanceof BigInt64Array) flip(high.values, 1 << 31);
    return [high, low];
  }
  const values = toValues(column);
  const compare = comparator(column.type, innerNullsFirst);
  const rows = sequence(column.length).sort((a, b) => compare(values[a], values[b]));
  const ranks = new Int32Array(rows.length);
  for (let i = 1, rank = 0; i < rows.length; i++) {
    if (compare(values[rows[i - 1]], values[rows[i]]) !== 0) rank++;
    ranks[rows[i]] = rank;
  }
  return [{ values: ranks, bits: bitsFor(rows.length) }];
}

/** Without the words that are the same in every row. */
function wideWords({ words, stride, length }: WideValues): Word[] {
  const varying: Word[] = [];
  for (let k = stride - 1; k >= 0; k--) {
    const values = new Int32Array(length);
    let differences = 0;
    for (let row = 0; row < length; row++)
      differences |= (values[row] = words[row * stride + k]) ^ words[k];
    if (k === stride - 1) flip(values, 1 << 31);
    if (differences !== 0 || k === 0) varying.push({ values, bits: 32 });
  }
  return varying;
}

function numberWords({ type, values, valid }: NumberColumn): Word[] {
  const [min, max] = type.kind === "float" ? [0, Infinity] : rangeOf(values, valid);
  if (min <= max && max - min < 2 ** 32) {
    return [{ values: offsetsFrom(values, min), bits: bitsFor(max - min) }];
  }
  const [high, low] = splitHalves(values);
  orderFloatBits(values, high.values, low.values);
  return [high, low];
}

/** Only the pool's entries are ranked, which are far fewer than the rows when strings repeat. */
function stringRanks({ codes, pool, valid, length }: PooledColumn): Word {
  const used = usedCodes(valid ? maskKeys(codes, valid, new Int32Array(length)) : codes, pool.size);
  return { values: takeInts(rankStrings(pool, used), codes), bits: bitsFor(used.length) };
}

function bitsFor(max: number): number {
  return 32 - Math.clz32(max);
}

function usedCodes(keys: Int32Array, size: number): Int32Array {
  const used = new Uint8Array(size + 1);
  for (let i = 0; i < keys.length; i++) used[keys[i] + 1] = 1;
  return rowsWhere(used.subarray(1));
}

function rangeOf(values: Float64Array, valid: Validity): [number, number] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (valid !== null && !valid[i]) continue;
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return [min, max];
}

function offsetsFrom(values: Float64Array, min: number): Int32Array {
  const offsets = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) offsets[i] = values[i] - min;
  return offsets;
}

function splitHalves(values: Float64Array | BigInt64Array | BigUint64Array): Word[] {
  const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  return [1, 0].map((half) => ({ values: everyOther(halves, half), bits: 32 }));
}

function everyOther(halves: Int32Array, first: number): Int32Array {
  const picked = new Int32Array(halves.length / 2);
  for (let i = 0; i < picked.length; i++) picked[i] = halves[2 * i + first];
  return picked;
}

/** A double's bits order it once negative values are inverted and the others get a top bit. */
function orderFloatBits(values: Float64Array, high: Int32Array, low: Int32Array): void {
  for (let i = 0; i < values.length; i++) {
    const sign = high[i] >> 31;
    const nan = values[i] !== values[i] ? -1 : 0;
    high[i] = (high[i] ^ (sign | (1 << 31))) | nan;
    low[i] = (low[i] ^ sign) | nan;
  }
}

function flip(values: Int32Array, bits: number): void {
  for (let i = 0; i < values.length; i++) values[i] ^= bits;
}

function clearNulls(values: Int32Array, valid: Uint8Array): void {
  for (let i = 0; i < values.length; i++) values[i] &= -valid[i];
}

function append(high: Int32Array, low: Int32Array, bits: number): Int32Array {
  for (let i = 0; i < high.length; i++) high[i] = (high[i] << bits) | low[i];
  return high;
}

import { comparator } from "../../types/compare.js";
import type { BigColumn, Column, NumberColumn, PooledColumn } from "../column.js";
import { compareBytes } from "../pool.js";
import { SPLIT_DIGITS, splitBig } from "../split-big.js";
import { reader } from "../values.js";
import type { SortOrder } from "./words.js";

/** For each row sought: the sorted rows from `low` up to `high` equal it, and those before `low` precede it. */
export interface Bounds {
  readonly low: Int32Array;
  readonly high: Int32Array;
}

/** Narrows each row's bounds by one part of the key. */
type Pass = (low: Int32Array, high: Int32Array) => void;

/**
 * Binary search, a column at a time, among rows that are in the order of `sortedRows`. A later
 * column is looked at only for the rows that the earlier ones leave tied.
 */
export class SortedKeys {
  private readonly digits: (Float64Array[] | undefined)[];

  /** A sort puts -0 before 0, while comparisons and groups take them as equal: `signedZeros` chooses. */
  constructor(
    private readonly keys: readonly Column[],
    private readonly orders: readonly SortOrder[],
    private readonly signedZeros = false,
  ) {
    this.digits = keys.map(() => undefined);
  }

  search(sought: readonly Column[], within?: Bounds): Bounds {
    const { length } = sought[0];
    const low = within?.low.slice() ?? new Int32Array(length);
    const high = within?.high.slice() ?? new Int32Array(length).fill(this.keys[0].length);
    for (let k = 0; k < sought.length; k++) {
      for (const pass of this.passes(k, sought[k])) {
        pass(low, high);
        if (!hasTies(low, high)) return { low, high };
      }
    }
    return { low, high };
  }

  private *passes(k: number, sought: Column): Generator<Pass> {
    const [key, { descending, nullsFirst }] = [this.keys[k], this.orders[k]];
    const sign = descending ? -1 : 1;
    if (!hasDigits(key) || !hasDigits(sought)) {
      if (key.layout === "pooled" && !key.valid && !sought.valid)
        return yield byStrings(key, sought as PooledColumn, sign);
      return yield byComparing(orderOf(key, sought, sign, nullsFirst));
    }
    const known = (this.digits[k] ??= [0, 1, 2].map((at) => this.digit(key, at, k)));
    if (key.valid || sought.valid) yield byDigit(known[0], this.digit(sought, 0, k));
    yield byDigit(known[1], this.digit(sought, 1, k));
    if (key.type.kind === "float" || key.layout === "big" || sought.layout === "big")
      yield byDigit(known[2], this.digit(sought, 2, k));
  }

  /** A number is three plain doubles that ascend: its side of null, its nearest double, and a tie-break. */
  private digit(column: NumberColumn | BigColumn, at: number, k: number): Float64Array {
    const { descending, nullsFirst } = this.orders[k];
    const { valid, length } = column;
    const isFloat = column.type.kind === "float";
    if (at === 1 && column.layout === "number" && !valid && !descending && !isFloat)
      return column.values;
    const digits = new Float64Array(length);
    const sign = descending ? -1 : 1;
    if (at === 0) {
      if (valid) markNulls(valid, nullsFirst ? -1 : 1, digits);
      return digits;
    }
    if (column.layout === "big")
      writeSigned(splitBig(column)[at === 1 ? "near" : "rest"], sign, digits);
    else if (at === 1) writeSigned(column.values, sign, digits);
    else if (isFloat) writeTieBreaks(column.values, sign, this.signedZeros, digits);
    if (valid) markNulls(valid, 0, digits);
    return digits;
  }
}

function hasDigits(column: Column): column is NumberColumn | BigColumn {
  if (column.type.kind === "decimal" && column.type.precision > SPLIT_DIGITS)
    return column.layout === "number";
  return column.layout === "number" || column.layout === "big";
}

function markNulls(valid: Uint8Array, digit: number, digits: Float64Array): void {
  for (let row = 0; row < valid.length; row++) if (valid[row] === 0) digits[row] = digit;
}

function writeSigned(values: Float64Array, sign: number, digits: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    digits[row] = sign * (value === value ? value : Infinity);
  }
}

function writeTieBreaks(
  values: Float64Array,
  sign: number,
  signedZeros: boolean,
  digits: Float64Array,
): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== value) digits[row] = sign;
    else if (value === 0 && signedZeros && 1 / value < 0) digits[row] = -sign;
  }
}

function hasTies(low: Int32Array, high: Int32Array): boolean {
  for (let row = 0; row < low.length; row++) if (low[row] < high[row]) return true;
  return false;
}

function byDigit(sorted: Float64Array, sought: Float64Array): Pass {
  return (low, high) => searchDigits(sorted, sought, low, high);
}

function searchDigits(
  sorted: Float64Array,
  sought: Float64Array,
  low: Int32Array,
  high: Int32Array,
): void {
  for (let row = 0; row < low.length; row++) {
    const end = high[row];
    let at = low[row];
    if (at === end) continue;
    const value = sought[row];
    // No branch on the comparison, whose outcome is as good as random.
    for (let count = end - at, half; count > 1; count -= half) {
      half = count >>> 1;
      at += half & -(sorted[at + half - 1] < value);
    }
    low[row] = at += +(sorted[at] < value);
    if (at < end && sorted[at] === value) {
      for (let count = end - at, half; count > 1; count -= half) {
        half = count >>> 1;
        at += half & -(sorted[at + half] <= value);
      }
      at++;
    }
    high[row] = at;
  }
}

function byStrings(key: PooledColumn, sought: PooledColumn, sign: number): Pass {
  const compare = byComparing(stringOrder(key, sought, sign));
  return (low, high) => {
    const { codes, pool } = sought;
    if (pool.size * 2 > codes.length || !isUniform(low) || !isUniform(high))
      return compare(low, high);
    // Strings that repeat are sought once each.
    const entries = { ...sought, codes: new Int32Array(pool.size).map((_, code) => code) };
    const [lows, highs] = [low, high].map((bounds) => new Int32Array(pool.size).fill(bounds[0]));
    byComparing(stringOrder(key, entries, sign))(lows, highs);
    for (let row = 0; row < codes.length; row++) {
      low[row] = lows[codes[row]];
      high[row] = highs[codes[row]];
    }
  };
}

function isUniform(values: Int32Array): boolean {
  for (let row = 1; row < values.length; row++) if (values[row] !== values[0]) return false;
  return true;
}

/** Negative if the sorted row comes before the sought one, and zero if they tie. */
type Order = (sorted: number, sought: number) => number;

function stringOrder(key: PooledColumn, sought: PooledColumn, sign: number): Order {
  const [{ bytes, offsets }, { codes }] = [key.pool, key];
  const [{ bytes: text, offsets: ends }, { codes: wanted }] = [sought.pool, sought];
  return (at, row) => {
    const a = codes[at];
    const b = wanted[row];
    return sign * compareBytes(bytes, offsets[a], offsets[a + 1], text, ends[b], ends[b + 1]);
  };
}

function orderOf(key: Column, sought: Column, sign: number, nullsFirst: boolean): Order {
  let order: Order;
  if (key.layout === "pooled") order = stringOrder(key, sought as PooledColumn, sign);
  else {
    const compare = comparator(key.type, nullsFirst === sign > 0);
    const [readKey, readSought] = [reader(key), reader(sought)];
    order = (at, row) => sign * compare(readKey(at), readSought(row));
  }
  const nullSide = nullsFirst ? 1 : -1;
  return (at, row) => {
    const a = key.valid?.[at] ?? 1;
    const b = sought.valid?.[row] ?? 1;
    return a & b ? order(at, row) : (a - b) * nullSide;
  };
}

function byComparing(order: Order): Pass {
  return (low, high) => {
    for (let row = 0; row < low.length; row++) {
      let [from, to, end, tied] = [low[row], high[row], high[row], false];
      while (from < to) {
        const middle = (from + to) >>> 1;
        const side = order(middle, row);
        if (side < 0) from = middle + 1;
        else to = middle;
        if (side > 0) end = middle;
        else if (side === 0) tied = true;
      }
      low[row] = from;
      for (from += +tied; tied && from < end;) {
        const middle = (from + end) >>> 1;
        if (order(middle, row) > 0) end = middle;
        else from = middle + 1;
      }
      high[row] = from;
    }
  };
}

import { numberRange } from "../../columns/bounds.js";
import type { BigColumn, Column, NumberColumn } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { splitBig } from "../../columns/split-big.js";

/** Whole-number keys whose ranges are narrow enough that one 31-bit code stands for all of them. */
export interface KeyPacking {
  readonly lows: readonly number[];
  readonly spans: readonly number[];
  /** The codes are below this. */
  readonly size: number;
}

/** Null if the keys do not pack. A null has no code, so none may be able to match. */
export function choosePacking(
  keys: readonly Column[],
  nullsEqual: readonly boolean[],
): KeyPacking | null {
  const [lows, spans]: number[][] = [[], []];
  for (const [k, key] of keys.entries()) {
    if (key.layout !== "number" || key.type.kind === "float" || (key.valid && nullsEqual[k]))
      return null;
    const [low, high] = numberRange(key);
    lows.push(low <= high ? low : 0);
    spans.push(low <= high ? high - low + 1 : 1);
  }
  const size = spans.reduce((product, span) => product * span, 1);
  return size < 2 ** 31 ? { lows, spans, size } : null;
}

/** Writes each row's code, or -1 if a key is null or out of range. */
export function packKeys(
  keys: readonly Column[],
  { lows, spans }: KeyPacking,
  codes: Int32Array,
): Int32Array {
  (keys as readonly (NumberColumn | BigColumn)[]).forEach((key, k) => {
    // A value that rounds is past the safe integers, and so out of range.
    const values = key.layout === "big" ? splitBig(key).near : key.values;
    (k === 0 ? packFirst : packNext)(codes.length, values, lows[k], spans[k], codes);
    if (key.valid) markNulls(codes.length, key.valid, codes);
  });
  return codes;
}

const packFirst = eachRow(
  (row, values: Float64Array, low: number, span: number, codes: Int32Array) => {
    const gap = values[row] - low;
    codes[row] = gap >= 0 && gap < span ? gap : -1;
  },
);

const packNext = eachRow(
  (row, values: Float64Array, low: number, span: number, codes: Int32Array) => {
    const gap = values[row] - low;
    codes[row] = gap >= 0 && gap < span && codes[row] >= 0 ? codes[row] * span + gap : -1;
  },
);

const markNulls = eachRow(
  (row, valid: Uint8Array, codes: Int32Array) => (codes[row] |= valid[row] - 1),
);

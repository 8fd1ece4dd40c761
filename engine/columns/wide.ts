import type { DataType } from "../types/data-type.js";
import { type Allocate, allocatePrivate } from "./allocation.js";
import { eachRow } from "./loops.js";

/** Decimals as Arrow holds them: in two's complement, with the least significant word first. */
export interface WideValues {
  readonly length: number;
  /** Words a value: 4, or 8 for more than 38 digits. */
  readonly stride: number;
  readonly words: Int32Array;
}

export function isWide(values: object): values is WideValues {
  return !ArrayBuffer.isView(values);
}

export function strideOf(type: DataType): number {
  return type.kind === "decimal" && type.precision > 38 ? 8 : 4;
}

export function wideValues(words: Int32Array, stride: number): WideValues {
  return { length: words.length / stride, stride, words };
}

export function allocateWide(
  length: number,
  stride: number,
  allocate: Allocate = allocatePrivate,
): WideValues {
  return wideValues(allocate(Int32Array, length * stride), stride);
}

/** Carries a value between words, which need not lie on a multiple of 8 bytes, and bigints. */
const long = new BigInt64Array(1);
const halves = new Int32Array(long.buffer);

export function wideAt({ words, stride }: WideValues, row: number): bigint {
  let value = 0n;
  for (let at = (row + 1) * stride - 2; at >= row * stride; at -= 2) {
    halves[0] = words[at];
    halves[1] = words[at + 1];
    value = at === (row + 1) * stride - 2 ? long[0] : (value << 64n) | BigInt.asUintN(64, long[0]);
  }
  return value;
}

export function setWide({ words, stride }: WideValues, row: number, value: bigint): void {
  for (let at = row * stride; at < (row + 1) * stride; at += 2, value >>= 64n) {
    long[0] = value;
    words[at] = halves[0];
    words[at + 1] = halves[1];
  }
}

/** Whole numbers in any form, as `stride` words each. Zero-copy if they are that already. */
export function widened(
  values: Float64Array | BigInt64Array | BigUint64Array | WideValues,
  stride: number,
): WideValues {
  if (isWide(values) && values.stride === stride) return values;
  const { length } = values;
  const wide = allocateWide(length, stride);
  if (values instanceof Float64Array) widenSafe(length, values, wide.words, stride);
  else if (isWide(values)) resize(length, values.words, values.stride, wide.words, stride, -1);
  else {
    const words = new Int32Array(values.buffer, values.byteOffset, length * 2);
    const signs = values instanceof BigInt64Array ? -1 : 0;
    if (stride === 4) widenLongs(length, words, wide.words, signs);
    else resize(length, words, 2, wide.words, stride, signs);
  }
  return wide;
}

const widenSafe = eachRow((row, values: Float64Array, words: Int32Array, stride: number) => {
  const at = row * stride;
  const high = Math.floor(values[row] * 2 ** -32) | 0;
  words[at] = values[row];
  words[at + 1] = high;
  if (high < 0) for (let k = 2; k < stride; k++) words[at + k] = -1;
});

const widenLongs = eachRow((row, halves: Int32Array, words: Int32Array, signs: number) => {
  const high = halves[2 * row + 1];
  words[4 * row] = halves[2 * row];
  words[4 * row + 1] = high;
  words[4 * row + 2] = words[4 * row + 3] = (high >> 31) & signs;
});

/** Cuts each value short, or extends it by its sign where `signs` is -1. */
function resize(
  length: number,
  from: Int32Array,
  size: number,
  to: Int32Array,
  stride: number,
  signs: number,
): void {
  for (let row = 0; row < length; row++) {
    const sign = (from[(row + 1) * size - 1] >> 31) & signs;
    for (let k = 0; k < stride; k++) to[row * stride + k] = k < size ? from[row * size + k] : sign;
  }
}

/** The low 64 bits of each value. */
export function lowWords({ words, stride, length }: WideValues): Int32Array {
  const low = new Int32Array(length * 2);
  copyLow(length, words, stride, low);
  return low;
}

const copyLow = eachRow((row, words: Int32Array, stride: number, low: Int32Array) => {
  low[2 * row] = words[row * stride];
  low[2 * row + 1] = words[row * stride + 1];
});

/** Zero-copy. */
export function sliceWide({ words, stride }: WideValues, start: number, end: number): WideValues {
  return wideValues(words.subarray(start * stride, end * stride), stride);
}

export function takeWide(
  { words, stride }: WideValues,
  rows: Int32Array,
  allocate: Allocate,
): WideValues {
  const taken = allocateWide(rows.length, stride, allocate);
  for (let k = 0; k < stride; k += 4) gatherFour(rows.length, words, rows, taken.words, stride, k);
  return taken;
}

const gatherFour = eachRow(
  (i, words: Int32Array, rows: Int32Array, taken: Int32Array, stride: number, first: number) => {
    const from = rows[i] * stride + first;
    const to = i * stride + first;
    taken[to] = words[from];
    taken[to + 1] = words[from + 1];
    taken[to + 2] = words[from + 2];
    taken[to + 3] = words[from + 3];
  },
);

/** -1, 0 or 1 as the value at word `i` of `a` is less than, equal to or greater than that at `k` of `b`. */
export function compareWide(
  a: Int32Array,
  i: number,
  b: Int32Array,
  k: number,
  stride: number,
): number {
  let word = stride - 1;
  while (word > 0 && a[i + word] === b[k + word]) word--;
  // Only the top word has a sign.
  const flip = word === stride - 1 ? 0 : 1 << 31;
  const x = a[i + word] ^ flip;
  const y = b[k + word] ^ flip;
  return +(x > y) - +(x < y);
}

/** For each row, 1 if `compareWide` gives `order`, and the opposite with `flip`. */
export function testOrder(
  a: WideValues,
  b: WideValues,
  order: number,
  flip: number,
  out: Uint8Array,
): void {
  const { words: left, stride } = a;
  const right = b.words;
  for (let row = 0, at = 0; row < out.length; row++, at += stride)
    out[row] = +(compareWide(left, at, right, at, stride) === order) ^ flip;
}

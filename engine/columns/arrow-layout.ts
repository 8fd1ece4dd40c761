import type { DataType } from "../types/data-type.js";
import { type Batch, bigColumn, type Column, pooledColumn, type PooledColumn } from "./column.js";
import { eachRow, foldRows } from "./loops.js";
import { Pool } from "./pool.js";
import { inRowOrder, type Strings } from "./row-order.js";
import { sharedCopy } from "./shared-memory.js";
import { sequence } from "./validity.js";

/** The codes of every column that is in row order; shared, so that they are never shipped. */
let ascending: Int32Array = new Int32Array(0);

/**
 * The same rows, with strings and 64-bit integers already in the buffers that Arrow needs. That is
 * most of the work of converting, and any thread can do it.
 */
export function inArrowLayout({ length, columns }: Batch): Batch {
  return { length, columns: columns.map(laidOut) };
}

function laidOut(column: Column): Column {
  const { type, valid, length } = column;
  if (column.layout === "number" && takesEightBytes(type)) {
    const { buffer } = wordsOfSafe(column.values, 2);
    const unsigned = type.kind === "int" && !type.signed;
    return bigColumn(
      type,
      unsigned ? new BigUint64Array(buffer) : new BigInt64Array(buffer),
      valid,
    );
  }
  if (column.layout !== "pooled") return column;
  const { bytes, offsets } = arrowStrings(column);
  if (ascending.length < length) ascending = sharedCopy(sequence(length));
  return pooledColumn(type, ascending.subarray(0, length), Pool.ofBytes(bytes, offsets), valid);
}

function takesEightBytes(type: DataType): boolean {
  return type.kind === "int"
    ? type.bits === 64
    : type.kind === "timestamp" || type.kind === "duration";
}

/** Zero-copy if the column's pool is just its strings, in order. */
export function arrowStrings(column: PooledColumn): Strings {
  const { codes, length } = column;
  const { bytes, offsets, size } = column.pool;
  const isOwn = size === length && offsets[0] === 0 && misplaced(length, 0, codes) === 0;
  if (!isOwn) return inRowOrder(column);
  return { bytes: bytes.subarray(0, offsets[size]), offsets: offsets.subarray(0, size + 1) };
}

const misplaced = foldRows((row, bits, codes: Int32Array) => bits | (codes[row] ^ row));

/** Safe integers in two's complement, little-endian, `stride` 32-bit words a value. */
export function wordsOfSafe(values: Float64Array, stride: number): Int32Array {
  const words = new Int32Array(values.length * stride);
  const isDone = stride === 2 && writeSmall(values.length, 0, values, words) === 0;
  if (!isDone) writeSafe(values.length, values, words, stride);
  return words;
}

/** Quicker than `writeSafe`, and counts the values that it gets wrong: those past 32 bits. */
const writeSmall = foldRows((row, wrong, values: Float64Array, words: Int32Array) => {
  const low = values[row] | 0;
  words[row << 1] = low;
  words[(row << 1) + 1] = low >> 31;
  return low === values[row] ? wrong : wrong + 1;
});

const writeSafe = eachRow((row, values: Float64Array, words: Int32Array, stride: number) => {
  const at = row * stride;
  const high = Math.floor(values[row] / 2 ** 32);
  words[at] = values[row];
  words[at + 1] = high;
  for (let k = 2; k < stride; k++) words[at + k] = high >> 31;
});

import { Int32, Int64 } from "apache-arrow";
import type { Statistics } from "hyparquet";
import {
  type BigColumn,
  type BooleanColumn,
  type Column,
  type NumberColumn,
  pooledColumn,
  type PooledColumn,
} from "../../columns/column.js";
import { Interner } from "../../columns/interner.js";
import { compareBytes } from "../../columns/pool.js";
import { take } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { toArrowData } from "../../convert/to-arrow.js";
import { viewOf } from "../../sources/files/input-file.js";
import type { Exact } from "../../types/value.js";
import { leafElement } from "./schema.js";

// None of the columns here has a null.

/** A dictionary is kept only while it is this small, and has at most half as many values as rows. */
const DICTIONARY_ENTRIES = 2 ** 16;
const DICTIONARY_BYTES = 2 ** 20;

export function plainBytes(column: Column): Uint8Array {
  if (column.length === 0) return new Uint8Array(0);
  if (column.layout === "pooled") return withLengths(column);
  const { type: physical, type_length: width = 0 } = leafElement(column.type) ?? {};
  const isWide = column.type.kind === "decimal" && physical === "FIXED_LEN_BYTE_ARRAY";
  const whole = physical === "INT32" ? new Int32() : physical === "INT64" ? new Int64() : undefined;
  // Arrow's buffers are Parquet's plain encoding, but for the byte order of wide decimals.
  const { buffer, byteOffset, byteLength } = toArrowData(
    narrowed(column, physical === "INT32"),
    whole,
  ).values;
  const bytes = new Uint8Array(
    buffer,
    byteOffset,
    physical === "BOOLEAN" ? Math.ceil(column.length / 8) : byteLength,
  );
  for (let at = 0; isWide && at < bytes.length; at += width)
    bytes.subarray(at, at + width).reverse();
  return bytes;
}

/** Bigints as the typed array, or the numbers, that their physical type calls for. */
function narrowed(column: Column, is32: boolean): Column {
  if (column.layout !== "big") return column;
  if (is32)
    return { ...column, layout: "number", values: Float64Array.from(column.values, Number) };
  const is64 = column.type.kind === "decimal" && column.type.precision <= 18;
  return is64 ? { ...column, values: BigInt64Array.from(column.values) } : column;
}

function withLengths({ codes, pool: { bytes, offsets } }: PooledColumn): Uint8Array {
  const output = new Uint8Array(
    codes.reduce((size, code) => size + 4 + offsets[code + 1] - offsets[code], 0),
  );
  const view = viewOf(output);
  for (let row = 0, at = 0; row < codes.length; row++) {
    const start = offsets[codes[row]];
    const end = offsets[codes[row] + 1];
    view.setInt32(at, end - start, true);
    at += 4;
    if (end - start > 48) output.set(bytes.subarray(start, end), at);
    else for (let i = start; i < end; i++) output[at + i - start] = bytes[i];
    at += end - start;
  }
  return output;
}

export interface Dictionary {
  readonly entries: Column;
  readonly indexes: Int32Array;
}

/** Undefined where the values repeat too little for one to pay. */
export function dictionaryOf(column: Column): Dictionary | undefined {
  const most = Math.min(DICTIONARY_ENTRIES, column.length >> 1);
  if (most === 0) return undefined;
  const indexes = new Int32Array(column.length);
  if (column.layout === "pooled") {
    const {
      codes,
      pool: { bytes, offsets, size },
    } = column;
    const interner = new Interner();
    const known = new Int32Array(size);
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row];
      indexes[row] =
        (known[code] ||= interner.code(bytes, offsets[code], offsets[code + 1], true) + 1) - 1;
      if (interner.pool.size > most || interner.pool.byteSize > DICTIONARY_BYTES) return undefined;
    }
    return {
      entries: pooledColumn(column.type, sequence(interner.pool.size), interner.pool),
      indexes,
    };
  }
  if (column.layout !== "number") return undefined;
  const known = new Map<number, number>();
  const firsts: number[] = [];
  for (let row = 0; row < indexes.length; row++) {
    const value = column.values[row];
    let index = known.get(value);
    if (index === undefined) known.set(value, (index = firsts.push(row) - 1));
    // A Map takes -0 for 0.
    if (index >= most || Object.is(value, -0)) return undefined;
    indexes[row] = index;
  }
  return { entries: take(column, Int32Array.from(firsts)), indexes };
}

/** The least and the greatest value, as hyparquet-writer takes them. */
export function boundsOf(column: Column): Pick<Statistics, "min_value" | "max_value"> {
  if (column.layout === "pooled") return byteBounds(column);
  const { values, type } = column as NumberColumn | BigColumn | BooleanColumn;
  let least: Exact = Infinity;
  let greatest: Exact = -Infinity;
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > greatest) greatest = values[row];
  }
  if (least > greatest) return {};
  if (type.kind === "boolean") return { min_value: least === 1, max_value: greatest === 1 };
  // The specification has a bound of zero cover both its signs.
  if (type.kind === "float") return { min_value: least || -0, max_value: greatest || 0 };
  const convert = type.kind === "decimal" || leafElement(type)?.type === "INT64" ? BigInt : Number;
  return { min_value: convert(least), max_value: convert(greatest) };
}

function byteBounds({ codes, pool }: PooledColumn): Pick<Statistics, "min_value" | "max_value"> {
  if (codes.length === 0) return {};
  const { bytes, offsets } = pool;
  const compare = (a: number, b: number): number =>
    compareBytes(bytes, offsets[a], offsets[a + 1], bytes, offsets[b], offsets[b + 1]);
  let least = codes[0];
  let greatest = least;
  for (const code of codes) {
    if (compare(code, least) < 0) least = code;
    else if (compare(code, greatest) > 0) greatest = code;
  }
  // Copies, since the footer is written long after the pool could have been let go.
  return { min_value: pool.bytesAt(least).slice(), max_value: pool.bytesAt(greatest).slice() };
}

import type { DataType } from "../types/data-type.js";
import { allocatePrivate } from "./allocation.js";
import { eachRow } from "./loops.js";
import type { Pool } from "./pool.js";
import {
  allocateWide,
  isWide,
  setWide,
  strideOf,
  wideAt,
  widened,
  type WideValues,
} from "./wide.js";

// Six layouts hold every type, so a loop is written once a layout, not once a type.
// Columns are never changed after they are made, so they share buffers freely.

/** One byte a row, 1 where a value is present; null when every value is. */
export type Validity = Uint8Array | null;

interface ColumnBase {
  readonly type: DataType;
  readonly length: number;
  /** What the buffers hold under a null is arbitrary, and must never cause an error. */
  readonly valid: Validity;
}

/** Floats, and every whole-number type while all its values are safe integers (never -0). */
export interface NumberColumn extends ColumnBase {
  readonly layout: "number";
  readonly values: Float64Array;
}

/** `WideValues` for decimals, `BigUint64Array` for UInt64, `BigInt64Array` for the rest. */
export type BigValues = BigInt64Array | BigUint64Array | WideValues;

/**
 * A whole-number type in a batch that may hold values past 2^53. The choice is made for each
 * batch, so code that reads such a type handles both this layout and "number".
 */
export interface BigColumn extends ColumnBase {
  readonly layout: "big";
  readonly values: BigValues;
}

/** Booleans as 0 and 1; also the Null type, with no row valid. */
export interface BooleanColumn extends ColumnBase {
  readonly layout: "boolean";
  readonly values: Uint8Array;
}

/** Utf8 and Binary. The pool may hold duplicates, and entries that no row uses. */
export interface PooledColumn extends ColumnBase {
  readonly layout: "pooled";
  readonly codes: Int32Array;
  readonly pool: Pool;
}

/** Lists and maps. Offsets need not start at 0, and a null row may still span items. */
export interface ListColumn extends ColumnBase {
  readonly layout: "list";
  readonly offsets: Int32Array;
  readonly items: Column;
}

/** Structs and intervals. */
export interface StructColumn extends ColumnBase {
  readonly layout: "struct";
  readonly fields: readonly Column[];
}

export type Column =
  NumberColumn | BigColumn | BooleanColumn | PooledColumn | ListColumn | StructColumn;

/** Some rows of a table. It has a length of its own because it may have no columns. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

export function numberColumn(
  type: DataType,
  values: Float64Array,
  valid: Validity = null,
): NumberColumn {
  return { layout: "number", type, length: values.length, valid, values };
}

export function bigColumn(type: DataType, values: BigValues, valid: Validity = null): BigColumn {
  return { layout: "big", type, length: values.length, valid, values };
}

export function booleanColumn(
  type: DataType,
  values: Uint8Array,
  valid: Validity = null,
): BooleanColumn {
  return { layout: "boolean", type, length: values.length, valid, values };
}

export function pooledColumn(
  type: DataType,
  codes: Int32Array,
  pool: Pool,
  valid: Validity = null,
): PooledColumn {
  return { layout: "pooled", type, length: codes.length, valid, codes, pool };
}

export function listColumn(
  type: DataType,
  offsets: Int32Array,
  items: Column,
  valid: Validity = null,
): ListColumn {
  return { layout: "list", type, length: offsets.length - 1, valid, offsets, items };
}

export function structColumn(
  type: DataType,
  length: number,
  fields: readonly Column[],
  valid: Validity = null,
): StructColumn {
  return { layout: "struct", type, length, valid, fields };
}

/** Zeroed storage for a `BigColumn` of this type. */
export function allocateBig(type: DataType, length: number, allocate = allocatePrivate): BigValues {
  if (type.kind === "decimal") return allocateWide(length, strideOf(type), allocate);
  const unsigned = type.kind === "int" && !type.signed;
  return unsigned ? allocate(BigUint64Array, length) : allocate(BigInt64Array, length);
}

/** Zero-copy: each value's low and high 32 bits, so that a loop needs no BigInt. */
export function halvesOf(values: BigInt64Array | BigUint64Array | Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.length * 2);
}

/** A whole-number column's values as its type's `BigColumn` holds them, whichever layout it has. */
export function bigValues({ type, values }: NumberColumn | BigColumn): BigValues {
  if (type.kind === "decimal") return widened(values, strideOf(type));
  if (!(values instanceof Float64Array)) return values;
  const wide = allocateBig(type, values.length) as BigInt64Array;
  writeHalves(values, halvesOf(wide));
  return wide;
}

export function bigAt(values: BigValues, row: number): bigint {
  return isWide(values) ? wideAt(values, row) : values[row];
}

export function setBig(values: BigValues, row: number, value: bigint): void {
  if (isWide(values)) setWide(values, row, value);
  else values[row] = value;
}

/** For work that has no quicker way than a bigint a row. */
export function bigints(values: BigValues): BigInt64Array | BigUint64Array | bigint[] {
  return isWide(values)
    ? Array.from({ length: values.length }, (_, row) => wideAt(values, row))
    : values;
}

/** Safe integers in two's complement. */
export function writeHalves(values: Float64Array, halves: Int32Array): Int32Array {
  splitSafe(values.length, values, halves);
  return halves;
}

const splitSafe = eachRow((row, values: Float64Array, halves: Int32Array) => {
  const value = values[row];
  const low = value | 0;
  halves[row << 1] = low;
  halves[(row << 1) + 1] = low === value ? low >> 31 : Math.floor(value * 2 ** -32);
});

/** The memory that a column holds on to, roughly; a shared pool counts by its average entry. */
export function byteSize(column: Column): number {
  const mask = column.valid?.length ?? 0;
  switch (column.layout) {
    case "number":
    case "boolean":
      return mask + column.values.byteLength;
    case "big":
      return mask + column.length * (isWide(column.values) ? column.values.stride * 4 : 8);
    case "pooled": {
      const share = Math.min(1, column.length / (column.pool.size || 1));
      return mask + column.codes.byteLength + Math.ceil(column.pool.byteSize * share);
    }
    case "list": {
      const { offsets, items, length } = column;
      const share = (offsets[length] - offsets[0]) / (items.length || 1);
      return mask + offsets.byteLength + Math.ceil(byteSize(items) * share);
    }
    case "struct":
      return mask + totalByteSize(column.fields);
  }
}

export function totalByteSize(columns: readonly Column[]): number {
  return columns.reduce((total, column) => total + byteSize(column), 0);
}

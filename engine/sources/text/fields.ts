import { safeRange } from "../../cast/exact.js";
import {
  bigColumn,
  booleanColumn,
  type Column,
  numberColumn,
  type PooledColumn,
  pooledColumn,
} from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { fromValues } from "../../columns/values.js";
import { type DataType, TICKS_PER_SECOND, UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Kernels } from "../../wasm/kernels.js";

/** One column's fields in WebAssembly memory, as wasm/assembly/csv-layout.ts describes them. */
export interface Fields {
  readonly kernels: Kernels;
  readonly length: number;
  /** Not 0 for a field that is there even if it is empty. */
  readonly quoted: Uint8Array;
  readonly values: Float64Array;
  /** Room to make a pool in. */
  readonly pool: readonly [bytes: number, offsets: number, table: number];
}

/** How a column's values are spelled, as far as the kernels care. */
export interface Spelling {
  readonly type: DataType;
  readonly decimal: string;
  readonly dateOrder: string | null;
}

/** The sizes of hash table that interning tries in turn, as powers of two. */
const TABLE_BITS = [10, 15, 17];
export const TABLE_BYTES = 16 * 2 ** 17;
const TOO_MANY_STRINGS = -1;
const NO_VALUE = -(2n ** 63n);

/** The fields as text. Strings that repeat are in its pool once. */
export function stringsOf({ kernels, length, quoted, values, pool }: Fields): PooledColumn {
  const [bytes, ends, table] = pool;
  let size = TOO_MANY_STRINGS;
  for (const bits of TABLE_BITS)
    if (size === TOO_MANY_STRINGS) size = kernels.internStrings(length, bytes, ends, table, bits);
  const isInterned = size >= 0;
  if (!isInterned) size = kernels.copyStrings(length, bytes, ends);
  const { buffer } = values;
  const offsets = new Int32Array(buffer, ends, size + 1).slice();
  const codes = new Int32Array(buffer, values.byteOffset, length).slice();
  const present = Buffer.from(buffer, quoted.byteOffset, length);
  const entries = Pool.ofBytes(new Uint8Array(buffer, bytes, offsets[size]).slice(), offsets);
  entries.distinct = isInterned;
  return pooledColumn(UTF8, codes, entries, present.includes(0) ? new Uint8Array(present) : null);
}

/** The fields as any other type. `general` reads those that the kernels leave, in order, once each. */
export function valuesOf(
  fields: Fields,
  spelling: Spelling,
  general: (row: number) => Value,
): Column {
  const { length } = fields;
  const { type } = spelling;
  const misses = readPlain(fields, spelling);
  const values = fields.values.slice(0, length);
  let valid: Uint8Array | null = null;
  // The values that a double cannot hold.
  let others: Value[] | undefined = ["null", "binary", "interval"].includes(type.kind)
    ? new Array(length)
    : undefined;
  for (let row = 0, left = misses; left > 0; row++) {
    if (!Number.isNaN(values[row])) continue;
    left--;
    const value = general(row);
    values[row] = 0;
    if (value === null) (valid ??= new Uint8Array(length).fill(1))[row] = 0;
    else if (typeof value === "number" || typeof value === "boolean") values[row] = Number(value);
    else if (!others && readWide(fields, spelling))
      return wideColumn(fields, type, valid, (at) =>
        at < row ? values[at] : at > row ? general(at) : value,
      );
    else (others ??= new Array(length))[row] = value;
  }
  if (others)
    return fromValues(
      type,
      Array.from(others, (other, row) => (valid?.[row] === 0 ? null : (other ?? values[row]))),
    );
  return type.kind === "boolean"
    ? booleanColumn(type, new Uint8Array(values), valid)
    : numberColumn(type, values, valid);
}

function wideColumn(
  { values: { buffer, byteOffset }, length }: Fields,
  type: DataType,
  valid: Uint8Array | null,
  general: (row: number) => Value,
): Column {
  const values = new BigInt64Array(buffer, byteOffset, length).slice();
  for (let row = values.indexOf(NO_VALUE); row >= 0; row = values.indexOf(NO_VALUE, row + 1)) {
    const value = general(row) as number | bigint | null;
    values[row] = BigInt(value ?? 0);
    if (value === null) (valid ??= new Uint8Array(length).fill(1))[row] = 0;
  }
  return bigColumn(type, values, valid);
}

/** As wasm/assembly/csv-times.ts takes it. */
export function orderCode(order: string | null): number {
  return order === "dmy" ? 1 : order === "mdy" ? 2 : 0;
}

/** Reads the commonest spellings into `values`, and counts the fields left as NaN. */
function readPlain(
  { kernels, length, values }: Fields,
  { type, decimal, dateOrder }: Spelling,
): number {
  const [point, order] = [decimal.charCodeAt(0), orderCode(dateOrder)];
  if (type.kind === "int") return kernels.readIntegers(length, ...safeRange(type));
  if (type.kind === "float" && type.bits === 64) return kernels.readFloats(length, point);
  if (type.kind === "boolean") return kernels.readBooleans(length);
  if (type.kind === "date" && type.unit === "day") return kernels.readDates(length, order);
  if (type.kind === "decimal" && type.scale >= 0 && type.scale < 16)
    return kernels.readDecimals(length, point, type.scale, safeRange(type)[1]);
  if (type.kind === "timestamp" && (type.timezone ?? "UTC") === "UTC")
    return kernels.readTimestamps(length, order, 9, TICKS_PER_SECOND[type.unit]);
  values.fill(NaN, 0, length);
  return length;
}

/** The same as 64-bit integers, if the type is held as those. */
function readWide({ kernels, length }: Fields, { type, dateOrder }: Spelling): boolean {
  if (type.kind === "int" && type.signed) kernels.readWideIntegers(length);
  else if (type.kind === "timestamp" && (type.timezone ?? "UTC") === "UTC")
    kernels.readWideTimestamps(length, orderCode(dateOrder), TICKS_PER_SECOND[type.unit]);
  else return false;
  return true;
}

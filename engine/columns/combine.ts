import { type DataType, fieldsOf } from "../types/data-type.js";
import {
  type Allocate,
  allocatePrivate,
  type Buffered,
  copyArray,
  copyBytes,
} from "./allocation.js";
import {
  allocateBig,
  type Batch,
  bigColumn,
  type BigColumn,
  bigValues,
  booleanColumn,
  type BooleanColumn,
  type Column,
  listColumn,
  type ListColumn,
  numberColumn,
  type NumberColumn,
  pooledColumn,
  type PooledColumn,
  structColumn,
  type StructColumn,
  type Validity,
} from "./column.js";
import { eachRow } from "./loops.js";
import { Pool } from "./pool.js";
import { copyShifted } from "./row-order.js";
import { slice, take } from "./take.js";
import { withNulls } from "./validity.js";
import { constantColumn, fromValues } from "./values.js";
import { isWide, type WideValues } from "./wide.js";

/** The parts, one after another. All have this type. */
export function concat(
  type: DataType,
  parts: readonly Column[],
  allocate = allocatePrivate,
): Column {
  if (parts.length <= 1) return parts[0] ?? fromValues(type, []);
  const length = parts.reduce((total, part) => total + part.length, 0);
  const valid = concatValidity(parts, length, allocate);
  switch (parts[0].layout) {
    case "number":
    case "big":
      return concatNumbers(type, parts as (NumberColumn | BigColumn)[], length, valid, allocate);
    case "boolean": {
      const values = (parts as BooleanColumn[]).map((part) => part.values);
      return booleanColumn(type, join(allocate(Uint8Array, length), values), valid);
    }
    case "pooled":
      return concatPooled(type, parts as PooledColumn[], length, valid, allocate);
    case "list":
      return concatLists(type, parts as ListColumn[], length, valid);
    case "struct": {
      const fields = fieldsOf(type).map((field, position) =>
        concat(
          field.type,
          (parts as StructColumn[]).map((part) => part.fields[position]),
        ),
      );
      return structColumn(type, length, fields, valid);
    }
  }
}

export function concatBatches(types: readonly DataType[], batches: readonly Batch[]): Batch {
  return {
    length: batches.reduce((total, batch) => total + batch.length, 0),
    columns: types.map((type, position) =>
      concat(
        type,
        batches.map((batch) => batch.columns[position]),
      ),
    ),
  };
}

/** The same rows, with small batches joined into ones of about `size` rows. */
export function* coalesce(batches: Iterable<Batch>, size: number): Generator<Batch> {
  let held: Batch[] = [];
  let rows = 0;
  const joined = (): Batch =>
    concatBatches(
      held[0].columns.map((column) => column.type),
      held,
    );
  for (const batch of batches) {
    if (rows > 0 && rows + batch.length > size) {
      yield joined();
      [held, rows] = [[], 0];
    }
    held.push(batch);
    rows += batch.length;
  }
  if (rows > 0) yield joined();
}

/** Like `take`, but a row of -1 gives null. */
export function takeOrNull(column: Column, rows: Int32Array): Column {
  if (!rows.includes(-1)) return take(column, rows);
  if (column.length === 0) return constantColumn(column.type, null, rows.length);
  const present = new Int32Array(rows.length);
  const valid = new Uint8Array(rows.length);
  splitAbsent(rows.length, rows, present, valid);
  return withNulls(take(column, present), valid);
}

const splitAbsent = eachRow((i, rows: Int32Array, present: Int32Array, valid: Uint8Array) => {
  const row = rows[i];
  present[i] = row & ~(row >> 31);
  valid[i] = ~row >>> 31;
});

/** Values for some rows of a result: `column` has one for each of `rows`. */
export interface Placement {
  readonly rows: Int32Array;
  readonly column: Column;
}

/** Builds a column from parts that each fill some rows. A row that none fills is null. */
export function scatter(type: DataType, length: number, parts: readonly Placement[]): Column {
  const sources = new Int32Array(length).fill(-1);
  let next = 0;
  for (const { rows } of parts) for (let i = 0; i < rows.length; i++) sources[rows[i]] = next++;
  const columns = parts.map((part) => part.column);
  return takeOrNull(concat(type, columns), sources);
}

function join<T extends Buffered>(target: T, parts: T[]): T {
  let at = 0;
  for (const part of parts) {
    copyArray(part, target, at);
    at += part.length;
  }
  return target;
}

function concatValidity(parts: readonly Column[], length: number, allocate: Allocate): Validity {
  if (parts.every((part) => part.valid === null)) return null;
  const masks = parts.map((part) => part.valid ?? new Uint8Array(part.length).fill(1));
  return join(allocate(Uint8Array, length), masks);
}

function concatNumbers(
  type: DataType,
  parts: (NumberColumn | BigColumn)[],
  length: number,
  valid: Validity,
  allocate: Allocate,
): Column {
  if (parts.every((part) => part.layout === "number")) {
    const values = parts.map((part) => part.values);
    return numberColumn(type, join(allocate(Float64Array, length), values), valid);
  }
  const wide = allocateBig(type, length, allocate);
  const values = parts.map(bigValues);
  if (isWide(wide))
    join(
      wide.words,
      (values as WideValues[]).map(({ words }) => words),
    );
  else join(wide, values as (typeof wide)[]);
  return bigColumn(type, wide, valid);
}

function concatPooled(
  type: DataType,
  parts: PooledColumn[],
  length: number,
  valid: Validity,
  allocate: Allocate,
): Column {
  const shared = parts[0].pool;
  if (parts.some((part) => part.pool !== shared)) {
    return withPoolsJoined(parts, length, valid, allocate) ?? repooled(parts, length, valid);
  }
  const partCodes = parts.map((part) => part.codes);
  return pooledColumn(type, join(allocate(Int32Array, length), partCodes), shared, valid);
}

/** Copies each pool whole; undefined unless the rows are enough to use most of them. */
function withPoolsJoined(
  parts: PooledColumn[],
  length: number,
  valid: Validity,
  allocate: Allocate,
): PooledColumn | undefined {
  const firstCodes = new Map<Pool, number>();
  let [count, size] = [0, 0];
  for (const { pool } of parts) {
    if (firstCodes.has(pool)) continue;
    firstCodes.set(pool, count);
    count += pool.size;
    size += pool.offsets[pool.size] - pool.offsets[0];
  }
  if (count > length * 1.25 || size >= 2 ** 30) return undefined;
  const [bytes, offsets] = [allocate(Uint8Array, size), allocate(Int32Array, count + 1)];
  for (const [pool, first] of firstCodes) {
    const from = pool.offsets;
    copyBytes(pool.bytes.subarray(from[0], from[pool.size]), bytes, offsets[first]);
    copyShifted(pool.size + 1, from, offsets[first] - from[0], offsets.subarray(first));
  }
  const codes = allocate(Int32Array, length);
  let at = 0;
  for (const part of parts) {
    copyShifted(part.length, part.codes, firstCodes.get(part.pool) as number, codes.subarray(at));
    at += part.length;
  }
  return pooledColumn(parts[0].type, codes, Pool.ofBytes(bytes, offsets), valid);
}

/** The same strings in a pool that has only them. */
export function compactPool(column: PooledColumn): PooledColumn {
  const compact = repooled([column], column.length, column.valid);
  compact.pool.distinct = column.pool.distinct;
  return compact;
}

/** Only the entries in use are copied, so the result lets go of the old pools. */
function repooled(parts: PooledColumn[], length: number, valid: Validity): PooledColumn {
  const codes = new Int32Array(length);
  const pool = new Pool();
  const copies = new Map<Pool, Int32Array>();
  let at = 0;
  for (const part of parts) {
    const { bytes, offsets, size } = part.pool;
    const copied = copies.get(part.pool) ?? new Int32Array(size);
    copies.set(part.pool, copied);
    for (let row = 0; row < part.length; row++, at++) {
      if (part.valid !== null && !part.valid[row]) continue;
      const code = part.codes[row];
      copied[code] ||= pool.add(bytes, offsets[code], offsets[code + 1]) + 1;
      codes[at] = copied[code] - 1;
    }
  }
  return pooledColumn(parts[0].type, codes, pool, valid);
}

function concatLists(type: DataType, parts: ListColumn[], length: number, valid: Validity): Column {
  const offsets = new Int32Array(length + 1);
  let at = 0;
  for (const part of parts) {
    const shift = offsets[at] - part.offsets[0];
    for (let row = 1; row <= part.length; row++) offsets[++at] = part.offsets[row] + shift;
  }
  const items = parts.map((part) => slice(part.items, part.offsets[0], part.offsets[part.length]));
  return listColumn(type, offsets, concat(parts[0].items.type, items), valid);
}

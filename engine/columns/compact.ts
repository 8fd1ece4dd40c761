import {
  type Allocate,
  allocatePrivate,
  type Buffered,
  copyOf,
  isShared,
  sharedCopy,
} from "./allocation.js";
import { type Batch, type Column, pooledColumn, type PooledColumn } from "./column.js";
import { Pool } from "./pool.js";
import { inRowOrder, isRun } from "./row-order.js";
import { type Deferred, type Rows, sourceOf } from "./rows.js";
import { slice, take } from "./take.js";
import { sequence } from "./validity.js";
import { isWide } from "./wide.js";

/** The codes of every column whose pool is just its strings, in order. Shared, so never copied. */
let ascending: Int32Array = new Int32Array(0);

function ascendingCodes(length: number): Int32Array {
  if (ascending.length < length) ascending = sharedCopy(sequence(Math.max(length, 2 ** 16)));
  return ascending.subarray(0, length);
}

/**
 * The rows in buffers from `allocate`, to be kept. Strings that seldom repeat are laid out in row
 * order, so that the result lets go of their old pool, and a slice of it has its strings together.
 */
export function compact({ length, columns }: Rows, allocate: Allocate): Batch {
  return { length, columns: columns.map((column) => compactColumn(column, allocate)) };
}

function compactColumn(column: Column | Deferred, allocate: Allocate): Column {
  const [source, rows] = sourceOf(column);
  const length = rows?.length ?? source.length;
  if (source.layout === "pooled" && !isDictionary(source.pool, length)) {
    if (!rows && isShared(source.codes) && isShared(source.pool.offsets)) return source;
    const picked = rows ? (take(source, rows) as PooledColumn) : source;
    const { bytes, offsets } = inRowOrder(picked, allocate);
    const valid = picked.valid && copyOf(picked.valid, allocate);
    return pooledColumn(source.type, ascendingCodes(length), Pool.ofBytes(bytes, offsets), valid);
  }
  if (rows) return take(source, rows, allocate);
  if (allocate === allocatePrivate) return source;
  return mapBuffers(source, (array) => (isShared(array) ? array : copyOf(array, allocate)));
}

function isDictionary(pool: Pool, rows: number): boolean {
  return pool.size * 2 <= rows || (pool.distinct && isShared(pool.offsets));
}

/** Like `slice`. If the column's strings are in row order, the slice's pool has only its own. */
export function sliceCompact(column: Column, start: number, end: number): Column {
  const part = slice(column, start, end);
  if (part.layout !== "pooled" || part.pool.distinct || !isRun(part.codes)) return part;
  const first = part.codes[0];
  const pool = Pool.ofBytes(
    part.pool.bytes,
    part.pool.offsets.subarray(first, first + part.length + 1),
  );
  return pooledColumn(part.type, ascendingCodes(part.length), pool, part.valid);
}

/** Copies columns, for a table that must not change when their owner writes to them. Those that shared a pool still do. */
export function columnCopier(): (column: Column) => Column {
  const pools = new Map<Pool, Pool>();
  const withOwnPool = (strings: PooledColumn): PooledColumn => {
    const { type, pool } = strings;
    if (!pools.has(pool)) {
      const { bytes, offsets } = inRowOrder(pooledColumn(type, sequence(pool.size), pool));
      pools.set(pool, Pool.ofBytes(bytes, offsets));
    }
    return { ...strings, pool: pools.get(pool) as Pool };
  };
  return (column) => mapBuffers(column, (array) => copyOf(array, allocatePrivate), withOwnPool);
}

/** The column with `map` applied to each of its arrays, and `mapStrings` to each column of strings in it. */
export function mapBuffers(
  column: Column,
  map: <T extends Buffered>(array: T) => T,
  mapStrings: (column: PooledColumn) => PooledColumn = (strings) => strings,
): Column {
  const valid = column.valid && map(column.valid);
  const inner = (part: Column): Column => mapBuffers(part, map, mapStrings);
  switch (column.layout) {
    case "pooled":
      return mapStrings({ ...column, valid, codes: map(column.codes) });
    case "list":
      return { ...column, valid, offsets: map(column.offsets), items: inner(column.items) };
    case "struct":
      return { ...column, valid, fields: column.fields.map(inner) };
    default: {
      const { values } = column;
      return {
        ...column,
        valid,
        values: isWide(values) ? { ...values, words: map(values.words) } : map(values),
      } as Column;
    }
  }
}

import {
  type Batch,
  bigColumn,
  booleanColumn,
  type Column,
  listColumn,
  numberColumn,
  pooledColumn,
  type PooledColumn,
  structColumn,
} from "./column.js";
import { compactPool } from "./combine.js";
import { Pool } from "./pool.js";
import { type Buffered, copyTo, isShared, sharedCopy, weigh } from "./shared-memory.js";
import { compactList } from "./take.js";

// How batches cross to another thread, or to a file, as data that a structured clone keeps whole.

interface ShippedPool {
  /** Names a pool in shared memory, so that a thread makes one object for it however often it comes. */
  readonly id: number | undefined;
  readonly distinct: boolean;
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

/** A batch whose pools are `ShippedPool`s. */
export type ShippedBatch = Batch & { readonly shipped: true };

export interface Shipment {
  readonly batches: ShippedBatch[];
  readonly buffer: ArrayBufferLike;
}

type Place = <T extends Buffered>(array: T) => T;

const sharedIds = new WeakMap<Pool, number>();
const sharedPools = new Map<number, WeakRef<Pool>>();
const cleanUp = new FinalizationRegistry<number>(
  (id) => sharedPools.get(id)?.deref() ?? sharedPools.delete(id),
);
let lastId = 0;

/** Only the thread that runs the query shares pools, so their ids cannot clash. */
export function sharePool(pool: Pool): void {
  if (sharedId(pool) !== undefined) return;
  pool.share();
  remember(pool, ++lastId);
}

/** The batch in shared memory, apart from its pools, which go to `onPool`. */
export function shareBatch(batch: Batch, onPool: (pool: Pool) => void): Batch {
  return mapBatch(batch, sharedCopy, (column) => (onPool(column.pool), column));
}

/** For a batch in shared memory. Zero-copy. */
export function shipShared(batch: Batch): ShippedBatch {
  return ship([batch], same, true)[0];
}

/** For a file. It refers to the batch's buffers, and to no string that it does not use. */
export function shipAlone(batch: Batch): ShippedBatch {
  return ship([tightened(batch, () => true)], same, false)[0];
}

/**
 * Copies all that is not shared into one buffer, which is shared if it is large. To move it instead
 * would detach it, and from then on V8 would check for that in all this thread's loops.
 */
export function shipCopies(batches: readonly Batch[]): Shipment {
  const uses = new Map<Pool, number>();
  const count = (column: PooledColumn): PooledColumn => (
    uses.set(column.pool, (uses.get(column.pool) ?? 0) + column.length),
    column
  );
  for (const batch of batches) mapBatch(batch, same, count);
  const isSparse = (pool: Pool): boolean =>
    sharedId(pool) === undefined && (uses.get(pool) ?? 0) * 2 < pool.size;
  const tight = batches.map((batch) => tightened(batch, isSparse));

  let size = 0;
  const advance = (array: Buffered): number => (size += Math.ceil(array.byteLength / 8) * 8);
  ship(tight, (array) => (isShared(array) || advance(array), array), true);
  const buffer = size > 2 ** 18 ? new SharedArrayBuffer(size) : new ArrayBuffer(size);
  weigh(buffer, size);
  size = 0;
  const place: Place = (array) => {
    if (isShared(array)) return array;
    const copy = copyTo(array, buffer, size);
    advance(array);
    return copy;
  };
  return { batches: ship(tight, place, true), buffer };
}

/** Batches that shared a pool when they were shipped together share one again. */
export function receive(batches: readonly ShippedBatch[]): Batch[] {
  const pools = new Map<unknown, Pool>();
  const withPool = (column: PooledColumn): PooledColumn => {
    const pool = pools.get(column.pool) ?? poolOf(column.pool as unknown as ShippedPool);
    pools.set(column.pool, pool);
    return { ...column, pool };
  };
  return batches.map((batch) => mapBatch(batch, same, withPool));
}

function ship(batches: readonly Batch[], place: Place, byId: boolean): ShippedBatch[] {
  const pools = new Map<Pool, ShippedPool>();
  const withPool = (column: PooledColumn): PooledColumn => {
    const { bytes, offsets, size, distinct } = column.pool;
    const pool = pools.get(column.pool) ?? {
      id: byId ? sharedId(column.pool) : undefined,
      distinct,
      bytes: place(bytes.subarray(0, offsets[size])),
      offsets: place(offsets.subarray(0, size + 1)),
    };
    pools.set(column.pool, pool);
    return { ...column, pool: pool as unknown as Pool };
  };
  return batches.map((batch) => mapBatch(batch, place, withPool) as ShippedBatch);
}

function poolOf({ id, distinct, bytes, offsets }: ShippedPool): Pool {
  const known = id === undefined ? undefined : sharedPools.get(id)?.deref();
  if (known) return known;
  const pool = Pool.ofBytes(bytes, offsets);
  pool.distinct = distinct;
  if (id !== undefined) remember(pool, id);
  return pool;
}

/** A pool that has grown since it was shared has left shared memory. */
function sharedId(pool: Pool): number | undefined {
  return isShared(pool.offsets) ? sharedIds.get(pool) : undefined;
}

function remember(pool: Pool, id: number): void {
  sharedIds.set(pool, id);
  sharedPools.set(id, new WeakRef(pool));
  cleanUp.register(pool, id);
}

/** Without the list items that no row has, nor the unused strings of the pools that `isSparse`. */
function tightened(batch: Batch, isSparse: (pool: Pool) => boolean): Batch {
  const tighten = (column: Column): Column => {
    if (column.layout === "pooled") return isSparse(column.pool) ? compactPool(column) : column;
    if (column.layout === "struct") return { ...column, fields: column.fields.map(tighten) };
    if (column.layout !== "list") return column;
    const list = compactList(column);
    return { ...list, items: tighten(list.items) };
  };
  return { length: batch.length, columns: batch.columns.map(tighten) };
}

function same<T>(value: T): T {
  return value;
}

function mapBatch(
  batch: Batch,
  place: Place,
  finish: (column: PooledColumn) => PooledColumn,
): Batch {
  const map = (column: Column): Column => {
    const { type, length } = column;
    const valid = column.valid && place(column.valid);
    switch (column.layout) {
      case "pooled":
        return finish(pooledColumn(type, place(column.codes), column.pool, valid));
      case "list":
        return listColumn(type, place(column.offsets), map(column.items), valid);
      case "struct":
        return structColumn(type, length, column.fields.map(map), valid);
      case "number":
        return numberColumn(type, place(column.values), valid);
      case "boolean":
        return booleanColumn(type, place(column.values), valid);
      case "big":
        return bigColumn(
          type,
          Array.isArray(column.values) ? column.values : place(column.values),
          valid,
        );
    }
  };
  return { length: batch.length, columns: batch.columns.map(map) };
}

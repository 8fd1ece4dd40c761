import { threadId } from "node:worker_threads";
import {
  allocateShared,
  type Buffered,
  copyOf,
  isShared,
  trackSharedBytes,
} from "../../columns/allocation.js";
import type { PooledColumn } from "../../columns/column.js";
import { compactPool } from "../../columns/combine.js";
import { Pool } from "../../columns/pool.js";
import type { FunctionDefinition } from "../../functions/registry.js";
import { type FunctionReference, functionOf, referenceTo } from "../../planner/portable.js";
import { Routine } from "./stage.js";

// How setups, tasks and outputs cross threads. Arrays go in shared memory: to transfer one instead
// would detach it, and from then on V8 would check for that in all of the sender's loops.

interface PoolHandle {
  /** So that a thread makes one object for the pool, however often it comes. */
  readonly id: string;
  readonly distinct: boolean;
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

/** Data that a structured clone keeps whole. The lists name the stand-ins that are inside `value`. */
export interface Parcel {
  readonly value: unknown;
  readonly pools: PoolHandle[];
  readonly functions: { readonly reference: FunctionReference }[];
  readonly routines: { readonly module: string; readonly name: string }[];
  readonly sharedBytes: number;
}

type Container = Record<string, unknown>;

function isContainer(value: object): value is Container {
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/** Arrays of primitives need no look inside. */
function childrenOf(value: Container): string[] {
  if (!Array.isArray(value)) return Object.keys(value);
  return value.some((item) => typeof item === "object" && item !== null) ? Object.keys(value) : [];
}

export function marshal(root: unknown): Parcel {
  const parcel = { pools: [], functions: [], routines: [] } as Pick<
    Parcel,
    "pools" | "functions" | "routines"
  >;
  const uses = poolUses(root);
  const done = new Map<object, unknown>();
  const listed = <T>(list: T[], item: T): T => (list.push(item), item);
  let sharedBytes = 0;

  const convert = (value: object): unknown => {
    if (ArrayBuffer.isView(value)) {
      sharedBytes += value.byteLength;
      return isShared(value) || value instanceof DataView
        ? value
        : copyOf(value as Buffered, allocateShared);
    }
    if (value instanceof Pool) {
      return listed(parcel.pools, handleOf(value));
    }
    if (value instanceof Routine)
      return listed(parcel.routines, { module: value.module, name: value.name });
    if (!isContainer(value)) return value;
    if (typeof value.signature === "function")
      return listed(parcel.functions, {
        reference: referenceTo(value as unknown as FunctionDefinition),
      });
    const { pool } = value;
    const isSparse =
      pool instanceof Pool && !isShared(pool.offsets) && (uses.get(pool) ?? 0) * 2 < pool.size;
    const source = (isSparse ? compactPool(value as unknown as PooledColumn) : value) as Container;
    const copy = (Array.isArray(source) ? [...source] : { ...source }) as Container;
    if (isSparse) uses.set(source.pool as Pool, Infinity);
    for (const key of childrenOf(copy)) copy[key] = visit(copy[key]);
    return copy;
  };
  const visit = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (!done.has(value)) done.set(value, convert(value));
    return done.get(value);
  };
  return { value: visit(root), ...parcel, sharedBytes };
}

/** How many rows refer to each pool. */
function poolUses(root: unknown): Map<Pool, number> {
  const uses = new Map<Pool, number>();
  const values = new Set([root]);
  for (const value of values) {
    if (typeof value !== "object" || value === null || !isContainer(value)) continue;
    if (value.pool instanceof Pool)
      uses.set(value.pool, (uses.get(value.pool) ?? 0) + (value.length as number));
    else if (typeof value.signature !== "function")
      for (const key of childrenOf(value)) values.add(value[key]);
  }
  return uses;
}

/** The routines of a parcel, which `unmarshal` needs if there are any. */
export async function loadRoutines({ routines }: Parcel): Promise<unknown[]> {
  return Promise.all(routines.map(async ({ module, name }) => (await import(module))[name]));
}

/** Takes over the parcel, which must be a clone. */
export function unmarshal<T>(parcel: Parcel, routines: readonly unknown[] = []): T {
  trackSharedBytes(parcel.sharedBytes);
  const real = new Map<unknown, unknown>([
    ...parcel.pools.map((handle) => [handle, poolOf(handle)] as const),
    ...parcel.functions.map((standIn) => [standIn, functionOf(standIn.reference)] as const),
    ...parcel.routines.map((standIn, k) => [standIn, routines[k]] as const),
  ]);
  const values = new Set<unknown>(real.size > 0 ? [parcel] : []);
  for (const value of values) {
    if (typeof value !== "object" || value === null || !isContainer(value)) continue;
    for (const key of value === (parcel as unknown) ? ["value"] : childrenOf(value)) {
      if (real.has(value[key])) value[key] = real.get(value[key]);
      else values.add(value[key]);
    }
  }
  return parcel.value as T;
}

const ids = new WeakMap<Pool, string>();
const pools = new Map<string, WeakRef<Pool>>();
const forgetter = new FinalizationRegistry<string>(
  (id) => pools.get(id)?.deref() ?? pools.delete(id),
);
let lastId = 0;

/** A pool that has grown since it was shared has left shared memory. */
function idOf(pool: Pool): string | undefined {
  return isShared(pool.offsets) ? ids.get(pool) : undefined;
}

function handleOf(pool: Pool): PoolHandle {
  let id = idOf(pool);
  if (id === undefined) {
    pool.share();
    remember(pool, (id = `${threadId}:${++lastId}`));
  }
  return { id, distinct: pool.distinct, bytes: pool.bytes, offsets: pool.offsets };
}

function poolOf({ id, distinct, bytes, offsets }: PoolHandle): Pool {
  const known = pools.get(id)?.deref();
  if (known) return known;
  const pool = Pool.ofBytes(bytes, offsets);
  pool.distinct = distinct;
  trackSharedBytes(pool.byteSize);
  remember(pool, id);
  return pool;
}

function remember(pool: Pool, id: string): void {
  ids.set(pool, id);
  pools.set(id, new WeakRef(pool));
  forgetter.register(pool, id);
}

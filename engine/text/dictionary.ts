import { type Column, pooledColumn, type PooledColumn } from "../columns/column.js";
import { eachRow } from "../columns/loops.js";
import type { Pool } from "../columns/pool.js";
import { slice, take } from "../columns/take.js";
import { sequence, simplifyValidity } from "../columns/validity.js";
import { ExecutionError } from "../errors.js";

/** The results for a larger pool are not kept, so that a stream's memory stays bounded. */
const MAX_POOL_BYTES = 2 ** 25;

interface Usage {
  /** The pool's size, when this was begun. */
  readonly size: number;
  rows: number;
  /** For each entry and then for null; `present` is without the null. */
  results?: { readonly all: Column; readonly present: Column };
}

/**
 * Lets a function of one string column profit from a dictionary. Once a pool has served twice as
 * many rows as it has entries, the function runs on those entries, and later rows look up theirs.
 */
export function oncePerEntry(
  compute: (column: PooledColumn) => Column,
): (column: Column) => Column {
  const usages = new WeakMap<Pool, Usage>();
  return (input) => {
    const column = input as PooledColumn;
    const { pool, codes, valid, length } = column;
    let usage = usages.get(pool);
    if (usage?.size !== pool.size) usages.set(pool, (usage = { size: pool.size, rows: 0 }));
    usage.rows += length;
    if (!usage.results && usage.rows > 2 * pool.size + 2 && pool.byteSize <= MAX_POOL_BYTES) {
      usage.results = forEntries(column, compute);
      if (!usage.results) usage.rows = -Infinity;
    }
    if (!usage.results) return compute(column);
    if (valid === null) return take(usage.results.present, codes);
    const rows = new Int32Array(length);
    pointNullsAt(length, codes, valid, pool.size, rows);
    return take(usage.results.all, rows);
  };
}

/** Undefined if an entry fails, since no row may use it. */
function forEntries(
  { type, pool }: PooledColumn,
  compute: (column: PooledColumn) => Column,
): Usage["results"] {
  const valid = new Uint8Array(pool.size + 1).fill(1, 0, pool.size);
  try {
    const all = compute(pooledColumn(type, sequence(valid.length), pool, valid));
    const present = slice(all, 0, pool.size);
    return { all, present: { ...present, valid: simplifyValidity(present.valid) } };
  } catch (error) {
    if (error instanceof ExecutionError) return undefined;
    throw error;
  }
}

const pointNullsAt = eachRow(
  (row, codes: Int32Array, valid: Uint8Array, last: number, rows: Int32Array) => {
    rows[row] = valid[row] ? codes[row] : last;
  },
);

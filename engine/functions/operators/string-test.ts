import type { Column, PooledColumn } from "../../columns/column.js";
import { grow } from "../../columns/grow.js";
import type { Pool } from "../../columns/pool.js";

export type BytesTest = (bytes: Uint8Array, start: number, end: number) => boolean;

/**
 * Applies a test to a string column, giving 1 where it passes. A pool entry is tested when a row
 * first uses it, and never again, however many rows and batches share the pool.
 */
export function stringTest(test: BytesTest): (column: Column) => Uint8Array {
  // 0 is not yet known, 1 is false and 2 is true.
  const known = new WeakMap<Pool, Uint8Array>();
  return (column) => {
    const { codes, pool, valid } = column as PooledColumn;
    const verdicts = grow(known.get(pool) ?? new Uint8Array(0), pool.size);
    known.set(pool, verdicts);
    const { bytes, offsets } = pool;
    const out = new Uint8Array(codes.length);
    for (let i = 0; i < out.length; i++) {
      if (valid !== null && !valid[i]) continue;
      const code = codes[i];
      out[i] = (verdicts[code] ||= test(bytes, offsets[code], offsets[code + 1]) ? 2 : 1) - 1;
    }
    return out;
  };
}

import type { Column, PooledColumn } from "../column.js";
import { grow } from "../grow.js";
import { Interner } from "../interner.js";
import type { Pool } from "../pool.js";
import { DirectTable, maskKeys } from "./direct-table.js";
import type { KeyEncoder } from "./encoder.js";

/**
 * String and binary keys. While all come from one pool without duplicates, their codes tell them
 * apart. After that a pool entry is hashed once, however many rows and batches use it.
 */
export class PooledEncoder implements KeyEncoder {
  size = 0;
  private home: Pool | undefined;
  private interner: Interner | undefined;
  /** By code in `home`; or, once there is an interner, by code in that. */
  private table = new DirectTable();
  /** For each pool, the interner's code plus one for each entry that has been found so far. */
  private readonly interned = new WeakMap<Pool, Int32Array>();

  get byteSize(): number {
    const touched = Math.min(this.table.entries.byteLength, this.size * 64);
    return touched + (this.interner?.byteSize ?? 0);
  }

  encode(column: Column, insert: boolean): Int32Array {
    const { codes, pool, valid, length } = column as PooledColumn;
    const ids = new Int32Array(length);
    let keys = valid ? maskKeys(codes, valid, ids) : codes;
    if (!this.interner && pool.distinct && (this.home ??= pool) === pool) {
      this.table.reserve(pool.size);
    } else keys = this.intern(pool, keys, ids, insert);
    if (insert) this.size = this.table.assign(keys, ids, this.size);
    else this.table.lookUp(keys, ids);
    return ids;
  }

  /** Writes the interner's code for each key. A string that it lacks gets one that has no id. */
  private intern(pool: Pool, keys: Int32Array, codes: Int32Array, insert: boolean): Int32Array {
    const interner = (this.interner ??= this.leaveHome());
    const known = grow(this.interned.get(pool) ?? new Int32Array(0), pool.size);
    this.interned.set(pool, known);
    const { bytes, offsets } = pool;
    for (let row = 0; (row = translate(keys, known, codes, row)) < keys.length; row++) {
      const key = keys[row];
      known[key] = interner.code(bytes, offsets[key], offsets[key + 1], insert) + 1;
      codes[row] = known[key] === 0 ? interner.pool.size : known[key] - 1;
    }
    this.table.reserve(interner.pool.size);
    return codes;
  }

  /** Enters the strings that have ids into an interner, and keeps those ids. */
  private leaveHome(): Interner {
    const interner = new Interner();
    const { home, table } = this;
    if (!home) return interner;
    this.table = new DirectTable();
    this.table.reserve(this.size);
    const { bytes, offsets } = home;
    table.entries.forEach((entry, at) => {
      if (entry === 0) return;
      const code = at === 0 ? -1 : interner.code(bytes, offsets[at - 1], offsets[at], true);
      this.table.entries[code + 1] = entry;
    });
    return interner;
  }
}

/** Translates keys from `row` on, and returns the first row whose key is not known. */
function translate(keys: Int32Array, known: Int32Array, codes: Int32Array, row: number): number {
  for (; row < keys.length; row++) {
    const key = keys[row];
    if (key >= 0 && known[key] === 0) break;
    codes[row] = key < 0 ? -1 : known[key] - 1;
  }
  return row;
}

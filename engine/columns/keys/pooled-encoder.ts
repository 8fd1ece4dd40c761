import type { Column, PooledColumn } from "../column.js";
import { grow } from "../grow.js";
import { Interner } from "../interner.js";
import type { Pool } from "../pool.js";
import type { KeyEncoder } from "./encoder.js";

/** String and binary keys. A pool entry is hashed once, however many rows and batches use it. */
export class PooledEncoder implements KeyEncoder {
  private readonly interner = new Interner();
  private nullId = -1;
  /** For each pool, the id plus one of each code that has been found so far. */
  private readonly known = new WeakMap<Pool, Int32Array>();

  get size(): number {
    return this.interner.pool.size + (this.nullId < 0 ? 0 : 1);
  }

  get byteSize(): number {
    return this.interner.byteSize;
  }

  encode(column: Column, insert: boolean): Int32Array {
    const { codes, pool, valid } = column as PooledColumn;
    const known = grow(this.known.get(pool) ?? new Int32Array(0), pool.size);
    this.known.set(pool, known);
    const ids = new Int32Array(codes.length);
    for (let i = 0; i < ids.length; i++) {
      if (valid === null || valid[i]) {
        const code = codes[i];
        ids[i] = (known[code] ||= this.entryId(pool, code, insert) + 1) - 1;
      } else {
        if (insert && this.nullId < 0) this.nullId = this.size;
        ids[i] = this.nullId;
      }
    }
    return ids;
  }

  private entryId({ bytes, offsets }: Pool, code: number, insert: boolean): number {
    const id = this.interner.code(bytes, offsets[code], offsets[code + 1], insert);
    // Null took an id without an entry in the interner, which shifts the later ones.
    return this.nullId >= 0 && id >= this.nullId ? id + 1 : id;
  }
}

import type { Column, PooledColumn, Validity } from "../column.js";
import type { Pool } from "../pool.js";
import { sequence } from "../validity.js";
import { DirectTable, maskKeys } from "./direct-table.js";
import type { KeyEncoder } from "./encoder.js";
import { StringCoder } from "./string-coder.js";

/** A pool this small may be numbered whole, though rows never use some of it. */
const SMALL_POOL = 256;

/** String and binary keys. While all come from one pool without duplicates, none is even read. */
export class PooledEncoder implements KeyEncoder {
  size = 0;
  private dictionary: Pool | undefined;
  private coder: StringCoder | undefined;
  /** By code in `dictionary`; or, once there is a coder, by its codes. */
  private table = new DirectTable();
  /** Whether every entry of `dictionary` has its own code as its id. */
  private isAligned = false;

  /** Unless `isOrdered`, ids need not be dense, nor in order of first appearance. */
  constructor(private readonly isOrdered = true) {}

  get byteSize(): number {
    const touched = Math.min(this.table.entries.byteLength, this.size * 64);
    return touched + (this.coder?.interner.byteSize ?? 0);
  }

  encode(column: Column, insert: boolean, room: Int32Array): Int32Array {
    const { codes, pool, valid } = column as PooledColumn;
    if (!this.isOrdered && insert && this.size === 0 && pool.distinct && pool.size <= SMALL_POOL) {
      const all = sequence(pool.size);
      this.encodeCodes(all, pool, null, true, all);
    }
    const isSettled = this.isAligned && pool === this.dictionary && pool.size === this.size;
    return isSettled && !valid ? codes : this.encodeCodes(codes, pool, valid, insert, room);
  }

  private encodeCodes(
    codes: Int32Array,
    pool: Pool,
    valid: Validity,
    insert: boolean,
    ids: Int32Array,
  ): Int32Array {
    const before = this.size;
    let keys = valid ? maskKeys(codes, valid, ids) : codes;
    if (this.coder || !pool.distinct || (this.dictionary ??= pool) !== pool) {
      this.coder ??= this.startCoder();
      keys = this.coder.recode(pool, keys, ids, insert);
    }
    this.table.reserve((this.coder?.interner.pool ?? pool).size);
    if (insert) this.size = this.table.assign(keys, ids, this.size);
    else this.table.lookUp(keys, ids);
    if (this.size > before)
      this.isAligned = !this.coder && this.size === pool.size && this.table.isIdentity(this.size);
    return ids;
  }

  /** Enters the strings that have ids into a coder, and keeps those ids. */
  private startCoder(): StringCoder {
    const coder = new StringCoder();
    const { dictionary, table } = this;
    if (!dictionary) return coder;
    this.table = new DirectTable();
    this.table.reserve(this.size);
    const { bytes, offsets } = dictionary;
    table.entries.forEach((entry, at) => {
      if (entry === 0) return;
      const code = at === 0 ? -1 : coder.interner.code(bytes, offsets[at - 1], offsets[at], true);
      this.table.entries[code + 1] = entry;
    });
    return coder;
  }
}

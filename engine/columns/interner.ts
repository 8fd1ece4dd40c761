import { compareBytes, Pool } from "./pool.js";
import { enlargeSlots, mix, prefetchSlots } from "./slots.js";

export function hashBytes(source: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ source[i], 0x01000193);
  return mix(hash);
}

/** Gives each distinct byte string one code in a pool, in order of first appearance. */
export class Interner {
  readonly pool = new Pool();
  private slots: Int32Array = new Int32Array(64);

  constructor() {
    this.pool.distinct = true;
  }

  get byteSize(): number {
    return this.pool.byteSize + this.slots.byteLength;
  }

  prefetch(hashes: Int32Array): void {
    prefetchSlots(hashes, this.slots);
  }

  /** The code of `source[start..end]`. A new one is added if `insert`, and is otherwise -1. */
  code(
    source: Uint8Array,
    start: number,
    end: number,
    insert: boolean,
    hash = hashBytes(source, start, end),
  ): number {
    const { slots, pool } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const code = slots[slot + 1] - 1;
      const { bytes, offsets } = pool;
      if (compareBytes(source, start, end, bytes, offsets[code], offsets[code + 1]) === 0) {
        return code;
      }
    }
    if (!insert) return -1;
    const code = pool.add(source, start, end);
    slots[slot] = hash;
    slots[slot + 1] = code + 1;
    if (pool.size * 4 > slots.length) this.slots = enlargeSlots(slots);
    return code;
  }
}

/**
 * Codes the strings of one source column, batch after batch. While they repeat, all batches share
 * one pool without duplicates, so later work is done once a distinct value. Once they prove mostly
 * unique, each batch gets a plain pool of its own, which keeps a streaming scan's memory bounded.
 */
export class PoolBuilder {
  private interner: Interner | undefined = new Interner();
  private plain = new Pool();
  private seen = 0;

  add(source: Uint8Array, start: number, end: number): number {
    this.seen++;
    const { interner } = this;
    return interner ? interner.code(source, start, end, true) : this.plain.add(source, start, end);
  }

  /** Ends a batch: the pool for the codes given out since the last call. */
  flush(): Pool {
    const pool = this.interner?.pool ?? this.plain;
    const mostlyUnique = pool.size > 2 ** 18 && pool.size * 8 > this.seen * 7;
    if (mostlyUnique || pool.byteSize > 2 ** 25) this.interner = undefined;
    this.plain = new Pool();
    return pool;
  }
}

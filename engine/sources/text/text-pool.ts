import { mix } from "../../columns/interner.js";
import { compareBytes, Pool } from "../../columns/pool.js";

/** Strings of up to this many bytes are held in the table itself, as three words. */
const INLINE = 12;
const SLOT_WORDS = 4;
/** The low bytes of a word, by how many are wanted. */
const MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1, -1, -1, -1, -1);

/**
 * Codes one column's strings for the batches of a piece. It reads four bytes at a time, so the
 * source must go on for 12 bytes past any string. While strings repeat, the batches share one pool
 * without duplicates; once they prove mostly unique, looking them up is wasted, and they are copied.
 */
export class TextPool {
  private pool = new Pool();
  /** Three words of key, and then the code plus one, shifted over four bits of length. */
  private slots: Int32Array | null = new Int32Array(256 * SLOT_WORDS);
  private seen = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly view: DataView,
  ) {}

  add(start: number, end: number): number {
    const { slots, view, pool } = this;
    if (slots === null) return pool.add(this.bytes, start, end);
    const length = end - start;
    let a = 0;
    let b = 0;
    let c = 0;
    if (length > INLINE) {
      for (let at = start; at < end - 4; at += 4) {
        a = Math.imul(a ^ view.getInt32(at, true), 0x9e3779b1);
        a ^= a >>> 15;
      }
      b = view.getInt32(end - 4, true);
      c = length;
    } else {
      a = view.getInt32(start, true) & MASKS[length];
      if (length > 4) b = view.getInt32(start + 4, true) & MASKS[length - 4];
      if (length > 8) c = view.getInt32(start + 8, true) & MASKS[length - 8];
    }
    const tag = length > INLINE ? INLINE + 1 : length;
    const mask = slots.length - SLOT_WORDS;
    let slot = hash(a, b, c) & mask;
    for (let entry; (entry = slots[slot + 3]) !== 0; slot = (slot + SLOT_WORDS) & mask) {
      if (slots[slot] !== a || slots[slot + 1] !== b || slots[slot + 2] !== c) continue;
      const code = (entry >> 4) - 1;
      if ((entry & 15) === tag && (length <= INLINE || this.holds(code, start, end))) return code;
    }
    const code = pool.add(this.bytes, start, end);
    slots[slot] = a;
    slots[slot + 1] = b;
    slots[slot + 2] = c;
    slots[slot + 3] = ((code + 1) << 4) | tag;
    if (pool.size * SLOT_WORDS * 3 > slots.length) this.slots = enlarged(slots);
    return code;
  }

  /** Ends a batch of `rows` strings, and gives the pool that its codes point at. */
  flush(rows: number): Pool {
    const { pool } = this;
    this.seen += rows;
    if (pool.size > 2048 && pool.size * 4 > this.seen * 3) this.slots = null;
    if (this.slots === null) this.pool = new Pool();
    return pool;
  }

  private holds(code: number, start: number, end: number): boolean {
    const { bytes, offsets } = this.pool;
    return compareBytes(this.bytes, start, end, bytes, offsets[code], offsets[code + 1]) === 0;
  }
}

function hash(a: number, b: number, c: number): number {
  return mix(a ^ Math.imul(b, 0x9e3779b1) ^ Math.imul(c, 0x7feb352d));
}

function enlarged(slots: Int32Array): Int32Array {
  const larger = new Int32Array(slots.length * 4);
  const mask = larger.length - SLOT_WORDS;
  for (let from = 0; from < slots.length; from += SLOT_WORDS) {
    if (slots[from + 3] === 0) continue;
    let to = hash(slots[from], slots[from + 1], slots[from + 2]) & mask;
    while (larger[to + 3] !== 0) to = (to + SLOT_WORDS) & mask;
    for (let k = 0; k < SLOT_WORDS; k++) larger[to + k] = slots[from + k];
  }
  return larger;
}

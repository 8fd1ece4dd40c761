import type { Validity } from "../column.js";
import { foldRows } from "../loops.js";
import { emptySlots, mix, PREFETCH_ROWS } from "../slots.js";

/** A slot is a key's two words, and then its id plus one. */
const SLOT = 3;
/** A table no larger than this stays in the cache. */
const CACHED_WORDS = 2 ** 18;

/** Numbers keys of two 32-bit words, and null, in order of first appearance, by open addressing. */
export class WordTable {
  private slots: Int32Array = new Int32Array(16 * SLOT);
  /** The number of keys, and then null's id plus one. */
  private readonly counts = new Int32Array(2);

  get byteSize(): number {
    return this.slots.byteLength;
  }

  /** Writes each key's id, and returns the number of keys. A new one is added if `insert`, and is otherwise -1. */
  encode(words: Int32Array, valid: Validity, ids: Int32Array, insert: boolean): number {
    const { counts } = this;
    for (let row = 0; row < ids.length;) {
      const { slots } = this;
      const end = Math.min(row + PREFETCH_ROWS, ids.length);
      if (slots.length > CACHED_WORDS)
        prefetch(end - row, 0, words.subarray(row * 2), slots, slots.length / SLOT - 1);
      row = probe(words, valid, slots, counts, ids.subarray(0, end), row, insert);
      if (row < end) this.slots = enlarged(slots);
    }
    return counts[0];
  }

  /** The keys in order of their ids, and the id of null or -1. */
  keys(): { words: Int32Array; nullId: number } {
    const { slots, counts } = this;
    const words = new Int32Array(counts[0] * 2);
    for (let at = 0; at < slots.length; at += SLOT) {
      if (slots[at + 2] === 0) continue;
      words[slots[at + 2] * 2 - 2] = slots[at];
      words[slots[at + 2] * 2 - 1] = slots[at + 1];
    }
    return { words, nullId: counts[1] - 1 };
  }
}

/** Goes on from `row`, and returns the row at which the table is too full for another key. */
function probe(
  words: Int32Array,
  valid: Validity,
  slots: Int32Array,
  counts: Int32Array,
  ids: Int32Array,
  row: number,
  insert: boolean,
): number {
  const mask = ((slots.length / SLOT) | 0) - 1;
  for (; row < ids.length; row++) {
    if (valid !== null && valid[row] === 0) {
      if (insert && counts[1] === 0) counts[1] = ++counts[0];
      ids[row] = counts[1] - 1;
      continue;
    }
    const at = slotOf(slots, mask, words[2 * row], words[2 * row + 1]);
    if (insert && slots[at + 2] === 0) {
      if (counts[0] > mask >> 1) break;
      slots[at] = words[2 * row];
      slots[at + 1] = words[2 * row + 1];
      slots[at + 2] = ++counts[0];
    }
    ids[row] = slots[at + 2] - 1;
  }
  return row;
}

function hashOf(low: number, high: number): number {
  return mix(low ^ Math.imul(high, 0x9e3779b1));
}

const prefetch = foldRows(
  (row, sum, words: Int32Array, slots: Int32Array, mask: number) =>
    sum ^ slots[(hashOf(words[2 * row], words[2 * row + 1]) & mask) * SLOT + 2],
);

/** Where the pair is, or else where it belongs. */
function slotOf(slots: Int32Array, mask: number, low: number, high: number): number {
  for (let slot = hashOf(low, high) & mask; ; slot = (slot + 1) & mask) {
    const at = slot * SLOT;
    if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
  }
}

function enlarged(slots: Int32Array): Int32Array {
  const larger = emptySlots(slots.length * (slots.length < 2 ** 18 ? 4 : 2));
  const mask = larger.length / SLOT - 1;
  for (let from = 0; from < slots.length; from += SLOT) {
    if (slots[from + 2] === 0) continue;
    const to = slotOf(larger, mask, slots[from], slots[from + 1]);
    for (let k = 0; k < SLOT; k++) larger[to + k] = slots[from + k];
  }
  return larger;
}

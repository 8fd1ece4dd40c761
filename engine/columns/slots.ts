import { foldRows } from "./loops.js";

// What the open-addressing tables share.

/** Spreads a hash's bits, so that its low ones can index a table. */
export function mix(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Written at once, since a fresh page that is first read and then written costs two faults. */
export function emptySlots(length: number): Int32Array {
  return new Int32Array(length).fill(0);
}

/**
 * Enlarges an open-addressing table whose slots are pairs of a hash and an id plus one.
 * Keeping the hash beside the id means that growing never touches the keys.
 */
export function enlargeSlots(slots: Int32Array, length = slots.length * 2): Int32Array {
  const larger = emptySlots(length);
  const mask = larger.length - 2;
  for (let from = 0; from < slots.length; from += 2) {
    if (slots[from + 1] === 0) continue;
    let to = (slots[from] << 1) & mask;
    while (larger[to + 1] !== 0) to = (to + 2) & mask;
    larger[to] = slots[from];
    larger[to + 1] = slots[from + 1];
  }
  return larger;
}

/** The slots of this many rows stay in the cache between their prefetch and their use. */
export const PREFETCH_ROWS = 1024;

/** Reads each hash's slot in such a table. With no branch to wait on, the processor fetches many at once. */
export function prefetchSlots(hashes: Int32Array, slots: Int32Array): void {
  readSlots(hashes.length, 0, hashes, slots, slots.length - 2);
}

const readSlots = foldRows(
  (row, sum, hashes: Int32Array, slots: Int32Array, mask: number) =>
    sum ^ slots[(hashes[row] << 1) & mask],
);

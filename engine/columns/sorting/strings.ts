import type { Pool } from "../pool.js";
import { radixSort, runEnd } from "./radix.js";

/** A key is a string's next three bytes, and then how many it has left, or this for more. */
const MORE = 4;

/** The dense rank in byte order of each of a pool's `entries`, by code. Overwrites `entries`. */
export function rankStrings({ bytes, offsets, size }: Pool, entries: Int32Array): Int32Array {
  const keys = new Int32Array(entries.length);
  const differs = new Uint8Array(entries.length);
  // A stack of ranges that agree up to some depth, since recursion could go as deep as a string.
  const ranges = [0, entries.length, 0];
  while (ranges.length > 0) {
    const depth = ranges.pop() as number;
    const end = ranges.pop() as number;
    const start = ranges.pop() as number;
    readKeys(bytes, offsets, entries, keys, start, end, depth);
    radixSort(keys, entries, start, end);
    for (let from = start, to; from < end; from = to) {
      to = runEnd(keys, from, end);
      if (from > start) differs[from] = 1;
      if (to - from > 1 && (keys[from] & 0xff) === MORE) ranges.push(from, to, depth + 3);
    }
  }
  const ranks = new Int32Array(size);
  for (let i = 0, rank = 0; i < entries.length; i++) ranks[entries[i]] = rank += differs[i];
  return ranks;
}

function readKeys(
  bytes: Uint8Array,
  offsets: Int32Array,
  entries: Int32Array,
  keys: Int32Array,
  start: number,
  end: number,
  depth: number,
): void {
  for (let i = start; i < end; i++) {
    const at = offsets[entries[i]] + depth;
    const left = Math.min(offsets[entries[i] + 1] - at, MORE);
    let key = left;
    for (let k = 0; k < 3 && k < left; k++) key |= bytes[at + k] << (24 - 8 * k);
    keys[i] = key;
  }
}

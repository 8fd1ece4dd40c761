import { grow } from "../grow.js";

// Here and in the other hot loops, a function takes only typed arrays and numbers. V8 drops code
// that has touched a query's own objects when they are collected, and the next query starts cold.

/** Numbers small keys, from -1 up, in order of first appearance, by indexing an array with them. */
export class DirectTable {
  /** For key `k`, its id plus one at `k + 1`; zero means absent. */
  entries: Int32Array = new Int32Array(1);

  /** Makes room for the keys below `limit`. */
  reserve(limit: number): void {
    this.entries = grow(this.entries, limit + 1);
  }

  /** Writes each key's id, giving new keys ids from `size` up, and returns the new size. */
  assign(keys: Int32Array, ids: Int32Array, size: number): number {
    return assign(this.entries, keys, ids, size);
  }

  /** Writes each key's id, or -1. A key need not have been reserved. */
  lookUp(keys: Int32Array, ids: Int32Array): void {
    lookUp(this.entries, keys, ids);
  }

  /** The keys in order of their ids. */
  keys(size: number): Int32Array {
    return keysById(this.entries, size);
  }

  /** The least and the greatest key, -1 aside; infinite the wrong way round if there is none. */
  range(): [number, number] {
    const { entries } = this;
    let [low, high] = [1, entries.length - 1];
    while (low <= high && entries[low] === 0) low++;
    while (low <= high && entries[high] === 0) high--;
    return low <= high ? [low - 1, high - 1] : [Infinity, -Infinity];
  }
}

function assign(entries: Int32Array, keys: Int32Array, ids: Int32Array, size: number): number {
  for (let i = 0; i < keys.length; i++) {
    const at = keys[i] + 1;
    let entry = entries[at];
    if (entry === 0) entries[at] = entry = ++size;
    ids[i] = entry - 1;
  }
  return size;
}

function lookUp(entries: Int32Array, keys: Int32Array, ids: Int32Array): void {
  for (let i = 0; i < keys.length; i++) {
    const at = keys[i] + 1;
    ids[i] = at < entries.length ? entries[at] - 1 : -1;
  }
}

function keysById(entries: Int32Array, size: number): Int32Array {
  const keys = new Int32Array(size);
  for (let at = 0; at < entries.length; at++) if (entries[at] !== 0) keys[entries[at] - 1] = at - 1;
  return keys;
}

/** Writes the keys with -1 for each null. */
export function maskKeys(keys: Int32Array, valid: Uint8Array, masked: Int32Array): Int32Array {
  for (let i = 0; i < keys.length; i++) masked[i] = keys[i] | (valid[i] - 1);
  return masked;
}

import { grow } from "../grow.js";
import { eachRow, foldRows } from "../loops.js";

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
    return assign(keys.length, size, this.entries, keys, ids);
  }

  /** Writes each key's id, or -1. A key need not have been reserved. */
  lookUp(keys: Int32Array, ids: Int32Array): void {
    lookUp(keys.length, this.entries, keys, ids);
  }

  /**
   * Like `assign`, for keys that are `base` less than some whole numbers. It stops at a value that has no
   * reserved key, and then returns the complement of the size.
   */
  assignValues(values: Float64Array, base: number, ids: Int32Array, size: number): number {
    return assignValues(values.length, size, this.entries.subarray(1), values, base, ids);
  }

  /** Like `lookUp`, for keys that are `base` less than some whole numbers. */
  lookUpValues(values: Float64Array, base: number, ids: Int32Array): void {
    lookUpValues(values.length, this.entries.subarray(1), values, base, ids);
  }

  /** Whether the keys below `size` are their own ids. */
  isIdentity(size: number): boolean {
    return this.entries.subarray(1, size + 1).every((entry, key) => entry === key + 1);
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

const assign = foldRows((row, size, entries: Int32Array, keys: Int32Array, ids: Int32Array) => {
  const at = keys[row] + 1;
  let entry = entries[at];
  if (entry === 0) entries[at] = entry = ++size;
  ids[row] = entry - 1;
  return size;
});

const lookUp = eachRow((row, entries: Int32Array, keys: Int32Array, ids: Int32Array) => {
  const at = keys[row] + 1;
  ids[row] = at < entries.length ? entries[at] - 1 : -1;
});

const assignValues = foldRows(
  (row, size, entries: Int32Array, values: Float64Array, base: number, ids: Int32Array) => {
    const gap = values[row] - base;
    const key = gap | 0;
    if (key !== gap || key >>> 0 >= entries.length || size < 0) return size < 0 ? size : ~size;
    ids[row] = (entries[key] ||= ++size) - 1;
    return size;
  },
);

const lookUpValues = eachRow(
  (row, entries: Int32Array, values: Float64Array, base: number, ids: Int32Array) => {
    const gap = values[row] - base;
    const key = gap | 0;
    ids[row] = key === gap && key >>> 0 < entries.length ? entries[key] - 1 : -1;
  },
);

function keysById(entries: Int32Array, size: number): Int32Array {
  const keys = new Int32Array(size);
  for (let at = 0; at < entries.length; at++) if (entries[at] !== 0) keys[entries[at] - 1] = at - 1;
  return keys;
}

/** Writes the keys with -1 for each null. */
export function maskKeys(keys: Int32Array, valid: Uint8Array, masked: Int32Array): Int32Array {
  mask(keys.length, keys, valid, masked);
  return masked;
}

const mask = eachRow((row, keys: Int32Array, valid: Uint8Array, masked: Int32Array) => {
  masked[row] = keys[row] | (valid[row] - 1);
});

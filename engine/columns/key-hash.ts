import type { BigColumn, Column, NumberColumn, PooledColumn } from "./column.js";
import { hashRows } from "./hash.js";
import { wordsOf } from "./keys/number-words.js";
import { eachRow } from "./loops.js";
import type { Pool } from "./pool.js";
import { mix } from "./slots.js";
import { isWide, lowWords } from "./wide.js";

const NULL_HASH = 0x5bd1e995;

/**
 * A 32-bit hash of each row's keys, for partitions and join tables. Rows that `RowEncoder` finds
 * equal hash alike, in any layout and on any thread.
 */
export function hashKeys(keys: readonly Column[], length: number, seed = 0): Int32Array {
  const hashes = new Int32Array(length).fill(mix(seed + 1));
  for (const key of keys) {
    const before = key.valid && hashes.slice();
    stirIn(key, hashes);
    if (before) stirNulls(length, key.valid as Uint8Array, before, hashes);
  }
  finish(length, hashes);
  return hashes;
}

function stirIn(key: Column, hashes: Int32Array): void {
  const { length } = key;
  if (key.layout === "pooled") return stirStrings(key, hashes);
  if (key.layout === "number" && key.type.kind !== "float")
    return stirWhole(length, key.values, hashes);
  if (key.layout === "number" || key.layout === "big") return stirWords(length, low64(key), hashes);
  stirWords(length, hashRows(key), hashes);
}

function low64(key: NumberColumn | BigColumn): Int32Array {
  return isWide(key.values) ? lowWords(key.values) : wordsOf(key);
}

function stir(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

const stirWhole = eachRow((row, values: Float64Array, hashes: Int32Array) => {
  const value = values[row];
  hashes[row] = stir(stir(hashes[row], value | 0), Math.floor(value * 2 ** -32) | 0);
});

const stirWords = eachRow((row, words: Int32Array, hashes: Int32Array) => {
  hashes[row] = stir(stir(hashes[row], words[row << 1]), words[(row << 1) + 1]);
});

const stirNulls = eachRow((row, valid: Uint8Array, before: Int32Array, hashes: Int32Array) => {
  if (valid[row] === 0) hashes[row] = stir(before[row], NULL_HASH);
});

const stirEntries = eachRow((row, codes: Int32Array, entries: Int32Array, hashes: Int32Array) => {
  hashes[row] = stir(hashes[row], entries[codes[row]]);
});

const finish = eachRow((row, hashes: Int32Array) => (hashes[row] = mix(hashes[row])));

/** For each pool: how many rows have used it, and once that is as many as its entries, their hashes. */
const dictionaries = new WeakMap<Pool, { uses: number; hashes: Int32Array }>();

function stirStrings({ codes, pool, length }: PooledColumn, hashes: Int32Array): void {
  const { bytes, offsets, size } = pool;
  if (size === 0) return;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const known = dictionaries.get(pool) ?? { uses: 0, hashes: new Int32Array(0) };
  dictionaries.set(pool, known);
  if (known.hashes.length < size && (known.uses += length) > size) {
    known.uses = 0;
    known.hashes = new Int32Array(size);
    hashEntries(view, offsets, known.hashes);
  }
  if (known.hashes.length >= size) stirEntries(length, codes, known.hashes, hashes);
  else stirTexts(view, offsets, codes, hashes);
}

function hashEntries(view: DataView, offsets: Int32Array, hashes: Int32Array): void {
  for (let code = 0; code < hashes.length; code++)
    hashes[code] = hashText(view, offsets[code], offsets[code + 1]);
}

function stirTexts(
  view: DataView,
  offsets: Int32Array,
  codes: Int32Array,
  hashes: Int32Array,
): void {
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    hashes[row] = stir(hashes[row], hashText(view, offsets[code], offsets[code + 1]));
  }
}

/** Four bytes a step. The last step overlaps the one before it. */
export function hashText(view: DataView, start: number, end: number): number {
  let hash = (end - start) | 0;
  if (hash < 4) {
    for (let at = start; at < end; at++) hash = (hash << 8) | view.getUint8(at);
    return stir(0, hash);
  }
  for (let at = start; at < end - 4; at += 4) hash = stir(hash, view.getInt32(at, true));
  return stir(hash, view.getInt32(end - 4, true));
}

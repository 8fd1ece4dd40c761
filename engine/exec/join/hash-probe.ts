import {
  type Column,
  type NumberColumn,
  pooledColumn,
  type PooledColumn,
} from "../../columns/column.js";
import { equalKeysAt } from "../../columns/equal-keys.js";
import { hashKeys } from "../../columns/key-hash.js";
import { maskKeys } from "../../columns/keys/direct-table.js";
import { eachRow, foldRows } from "../../columns/loops.js";
import type { Pool } from "../../columns/pool.js";
import { mix, PREFETCH_ROWS, prefetchSlots } from "../../columns/slots.js";
import { take, takeInts } from "../../columns/take.js";
import { rowsWhere, sequence } from "../../columns/validity.js";
import { type HashIndex, matchable } from "./hash-index.js";
import { type KeyPacking, packKeys } from "./key-packing.js";

/** A table no larger than this stays in the cache. */
const CACHED_SLOTS = 2 ** 17;

/** Gives, in a new array, each row's first build row with equal keys, or -1. */
export function hashLookUp(index: HashIndex): (keys: readonly Column[]) => Int32Array {
  const dictionaries = new WeakMap<Pool, { uses: number; rows?: Int32Array }>();
  return (keys) => {
    const [key] = keys;
    if (index.present) return lookUpPresent(index, index.present, keys);
    if (keys.length > 1 || key.layout !== "pooled" || (key.valid && index.nullsEqual[0]))
      return lookUp(index, keys);
    // Once a pool has been used more often than it has strings, each of them is looked up once.
    const known = dictionaries.get(key.pool) ?? { uses: 0 };
    dictionaries.set(key.pool, known);
    const { size } = key.pool;
    if (known.rows?.length !== size) {
      if ((known.uses += key.length) <= size * 2 || size === 0) return lookUp(index, keys);
      Object.assign(known, { uses: 0, rows: lookUp(index, [entriesOf(key)]) });
    }
    const rows = takeInts(known.rows as Int32Array, key.codes);
    return key.valid ? maskKeys(rows, key.valid, rows) : rows;
  };
}

function entriesOf({ type, pool }: PooledColumn): Column {
  return pooledColumn(type, sequence(pool.size), pool);
}

/** Looks up only the rows that the bitmap lets through, unless that is most of them. */
function lookUpPresent(index: HashIndex, present: Int32Array, keys: readonly Column[]): Int32Array {
  const packing = index.packing as KeyPacking;
  const [key] = keys;
  const rows = new Int32Array(key.length);
  const count =
    keys.length === 1 && key.layout === "number" && !key.valid
      ? listPresentValues(rows.length, 0, key.values, packing.lows[0], present, rows)
      : listPresentCodes(rows.length, 0, packKeys(keys, packing, rows), present);
  if (count * 2 > rows.length) return lookUp(index, keys);
  const hits = rows.slice(0, count);
  const found = lookUp(
    index,
    keys.map((each) => take(each, hits)),
  );
  place(count, hits, found, rows.fill(-1));
  return rows;
}

/** It may list too many: a value past 32 bits wraps. */
const listPresentValues = foldRows(
  (row, count, values: Float64Array, low: number, present: Int32Array, rows: Int32Array) => {
    const code = (values[row] - low) | 0;
    if (code >>> 5 >= present.length) return count;
    rows[count] = row;
    return count + ((present[code >>> 5] >>> code) & 1);
  },
);

/** In place: the codes become the list. */
const listPresentCodes = foldRows((row, count, codes: Int32Array, present: Int32Array) => {
  const code = codes[row];
  if (code < 0) return count;
  codes[count] = row;
  return count + ((present[code >>> 5] >>> code) & 1);
});

const place = eachRow(
  (i, at: Int32Array, found: Int32Array, rows: Int32Array) => (rows[at[i]] = found[i]),
);

function lookUp(index: HashIndex, keys: readonly Column[]): Int32Array {
  const { packing, slots } = index;
  const [{ length, layout, valid }] = keys;
  const rows = new Int32Array(length);
  if (packing && index.isDirect) {
    if (keys.length === 1 && layout === "number" && !valid)
      findValues(length, (keys[0] as NumberColumn).values, packing.lows[0], slots, rows);
    else findCodes(length, packKeys(keys, packing, rows), slots);
    return rows;
  }
  const hashes = packing ? new Int32Array(length) : hashKeys(keys, length);
  if (packing) hashCodes(length, packKeys(keys, packing, rows), hashes);
  else {
    const usable = matchable(index, keys);
    if (usable) maskKeys(rows, usable, rows);
  }
  const mask = slots.length / index.regions - 2;
  for (let start = 0; start < length; start += PREFETCH_ROWS) {
    const some = hashes.subarray(start, start + PREFETCH_ROWS);
    if (slots.length > CACHED_SLOTS) prefetchSlots(some, slots);
    findHashes(some, slots, mask, rows.subarray(start));
  }
  if (!packing) verify(index, keys, hashes, rows);
  return rows;
}

const findValues = eachRow(
  (row, values: Float64Array, low: number, slots: Int32Array, rows: Int32Array) => {
    const gap = values[row] - low;
    const code = gap | 0;
    rows[row] = code === gap && code >>> 0 < slots.length ? slots[code] - 1 : -1;
  },
);

const findCodes = eachRow((row, codes: Int32Array, slots: Int32Array) => {
  if (codes[row] >= 0) codes[row] = slots[codes[row]] - 1;
});

const hashCodes = eachRow(
  (row, codes: Int32Array, hashes: Int32Array) => (hashes[row] = mix(codes[row])),
);

/** Leaves alone the rows that are negative already. */
function findHashes(hashes: Int32Array, slots: Int32Array, mask: number, rows: Int32Array): void {
  const all = slots.length - 2;
  for (let row = 0; row < hashes.length; row++) {
    if (rows[row] < 0) continue;
    const hash = hashes[row];
    let slot = (hash << 1) & all;
    while (slots[slot] !== hash && slots[slot + 1] !== 0)
      slot = (slot & ~mask) | ((slot + 2) & mask);
    rows[row] = slots[slot + 1] - 1;
  }
}

/** Equal hashes nearly always mean equal keys. For the rows where they do not, this goes on to the next slot. */
function verify(
  { keys: held, slots, regions }: HashIndex,
  keys: readonly Column[],
  hashes: Int32Array,
  rows: Int32Array,
): void {
  const mask = slots.length / regions - 2;
  const step = (slot: number): number => (slot & ~mask) | ((slot + 2) & mask);
  for (let doubtful = matchedRows(rows); doubtful.length > 0;) {
    const equal = equalKeysAt(keys, doubtful, held, takeInts(rows, doubtful));
    doubtful = takeInts(doubtful, rowsWhere(equal, 0)).filter((row) => {
      let slot = (hashes[row] << 1) & (slots.length - 2);
      while (slots[slot + 1] !== rows[row] + 1) slot = step(slot);
      do slot = step(slot);
      while (slots[slot] !== hashes[row] && slots[slot + 1] !== 0);
      return (rows[row] = slots[slot + 1] - 1) >= 0;
    });
  }
}

/** The positions that are not -1. */
export function matchedRows(matches: Int32Array): Int32Array {
  const rows = new Int32Array(matches.length);
  return rows.subarray(0, listMatched(matches.length, 0, matches, rows));
}

const listMatched = foldRows((row, count, matches: Int32Array, rows: Int32Array) => {
  rows[count] = row;
  return count + (~matches[row] >>> 31);
});

import type { Allocate } from "../../columns/allocation.js";
import type { Column } from "../../columns/column.js";
import { equalKeysAt } from "../../columns/equal-keys.js";
import { hashKeys } from "../../columns/key-hash.js";
import { eachRow, foldRows } from "../../columns/loops.js";
import { mix } from "../../columns/slots.js";
import { slice, takeInts } from "../../columns/take.js";
import { allValid, rowsWhere } from "../../columns/validity.js";
import { choosePacking, type KeyPacking, packKeys } from "./key-packing.js";
import type { Chains } from "./matcher.js";

/**
 * Finds the first build row that has some keys. It is flat arrays, so threads build it together and
 * then all read it. Packed keys in a narrow range index `slots` directly. All others go through open
 * addressing, where a slot is a hash and a row plus one.
 */
export interface HashIndex {
  readonly keys: readonly Column[];
  readonly nullsEqual: readonly boolean[];
  readonly packing: KeyPacking | null;
  readonly isDirect: boolean;
  readonly slots: Int32Array;
  /** For sparse packed keys, a bit for each code. It stays in the cache, and settles most misses. */
  readonly present: Int32Array | null;
  /** The slots are in this many regions, and a search stays within one, so that each is built apart. */
  readonly regions: number;
  readonly chains: Int32Array;
  /** Each row's code or hash, and whether it can match at all. Only for building. */
  readonly codes: Int32Array;
  readonly usable: Uint8Array;
}

/** A range this narrow always indexes an array. A wider one must be used enough to pay for its pages. */
const FREE_SPAN = 2 ** 14;
const SPAN_A_BUILD_ROW = 8;
const SPAN_A_PROBE_ROW = 2;
const MAX_SPARSE_SPAN = 2 ** 24;
/** A bitmap is kept for keys that use at most one code in this many. */
const CODES_A_PRESENT_KEY = 8;
const MAX_BITMAP_SPAN = 2 ** 25;

export interface IndexOptions {
  readonly nullsEqual: readonly boolean[];
  readonly probeRows: number;
  readonly maxSparseBytes: number;
  readonly regions: number;
  readonly allocate: Allocate;
  /** Told the size before anything is allocated. */
  reserve(bytes: number): void;
}

/** An empty index. Call `encodeRows` for all rows, and then `fillRegion` for all regions. */
export function newHashIndex(keys: readonly Column[], options: IndexOptions): HashIndex {
  const { nullsEqual, regions, allocate } = options;
  const { length } = keys[0];
  const packing = choosePacking(keys, nullsEqual);
  const sparse = Math.min(
    Math.max(FREE_SPAN, options.probeRows * SPAN_A_PROBE_ROW),
    MAX_SPARSE_SPAN,
    options.maxSparseBytes / 4,
  );
  const isDirect = packing !== null && packing.size <= Math.max(length * SPAN_A_BUILD_ROW, sparse);
  const size = isDirect ? packing.size : 2 * 2 ** Math.ceil(Math.log2(Math.max(length * 1.75, 8)));
  const span = packing?.size ?? 0;
  const hasBitmap =
    span >= Math.max(length * CODES_A_PRESENT_KEY, FREE_SPAN) &&
    span <= Math.min(MAX_BITMAP_SPAN, options.maxSparseBytes);
  const words = hasBitmap ? Math.ceil(span / 32) : 0;
  options.reserve((size + words) * 4 + length * 9);
  const [slots, chains, codes] = [size, length, length].map((count) => allocate(Int32Array, count));
  return {
    keys,
    nullsEqual,
    packing,
    isDirect,
    slots,
    present: hasBitmap ? allocate(Int32Array, words) : null,
    regions,
    chains,
    codes,
    usable: allocate(Uint8Array, length),
  };
}

export function encodeRows(index: HashIndex, start: number, end: number): void {
  const keys = index.keys.map((key) => slice(key, start, end));
  const [codes, usable] = [index.codes.subarray(start, end), index.usable.subarray(start, end)];
  if (index.packing) packKeys(keys, index.packing, codes);
  if (index.present) markPresent(codes.length, codes, index.present);
  if (index.isDirect) return;
  if (index.packing) return hashCodes(codes.length, codes, usable);
  const valid = matchable(index, keys);
  codes.set(hashKeys(keys, codes.length));
  usable.set(valid ?? new Uint8Array(codes.length).fill(1));
}

const markPresent = eachRow((row, codes: Int32Array, present: Int32Array) => {
  if (codes[row] >= 0) Atomics.or(present, codes[row] >> 5, 1 << codes[row]);
});

/** `mix` gives no two codes the same hash, so packed keys need no comparing. */
const hashCodes = eachRow((row, codes: Int32Array, usable: Uint8Array) => {
  usable[row] = ~codes[row] >>> 31;
  codes[row] = mix(codes[row]);
});

export function matchable({ nullsEqual }: HashIndex, keys: readonly Column[]): Uint8Array | null {
  return allValid(keys.filter((_, k) => !nullsEqual[k]));
}

/** Enters the rows that belong to one region, and counts those whose keys an earlier row has too. */
export function fillRegion(index: HashIndex, region: number): number {
  const { slots, chains, codes, usable, regions } = index;
  if (index.isDirect) {
    const [low, high] = [region, region + 1].map((at) => Math.floor((slots.length * at) / regions));
    return insertDirect(codes.length, 0, codes, codes.length - 1, low, high - low, slots, chains);
  }
  const size = slots.length / regions;
  const repeats = insertHashed(codes, usable, slots, region * size, size - 2, chains);
  return index.packing || repeats === 0
    ? repeats
    : repeats - separateCollisions(index, region * size, size - 2, repeats);
}

/** Backwards, so that each chain ascends. */
const insertDirect = foldRows(
  (
    turn,
    repeats,
    codes: Int32Array,
    last: number,
    low: number,
    span: number,
    slots: Int32Array,
    chains: Int32Array,
  ) => {
    const row = last - turn;
    const code = codes[row];
    if ((code - low) >>> 0 >= span) return repeats;
    const next = slots[code];
    slots[code] = row + 1;
    if (next === 0) return repeats;
    chains[row] = next;
    return repeats + 1;
  },
);

function insertHashed(
  hashes: Int32Array,
  usable: Uint8Array,
  slots: Int32Array,
  base: number,
  mask: number,
  chains: Int32Array,
): number {
  const all = slots.length - 2;
  let repeats = 0;
  for (let row = hashes.length - 1; row >= 0; row--) {
    const hash = hashes[row];
    let slot = (hash << 1) & all;
    if ((slot & ~mask) !== base || usable[row] === 0) continue;
    while (slots[slot + 1] !== 0 && slots[slot] !== hash) slot = base | ((slot + 2) & mask);
    if (slots[slot + 1] !== 0) {
      chains[row] = slots[slot + 1];
      repeats++;
    }
    slots[slot] = hash;
    slots[slot + 1] = row + 1;
  }
  return repeats;
}

/** Chains are made by hash alone. This gives each different key in one a slot of its own, and counts the new slots. */
function separateCollisions(
  { keys, codes, chains, slots }: HashIndex,
  base: number,
  mask: number,
  links: number,
): number {
  const rows = new Int32Array(links);
  listLinked(codes.length, 0, codes, chains, (slots.length - 2) & ~mask, base, rows);
  const mixed = new Set<number>();
  for (let start = 0; start < links; start += COMPARED_ROWS) {
    const some = rows.subarray(start, start + COMPARED_ROWS);
    const equal = equalKeysAt(
      keys,
      some,
      keys,
      takeInts(chains, some).map((next) => next - 1),
    );
    for (const at of rowsWhere(equal, 0)) mixed.add(codes[some[at]]);
  }
  let added = 0;
  for (const hash of mixed) {
    let slot = (hash << 1) & (slots.length - 2);
    while (slots[slot] !== hash || slots[slot + 1] === 0) slot = base | ((slot + 2) & mask);
    const chained: number[] = [];
    for (let next = slots[slot + 1]; next !== 0; next = chains[next - 1]) chained.push(next - 1);
    for (let left = Int32Array.from(chained); ; added++) {
      const equal = equalKeysAt(keys, left, keys, new Int32Array(left.length).fill(left[0]));
      const own = takeInts(left, rowsWhere(equal));
      own.forEach((row, k) => (chains[row] = k + 1 < own.length ? own[k + 1] + 1 : 0));
      [slots[slot], slots[slot + 1]] = [hash, own[0] + 1];
      if ((left = takeInts(left, rowsWhere(equal, 0)) as typeof left).length === 0) break;
      while (slots[slot + 1] !== 0) slot = base | ((slot + 2) & mask);
    }
  }
  return added;
}

const COMPARED_ROWS = 2 ** 14;

const listLinked = foldRows(
  (
    row,
    count,
    hashes: Int32Array,
    chains: Int32Array,
    regionBits: number,
    base: number,
    rows: Int32Array,
  ) => {
    if (((hashes[row] << 1) & regionBits) !== base || chains[row] === 0) return count;
    rows[count] = row;
    return count + 1;
  },
);

/** The index without what only building needs. `repeats` is the sum of what `fillRegion` gave. */
export function finished(index: HashIndex, repeats: number): { index: HashIndex; chains: Chains } {
  const none = { codes: new Int32Array(0), usable: new Uint8Array(0), chains: new Int32Array(0) };
  return { index: { ...index, ...none }, chains: repeats > 0 ? index.chains : null };
}

import { quoted, starts, stops, values } from "./csv-layout";
import { byteAt, copyOver, get, put } from "./memory";

// Both functions turn the selected column into a pool, its `bytes` and `offsets`, and give the pool's
// size. They leave each row's code in `values`, and turn `quoted` into a mask of the rows that are
// not null: those that have text, or quotes.

/** A slot is a key of eight bytes, a length, and a code plus one. */
const SLOT_BYTES: u32 = 16;
/** If nearly all of this many rows differ, looking the rest up is wasted. */
const TRIAL_ROWS: u32 = 4096;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

export function copyStrings(length: u32, bytes: u32, offsets: u32): i32 {
  let size: u32 = 0;
  put(offsets, 0, 0);
  for (let row: u32 = 0; row < length; row++) {
    const count = get(stops, row) - get(starts, row);
    copyOver(bytes + size, get(starts, row), count);
    put(offsets, row + 1, (size += count));
    put(values, row, row);
    markPresent(row, count);
  }
  return length;
}

/**
 * Gives equal strings one code, through a table of 2^`tableBits` slots. The result is -1 if the table
 * is too small, and -2 if the strings are mostly unique.
 */
export function internStrings(
  length: u32,
  bytes: u32,
  offsets: u32,
  table: u32,
  tableBits: u32,
): i32 {
  const mask = (SLOT_BYTES << tableBits) - 1;
  memory.fill(table, 0, mask + 1);
  put(offsets, 0, 0);
  let size: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const start = get(starts, row);
    const count = get(stops, row) - start;
    // A short string is its own key, so it need not be compared.
    const key = count <= 8 ? leading(start, count) : digest(start, count);
    let slot = <u32>((key * MULTIPLIER) >> (64 - tableBits)) * SLOT_BYTES;
    let code: u32;
    while ((code = load<u32>(table + slot, 12)) != 0) {
      const isAlike = load<u64>(table + slot) == key && load<u32>(table + slot, 8) == count;
      if (isAlike && (count <= 8 || equal(start, bytes + get(offsets, code - 1), count))) break;
      slot = (slot + SLOT_BYTES) & mask;
    }
    if (code == 0) {
      if (size * 4 >= (<u32>1) << tableBits) return -1;
      if (row >= TRIAL_ROWS && size * 10 > row * 9) return -2;
      const end = get(offsets, size);
      copyOver(bytes + end, start, count);
      put(offsets, (code = ++size), end + count);
      store<u64>(table + slot, key);
      store<u32>(table + slot, count, 8);
      store<u32>(table + slot, code, 12);
    }
    put(values, row, code - 1);
    markPresent(row, count);
  }
  return size;
}

function markPresent(row: u32, count: u32): void {
  store<u8>(quoted + row, <u32>((byteAt(quoted + row) | count) != 0));
}

/** The first `count` bytes, at most eight, as one number. */
function leading(start: u32, count: u32): u64 {
  return count == 0 ? 0 : load<u64>(start) & (~(<u64>0) >> (64 - count * 8));
}

function digest(start: u32, count: u32): u64 {
  let hash = load<u64>(start + count - 8);
  for (let at: u32 = 0; at + 8 < count; at += 8)
    hash = rotl<u64>(hash * MULTIPLIER, 29) ^ load<u64>(start + at);
  return hash ^ (hash >> 32);
}

/** For more than eight bytes. */
function equal(a: u32, b: u32, count: u32): bool {
  for (let at: u32 = 0; at + 8 < count; at += 8)
    if (load<u64>(a + at) != load<u64>(b + at)) return false;
  return load<u64>(a + count - 8) == load<u64>(b + count - 8);
}

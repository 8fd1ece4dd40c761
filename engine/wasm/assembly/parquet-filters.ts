import { byteAt, get, put } from "./memory";
import { hashBytes, indexAt } from "./parquet-values";

// Each `keep` loop narrows a list of `count` rows in place, and returns how many are left. None has
// a branch on the outcome, which is often unpredictable.
//
// A set is a table of 2^`bits` bits, with one for the hash of each member. It lets a few others by.

/** Keeps the rows whose byte is `wanted`. */
export function keepFlagged(rows: u32, count: u32, flags: u32, wanted: u32): u32 {
  let to = rows;
  for (let i: u32 = 0; i < count; i++) {
    const row = get(rows, i);
    store<u32>(to, row);
    to += (byteAt(flags + row) ^ wanted ^ 1) << 2;
  }
  return (to - rows) >> 2;
}

/** Keeps the rows whose dictionary entry has a verdict of 1. */
export function keepCoded(rows: u32, count: u32, codes: u32, verdicts: u32): u32 {
  let to = rows;
  for (let i: u32 = 0; i < count; i++) {
    const row = get(rows, i);
    store<u32>(to, row);
    to += byteAt(verdicts + get(codes, row)) << 2;
  }
  return (to - rows) >> 2;
}

/** Sets the bytes of the listed rows to 1, and the rest of `size` to 0. */
export function flagRows(rows: u32, count: u32, flags: u32, size: u32): void {
  memory.fill(flags, 0, size);
  for (let i: u32 = 0; i < count; i++) store<u8>(flags + get(rows, i), 1);
}

/** There is a double for each listed row. NaN always stays. A `set` of 0 has every number. */
export function keepNumbers(
  rows: u32,
  count: u32,
  doubles: u32,
  least: f64,
  greatest: f64,
  except: f64,
  set: u32,
  bits: u32,
): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(doubles + (i << 3));
    let passes =
      ((<u32>(value < least)) | (<u32>(value > greatest)) | (<u32>(value == except))) ^ 1;
    if (set) passes &= has(set, bits, hashNumber(value));
    put(rows, kept, get(rows, i));
    kept += passes;
  }
  return kept;
}

/** `outcomes` has a bit for each that passes: 1 if a string is less than the operand, 2 if equal, 4 if greater. */
export function keepStrings(
  rows: u32,
  count: u32,
  strings: u32,
  indexes: u32,
  operand: u32,
  operandLength: u32,
  outcomes: u32,
): u32 {
  const isEquality = outcomes == 2 || outcomes == 5;
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = get(rows, i);
    const at = get(strings, indexAt(indexes, row));
    const length = load<u32>(at);
    const order =
      isEquality && length != operandLength ? 1 : compare(at + 4, length, operand, operandLength);
    put(rows, kept, row);
    kept += (outcomes >> (order + 1)) & 1;
  }
  return kept;
}

export function keepListedStrings(
  rows: u32,
  count: u32,
  strings: u32,
  indexes: u32,
  set: u32,
  bits: u32,
): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = get(rows, i);
    const at = get(strings, indexAt(indexes, row));
    put(rows, kept, row);
    kept += has(set, bits, hashBytes(at + 4, load<u32>(at)));
  }
  return kept;
}

export function addNumber(set: u32, bits: u32, value: f64): void {
  add(set, bits, hashNumber(value));
}

export function addString(set: u32, bits: u32, at: u32, length: u32): void {
  add(set, bits, hashBytes(at, length));
}

function add(set: u32, bits: u32, hash: u64): void {
  const bit = <u32>(hash >> (64 - bits));
  put(set, bit >> 5, get(set, bit >> 5) | (1 << bit));
}

function has(set: u32, bits: u32, hash: u64): u32 {
  const bit = <u32>(hash >> (64 - bits));
  return (get(set, bit >> 5) >> bit) & 1;
}

/** Adding 0 turns -0 into 0. */
export function hashNumber(value: f64): u64 {
  const word = reinterpret<u64>(value + 0);
  return (word ^ (word >> 32)) * 0x9e3779b97f4a7c15;
}

/** -1, 0 or 1. Reads up to 16 bytes past either end. */
export function compare(a: u32, aLength: u32, b: u32, bLength: u32): i32 {
  const shared = min(aLength, bLength);
  for (let done: u32 = 0; done < shared; done += 16) {
    const differs = i8x16.bitmask(i8x16.ne(v128.load(a + done), v128.load(b + done)));
    if (!differs) continue;
    const at = done + <u32>ctz(differs);
    if (at >= shared) break;
    return byteAt(a + at) < byteAt(b + at) ? -1 : 1;
  }
  return <i32>(aLength > bLength) - <i32>(aLength < bLength);
}

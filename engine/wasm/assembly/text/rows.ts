// A kernel is a function of one row, and one of the `each` loops here applies it to a batch.
// Every argument has 8 bytes a row: a double, a 64-bit integer, or the addresses at which a string
// starts and ends. A null string starts at 0. ../../../text/run.ts lays all this out.

/** Four words an argument: where its slots are, 0 for a constant or else -1, and its `Storage`. */
let args: u32 = 0;
let argCount: u32 = 0;
/** A byte a row. Rows with 0 are skipped, and a kernel may change the 1 of the others. */
let states: u32 = 0;
let results: u32 = 0;
let output: u32 = 0;
let row: u32 = 0;

export const enum Storage {
  Double,
  Signed,
  Unsigned,
}

export function layOut(table: u32, count: u32, rowStates: u32, slots: u32, bytes: u32): void {
  args = table;
  argCount = count;
  states = rowStates;
  results = slots;
  output = bytes;
}

/** Fills a string argument's slots. Its pool's `offsets` begin with the entry `first`; a null's key is -1. */
export function locate(
  keys: u32,
  count: u32,
  first: u32,
  offsets: u32,
  text: u32,
  slots: u32,
): void {
  const shift = i32x4.splat(text - load<u32>(offsets));
  for (let i: u32 = 0; i < count; i++) {
    const key = load<i32>(keys + (i << 2));
    const entry = v128.load64_zero(offsets + (select<u32>(key - first, 0, key >= 0) << 2));
    const slot = i64x2.extract_lane(i32x4.add(entry, shift), 0);
    store<i64>(slots + (i << 3), slot & ~(<i64>(key >> 31)));
  }
}

function slotOf(arg: u32): u32 {
  const entry = args + (arg << 4);
  return load<u32>(entry) + ((row << 3) & load<u32>(entry, 4));
}

export function argumentCount(): u32 {
  return argCount;
}

export function isConstant(arg: u32): bool {
  return load<u32>(args + (arg << 4), 4) == 0;
}

export function slotsOf(arg: u32): u32 {
  return load<u32>(args + (arg << 4));
}

/** Where a kernel that does without `eachFlag` writes a byte a row. */
export function flags(): u32 {
  return results;
}

export function storageOf(arg: u32): Storage {
  return load<i32>(args + (arg << 4), 8);
}

export function startOf(arg: u32): u32 {
  return load<u32>(slotOf(arg));
}

export function endOf(arg: u32): u32 {
  return load<u32>(slotOf(arg), 4);
}

export function numberOf(arg: u32): f64 {
  if (storageOf(arg) == Storage.Double) return load<f64>(slotOf(arg));
  const bits = load<i64>(slotOf(arg));
  return storageOf(arg) == Storage.Signed ? <f64>bits : <f64>(<u64>bits);
}

export function wholeOf(arg: u32): i64 {
  return storageOf(arg) == Storage.Double ? <i64>load<f64>(slotOf(arg)) : load<i64>(slotOf(arg));
}

/** No string is longer, so any greater count means the same. */
export function clamped(count: f64): i32 {
  return count > 2147483647 ? 2147483647 : count < -2147483647 ? -2147483647 : <i32>count;
}

/** Makes this row's result null. Gives 0, for a kernel to return. */
export function reject(): u32 {
  store<u8>(states + row, 0);
  return 0;
}

/** Leaves this row to the caller, who computes it another way or raises its error. Gives 0. */
export function decline(): u32 {
  store<u8>(states + row, 2);
  return 0;
}

/** Free memory, for a kernel that writes no text. */
export function scratch(): u32 {
  return output;
}

/** The kernel writes at `out`, and gives where it stopped. Running out of memory traps. */
export function eachText(count: u32, kernel: (start: u32, end: u32, out: u32) => u32): void {
  let out = output;
  store<u32>(results, 0);
  for (row = 0; row < count; row++) {
    if (load<u8>(states + row)) out = max(out, kernel(startOf(0), endOf(0), out));
    store<u32>(results + (row << 2), out - output, 4);
  }
}

export function eachFlag(count: u32, kernel: (start: u32, end: u32) => bool): void {
  for (row = 0; row < count; row++) {
    store<u8>(results + row, load<u8>(states + row) ? kernel(startOf(0), endOf(0)) : false);
  }
}

export function eachNumber(count: u32, kernel: (start: u32, end: u32) => f64): void {
  for (row = 0; row < count; row++) {
    store<f64>(results + (row << 3), load<u8>(states + row) ? kernel(startOf(0), endOf(0)) : 0);
  }
}

/** The results are doubles if those hold them all. True if they are 64-bit integers instead. */
export function eachWhole(count: u32, kernel: (start: u32, end: u32) => i64): bool {
  let magnitudes: i64 = 0;
  for (row = 0; row < count; row++) {
    const value = load<u8>(states + row) ? kernel(startOf(0), endOf(0)) : 0;
    store<i64>(results + (row << 3), value);
    magnitudes |= abs(value);
  }
  if (magnitudes >>> 53) return true;
  for (let at = results; at < results + (count << 3); at += 8) store<f64>(at, <f64>load<i64>(at));
  return false;
}

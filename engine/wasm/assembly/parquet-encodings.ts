import { byteAt, copyOver, get } from "./memory";

// Each of these turns a page's values from another encoding into the plain one.

/** Where `varint` reads next. */
let cursor: u32 = 0;

function varint(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, byte: u64 = 128; byte > 127 && shift < 70; shift += 7) {
    byte = byteAt(cursor++);
    value |= (byte & 127) << shift;
  }
  return value;
}

function zigzag(): u64 {
  const value = varint();
  return (value >> 1) ^ (0 - (value & 1));
}

/** The number of values that a DELTA_BINARY_PACKED header states. */
export function countDeltas(at: u32): f64 {
  cursor = at;
  varint();
  varint();
  return <f64>varint();
}

/** Writes values of `size` bytes, 4 or 8. Returns where the input ended, or 0 if it is damaged. */
export function readDeltas(at: u32, end: u32, output: u32, size: u32): u32 {
  cursor = at;
  const blockLength = varint();
  const miniblocks = varint();
  if (miniblocks == 0 || blockLength > 1 << 24 || miniblocks > blockLength) return 0;
  const length = <u32>(blockLength / miniblocks);
  const outputEnd = output + <u32>varint() * size;
  // The sums wrap at 64 bits, as they did for the writer. Each store covers what the last ran over.
  let value = zigzag();
  store<u64>(output, value);
  for (output += size; output < outputEnd;) {
    const least = zigzag();
    const widths = cursor;
    if (length & 7 || cursor > end || miniblocks > <u64>(end - cursor)) return 0;
    cursor += <u32>miniblocks;
    for (let k: u32 = 0; k < <u32>miniblocks && output < outputEnd; k++) {
      const width = byteAt(widths + k);
      const count = min(length, (outputEnd - output) / size);
      if (width > 64 || (count * width + 7) >> 3 > end - cursor) return 0;
      const mask: u64 = width == 64 ? u64.MAX_VALUE : ((<u64>1) << width) - 1;
      const start = cursor;
      for (let i: u32 = 0, bit: u32 = 0; i < count; i++, bit += width, output += size) {
        let bits = load<u64>(start + (bit >> 3)) >> (bit & 7);
        if (width > 56) bits |= (load<u64>(start + (bit >> 3), 8) << 1) << (63 - (bit & 7));
        store<u64>(output, (value += least + (bits & mask)));
      }
      cursor += min((length * width) >> 3, end - cursor);
    }
  }
  return cursor <= end ? cursor : 0;
}

export function sumWords(words: u32, count: u32): f64 {
  let sum: u64 = 0;
  for (let i: u32 = 0; i < count; i++) sum += get(words, i);
  return <f64>sum;
}

/**
 * Each value is the first `shared[i]` bytes of the one before, if `shared` is not 0, and then
 * `lengths[i]` bytes from `at`. They follow their lengths, or else are all `width` bytes long.
 */
export function joinPrefixes(
  at: u32,
  lengths: u32,
  shared: u32,
  count: u32,
  output: u32,
  width: u32,
): bool {
  for (let i: u32 = 0, last: u32 = 0, lastLength: u32 = 0; i < count; i++) {
    const prefix = shared ? get(shared, i) : 0;
    const own = get(lengths, i);
    if (prefix > lastLength || (width && prefix + own != width)) return false;
    if (!width) store<u32>((output += 4) - 4, prefix + own);
    copyOver(output, last, prefix);
    copyOver(output + prefix, at, own);
    at += own;
    last = output;
    output += lastLength = prefix + own;
  }
  return true;
}

/** From all the first bytes, then all the second ones and so on, back to whole values. */
export function interleave(at: u32, count: u32, width: u32, output: u32): void {
  for (let k: u32 = 0; k < width; k++) {
    for (let i: u32 = 0; i < count; i++) store<u8>(output + i * width + k, byteAt(at++));
  }
}

const JULIAN_EPOCH: i64 = 2440588;
const NANOSECONDS_A_DAY: i64 = 86400000000000;

/**
 * From nanoseconds into a day and a Julian day to 64-bit timestamps, in ticks of `tick` nanoseconds.
 * False if ticks of one nanosecond cannot hold a value.
 */
export function narrowInt96(at: u32, count: u32, tick: i32, output: u32): bool {
  for (let i: u32 = 0; i < count; i++, at += 12) {
    const days = <i64>load<i32>(at, 8) - JULIAN_EPOCH;
    const nanoseconds = load<i64>(at);
    // Wrapping undoes the overflow with which Spark writes the last of its years.
    const value = days * (NANOSECONDS_A_DAY / tick) + nanoseconds / tick;
    const estimate = <f64>days * <f64>NANOSECONDS_A_DAY + <f64>nanoseconds;
    if (tick == 1 && abs(estimate - <f64>value) > 1e18) return false;
    store<i64>(output + (i << 3), value);
  }
  return true;
}

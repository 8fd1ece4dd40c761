import { byteAt, get, put } from "./memory";

// Parquet keeps levels and dictionary indexes as a mix of repeated and bit-packed runs. A reader of
// them is six words in memory, so that it can stop anywhere and go on later.

const NEXT_RUN: u32 = 0;
const END: u32 = 1;
const WIDTH: u32 = 2;
/** How many values the current run still has. */
const LEFT: u32 = 3;
/** Where a packed run starts; 0 in a repeated one. */
const PACKED: u32 = 4;
/** The position in a packed run, or a repeated run's value. */
const ITEM: u32 = 5;

export function openRuns(reader: u32, at: u32, end: u32, width: u32): void {
  put(reader, NEXT_RUN, at);
  put(reader, END, end);
  put(reader, WIDTH, width);
  put(reader, LEFT, 0);
}

/** Bare bits, as one packed run without a header. */
export function openBits(reader: u32, at: u32, end: u32): void {
  openRuns(reader, end, end, 1);
  put(reader, LEFT, min(end - at, 1 << 28) << 3);
  put(reader, PACKED, at);
  put(reader, ITEM, 0);
}

/** False if the input has run out. */
function findRun(reader: u32): bool {
  const end = get(reader, END);
  const width = get(reader, WIDTH);
  while (get(reader, LEFT) == 0) {
    let at = get(reader, NEXT_RUN);
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 128; byte > 127; shift += 7) {
      if (at >= end) return false;
      byte = byteAt(at++);
      header |= (byte & 127) << shift;
    }
    if (header & 1) {
      // Some writers leave out the padding of the last eight values.
      const size = min<u64>(<u64>(header >> 1) * width, end - at);
      const count = width == 0 ? (<u64>(header >> 1)) << 3 : (size << 3) / width;
      put(reader, LEFT, <u32>min<u64>(count, i32.MAX_VALUE));
      put(reader, PACKED, at);
      put(reader, ITEM, 0);
      put(reader, NEXT_RUN, at + <u32>size);
    } else {
      const size = (width + 7) >> 3;
      if (size > end - at) return false;
      put(reader, LEFT, header >> 1);
      put(reader, PACKED, 0);
      put(reader, ITEM, bitsAt(at, 0, width));
      put(reader, NEXT_RUN, at + size);
    }
  }
  return true;
}

/** Passes over the next `count` values if one run repeats `value` for them all. */
export function skipRepeated(reader: u32, count: u32, value: u32): bool {
  if (!findRun(reader) || get(reader, PACKED) != 0) return false;
  if (get(reader, LEFT) < count || get(reader, ITEM) != value) return false;
  put(reader, LEFT, get(reader, LEFT) - count);
  return true;
}

/** Decodes `count` values as words. False if the input runs out, or one is not below `limit`. */
export function readRuns(reader: u32, output: u32, count: u32, limit: u32): bool {
  const width = get(reader, WIDTH);
  for (let filled: u32 = 0; filled < count;) {
    if (!findRun(reader)) return false;
    const length = min(count - filled, get(reader, LEFT));
    const to = output + (filled << 2);
    const item = get(reader, ITEM);
    if (get(reader, PACKED) != 0) {
      unpack(get(reader, PACKED), item, length, width, to);
      put(reader, ITEM, item + length);
    } else {
      for (let i: u32 = 0; i < length; i += 4) v128.store(to + (i << 2), i32x4.splat(item));
    }
    put(reader, LEFT, get(reader, LEFT) - length);
    filled += length;
  }
  if (width < 32 && (<u32>1) << width <= limit) return true;
  v128.store(output + (count << 2), i32x4.splat(0));
  let greatest = i32x4.splat(0);
  for (let i: u32 = 0; i < count; i += 4)
    greatest = i32x4.max_u(greatest, v128.load(output + (i << 2)));
  return count == 0 || i32x4.all_true(i32x4.lt_u(greatest, i32x4.splat(limit)));
}

/** Values `first` and on of those packed at `start`. Up to seven surplus ones are written. */
function unpack(start: u32, first: u32, count: u32, width: u32, output: u32): void {
  const end = output + (count << 2);
  // Eight values end on a byte.
  let from = start + (first >> 3) * width;
  let i = first & 7;
  const fitsLanes = width - 1 < 25;
  for (; output < end && (i != 0 || !fitsLanes); output += 4) {
    store<u32>(output, bitsAt(from, i * width, width));
    i = (i + 1) & 7;
    if (i == 0) from += width;
  }
  // Each lane takes the four bytes that hold its value. Lanes cannot be shifted by different counts,
  // so a multiplication moves each value to the top of its lane.
  const middle = (width * 4) >> 3;
  const phase = (width * 4) & 7;
  const firstBytes = laneBytes(0, width);
  const lastBytes = laneBytes(phase, width);
  const firstFactors = laneFactors(0, width);
  const lastFactors = laneFactors(phase, width);
  for (; output < end; output += 32, from += width) {
    const low = i32x4.mul(i8x16.swizzle(v128.load(from), firstBytes), firstFactors);
    const high = i32x4.mul(i8x16.swizzle(v128.load(from + middle), lastBytes), lastFactors);
    v128.store(output, i32x4.shr_u(low, 32 - width));
    v128.store(output, i32x4.shr_u(high, 32 - width), 16);
  }
}

function laneBytes(bit: u32, width: u32): v128 {
  const bits = i32x4.add(i32x4.splat(bit), i32x4.mul(i32x4.splat(width), i32x4(0, 1, 2, 3)));
  const starts = i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101));
  return i32x4.add(starts, i32x4.splat(0x03020100));
}

function laneFactors(bit: u32, width: u32): v128 {
  const top = (<u32>1) << (32 - width);
  return i32x4(
    top >> (bit & 7),
    top >> ((bit + width) & 7),
    top >> ((bit + width * 2) & 7),
    top >> ((bit + width * 3) & 7),
  );
}

function bitsAt(start: u32, bit: u32, width: u32): u32 {
  return <u32>((load<u64>(start + (bit >> 3)) >> (bit & 7)) & (((<u64>1) << width) - 1));
}

/**
 * For each level, a byte that is 1 if it is `defined`, and how many such came before it (0 for the
 * others). Returns how many there are.
 */
export function rankDefined(levels: u32, count: u32, defined: u32, valid: u32, ranks: u32): u32 {
  const zero = i32x4.splat(0);
  let before = zero;
  v128.store(levels + (count << 2), zero);
  for (let i: u32 = 0; i < count; i += 4) {
    const isDefined = i32x4.eq(v128.load(levels + (i << 2)), i32x4.splat(defined));
    const ones = i32x4.neg(isDefined);
    let sums = i32x4.add(ones, i32x4.shuffle(zero, ones, 3, 4, 5, 6));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5));
    v128.store(ranks + (i << 2), v128.and(i32x4.add(before, i32x4.sub(sums, ones)), isDefined));
    before = i32x4.add(before, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
    const bytes = i8x16.shuffle(ones, ones, 0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    store<u32>(valid + i, i32x4.extract_lane(bytes, 0));
  }
  return i32x4.extract_lane(before, 0);
}

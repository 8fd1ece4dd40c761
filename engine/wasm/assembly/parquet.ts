import { byteAt, copyOver, get, put } from "./memory";

/**
 * Decodes `count` values of `width` bits from the mix of repeated and bit-packed runs that holds
 * levels and indexes. False if the input runs out, or a value is not below `limit`.
 */
export function readHybrid(
  at: u32,
  end: u32,
  width: u32,
  output: u32,
  count: u32,
  limit: u32,
): bool {
  const mask: u64 = ((<u64>1) << width) - 1;
  for (let filled: u32 = 0; filled < count;) {
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 128; byte > 127; shift += 7) {
      if (at >= end) return false;
      byte = byteAt(at++);
      header |= (byte & 127) << shift;
    }
    const isPacked = (header & 1) == 1;
    const stop = filled + <u32>min<u64>(count - filled, (<u64>(header >> 1)) << (isPacked ? 3 : 0));
    const size: u64 = isPacked ? (<u64>(stop - filled) * width + 7) >> 3 : (width + 7) >> 3;
    if (size > <u64>(end - at)) return false;
    if (isPacked) {
      // Eight values end on a byte. Up to seven surplus ones are written.
      for (
        let from = at, to = output + (filled << 2);
        to < output + (stop << 2);
        to += 32, from += width
      ) {
        for (let half: u32 = 0, bit: u32 = 0; half < 32; half += 16, bit += width * 4) {
          store<u32>(to + half, bitsAt(from, bit, mask));
          store<u32>(to + half, bitsAt(from, bit + width, mask), 4);
          store<u32>(to + half, bitsAt(from, bit + width * 2, mask), 8);
          store<u32>(to + half, bitsAt(from, bit + width * 3, mask), 12);
        }
      }
    } else {
      const value = i32x4.splat(bitsAt(at, 0, mask));
      for (let i = filled; i < stop; i += 4) v128.store(output + (i << 2), value);
    }
    at += <u32>size;
    filled = stop;
  }
  v128.store(output + (count << 2), i32x4.splat(0));
  let greatest = i32x4.splat(0);
  for (let i: u32 = 0; i < count; i += 4)
    greatest = i32x4.max_u(greatest, v128.load(output + (i << 2)));
  return i32x4.all_true(i32x4.lt_u(greatest, i32x4.splat(limit)));
}

function bitsAt(start: u32, bit: u32, mask: u64): u32 {
  return <u32>((load<u64>(start + (bit >> 3)) >> (bit & 7)) & mask);
}

/** Looks up each index in a dictionary of doubles. */
export function gather(dictionary: u32, indexes: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i++)
    store<u64>(output + (i << 3), load<u64>(dictionary + (get(indexes, i) << 3)));
}

/** Turns 64-bit integers into doubles, in place. False if one is below `least` or not safe. */
export function narrowInt64(at: u32, count: u32, least: f64): bool {
  for (const end = at + (count << 3); at < end; at += 8) {
    const value = <f64>load<i64>(at);
    if (value < least || value > 9007199254740991) return false;
    store<f64>(at, value);
  }
  return true;
}

/** Copies values that each follow their length to `bytes`, without the lengths. False if the input runs out. */
export function closeUp(at: u32, end: u32, count: u32, bytes: u32, offsets: u32): bool {
  let size: u32 = 0;
  put(offsets, 0, 0);
  for (let i: u32 = 1; i <= count; i++) {
    const length = load<u32>(at);
    at += 4;
    if (at > end || length > end - at) return false;
    copyOver(bytes + size, at, length);
    at += length;
    put(offsets, i, (size += length));
  }
  return true;
}

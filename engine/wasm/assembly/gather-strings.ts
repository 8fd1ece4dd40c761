import { copyOver, get, put } from "./memory";

// A key is a string's code, or -1 for a null. There is room after the keys for four more.

export function leastKey(keys: u32, count: u32): i32 {
  v128.store(keys + (count << 2), i32x4.splat(-1));
  let least = i32x4.splat(-1);
  for (let i: u32 = 0; i < count; i += 4) least = i32x4.min_u(least, v128.load(keys + (i << 2)));
  least = i32x4.min_u(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  return min(<u32>i32x4.extract_lane(least, 0), <u32>i32x4.extract_lane(least, 1));
}

export function greatestKey(keys: u32, count: u32): i32 {
  v128.store(keys + (count << 2), i32x4.splat(-1));
  let most = i32x4.splat(-1);
  for (let i: u32 = 0; i < count; i += 4) most = i32x4.max_s(most, v128.load(keys + (i << 2)));
  most = i32x4.max_s(most, i32x4.shuffle(most, most, 2, 3, 0, 1));
  return max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
}

/**
 * Copies the keys' strings to `output`, and replaces each key by where its string ends there. The
 * pool's `offsets` and `bytes` begin with the entry `first`. False if `room` bytes are too few.
 */
export function gatherStrings(
  keys: u32,
  count: u32,
  first: u32,
  offsets: u32,
  bytes: u32,
  output: u32,
  room: u32,
): bool {
  const origin = bytes - get(offsets, 0);
  let size: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const key = get(keys, i);
    if (<i32>key >= 0) {
      const start = get(offsets, key - first);
      const length = get(offsets, key - first + 1) - start;
      if (length > room - size) return false;
      copyOver(output + size, origin + start, length);
      size += length;
    }
    put(keys, i, size);
  }
  return true;
}

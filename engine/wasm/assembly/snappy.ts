import { copyEarlier, copyOver } from "./memory";

/** Decompresses the elements from `at` up to `end`. False unless they fill the output exactly. */
export function unsnappy(at: u32, end: u32, output: u32, outputEnd: u32): bool {
  let out = output;
  // A short element is copied with no check for room, so it may run over by 64 bytes.
  while (at < end && out < outputEnd) {
    const word = load<u32>(at);
    const kind = word & 3;
    let length = ((word & 0xff) >> 2) + 1;
    if (kind == 0) {
      at++;
      if (length <= 16) v128.store(out, v128.load(at));
      else {
        // Lengths of 61 to 64 mean that the length is in the next 1 to 4 bytes.
        if (length > 60) {
          const extra = length - 60;
          length = (load<u32>(at) & (~(<u32>0) >> (32 - extra * 8))) + 1;
          at += extra;
        }
        if (at > end || length > end - at || length > outputEnd - out) return false;
        copyOver(out, at, length);
      }
      at += length;
    } else {
      // A copy of earlier output, with its distance in 1, 2 or 4 bytes.
      let distance = select(
        ((word >> 8) & 0xff) | ((word & 0xe0) << 3),
        (word >> 8) & 0xffff,
        kind == 1,
      );
      length = select(((word >> 2) & 7) + 4, length, kind == 1);
      if (kind == 3) distance = load<u32>(at++, 1);
      at += kind + 1;
      if (distance - 1 >= out - output) return false;
      v128.store(out, v128.load(out - distance));
      if (length > min(distance, 16)) copyEarlier(out, distance, length);
    }
    out += length;
  }
  return at == end && out == outputEnd;
}

const HASH_BITS: u32 = 14;
const MAX_DISTANCE: u32 = 0xffff;

/**
 * Compresses the bytes from `start` up to `end` to elements, and returns where those end. They take
 * at most a sixth more, and 32 bytes. `table` has room for 2^14 words.
 */
export function snappy(start: u32, end: u32, output: u32, table: u32): u32 {
  for (let i: u32 = 0; i < 4 << HASH_BITS; i += 16) v128.store(table + i, i32x4.splat(start));
  let pending = start;
  // The longer nothing matches, the more bytes are stepped over.
  for (let at = start + 1, misses: u32 = 32; at + 8 <= end;) {
    const word = load<u32>(at);
    const slot = table + (((word * 0x9e3779b1) >> (32 - HASH_BITS)) << 2);
    const earlier = load<u32>(slot);
    store<u32>(slot, at);
    if (load<u32>(earlier) != word || at - earlier > MAX_DISTANCE) {
      at += misses++ >> 5;
      continue;
    }
    let length: u32 = 4;
    for (let same: u32 = 16; same == 16 && at + length < end; length += same) {
      const differs = i8x16.ne(v128.load(at + length), v128.load(earlier + length));
      same = ctz(i8x16.bitmask(differs) | 0x10000);
    }
    length = min(length, end - at);
    if (at > pending) output = writeLiteral(pending, at - pending, output);
    output = writeCopy(at - earlier, length, output);
    pending = at += length;
    misses = 32;
    store<u32>(table + (((load<u32>(at - 1) * 0x9e3779b1) >> (32 - HASH_BITS)) << 2), at - 1);
  }
  return end > pending ? writeLiteral(pending, end - pending, output) : output;
}

function writeLiteral(at: u32, length: u32, output: u32): u32 {
  if (length <= 60) store<u8>(output++, (length - 1) << 2);
  else {
    const extra = (39 - clz(length - 1)) >> 3;
    store<u8>(output, (59 + extra) << 2);
    store<u32>(output + 1, length - 1);
    output += extra + 1;
  }
  copyOver(output, at, length);
  return output + length;
}

function writeCopy(distance: u32, length: u32, output: u32): u32 {
  // An element copies at most 64 bytes, and the last must be left at least four.
  for (; length > 64; length -= 60, output += 3)
    store<u32>(output, (distance << 8) | (59 << 2) | 2);
  const isShort = (<u32>(length < 12)) & (<u32>(distance < 2048));
  const short = ((distance & 0xff) << 8) | ((distance >> 8) << 5) | ((length - 4) << 2) | 1;
  store<u32>(output, select(short, (distance << 8) | ((length - 1) << 2) | 2, isShort));
  return output + 3 - isShort;
}

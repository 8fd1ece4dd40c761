import { append } from "./bytes";
import { decline, eachText, startOf } from "./rows";

// BLAKE3 of one chunk; a longer message is declined. The second argument starts with SHA-256's first
// state, which BLAKE3 shares. Each vector is a row of the state, so four quarter-rounds run at once.

const CHUNK_BYTES: u32 = 1024;
const CHUNK_START: u32 = 1;
/** The chunk's last block is also the root of the tree. */
const CHUNK_END_AND_ROOT: u32 = 2 | 8;
const BLOCK = <u32>memory.data(80, 16);
/** Where in the block each word of this round is. */
const PLACES = <u32>memory.data(16, 16);

function rotated(row: v128, bits: i32): v128 {
  return v128.or(i32x4.shr_u(row, bits), i32x4.shl(row, 32 - bits));
}

/** Every second word of this round, from `first`. */
function words(first: u32): v128 {
  let row = v128.load32_zero(BLOCK + load<u8>(PLACES + first));
  row = v128.load32_lane(BLOCK + load<u8>(PLACES + first, 2), row, 1);
  row = v128.load32_lane(BLOCK + load<u8>(PLACES + first, 4), row, 2);
  return v128.load32_lane(BLOCK + load<u8>(PLACES + first, 6), row, 3);
}

/** Replaces the 32 bytes at `chain`. */
function compress(chain: u32, length: u32, flags: u32): void {
  let a = v128.load(chain);
  let b = v128.load(chain, 16);
  let c = v128.load(startOf(1));
  let d = i32x4(0, 0, length, flags);
  let places = i8x16(0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60);
  for (let half: u32 = 0; half < 14; half++) {
    v128.store(PLACES, places);
    a = i32x4.add(i32x4.add(a, inline.always(words((half & 1) * 8))), b);
    d = rotated(v128.xor(d, a), 16);
    c = i32x4.add(c, d);
    b = rotated(v128.xor(b, c), 12);
    a = i32x4.add(i32x4.add(a, inline.always(words((half & 1) * 8 + 1))), b);
    d = rotated(v128.xor(d, a), 8);
    c = i32x4.add(c, d);
    b = rotated(v128.xor(b, c), 7);
    // Turns the diagonals into columns, or back.
    c = i32x4.shuffle(c, c, 2, 3, 0, 1);
    if (half & 1) {
      b = i32x4.shuffle(b, b, 3, 0, 1, 2);
      d = i32x4.shuffle(d, d, 1, 2, 3, 0);
      places = i8x16.shuffle(places, places, 2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8);
    } else {
      b = i32x4.shuffle(b, b, 1, 2, 3, 0);
      d = i32x4.shuffle(d, d, 3, 0, 1, 2);
    }
  }
  v128.store(chain, v128.xor(a, c));
  v128.store(chain, v128.xor(b, d), 16);
}

export function blake3(count: u32): void {
  eachText(count, (start, end, out) => {
    if (end - start > CHUNK_BYTES) return decline();
    append(out, startOf(1), startOf(1) + 32);
    for (let at = start; at == start || at < end; at += 64) {
      const stop = min(at + 64, end);
      for (let rest = append(BLOCK, at, stop); rest < BLOCK + 64; rest += 16)
        v128.store(rest, i8x16.splat(0));
      const first = at == start ? CHUNK_START : 0;
      compress(out, stop - at, first | (stop == end ? CHUNK_END_AND_ROOT : 0));
    }
    return out + 32;
  });
}

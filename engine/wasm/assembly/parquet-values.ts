import { byteAt, copyOver, get, put } from "./memory";

// These read plain values, of a page or of a dictionary, at the positions that `indexes` lists.
// If that is 0, they read the first `count`. Strings are given as the address of each one's length.

const MAX_SAFE: i64 = 9007199254740991;

/** What a loop that makes doubles returns. */
const EXACT: u32 = 0;
const ROUNDED: u32 = 1;
const FAILED: u32 = 2;

export function indexAt(indexes: u32, i: u32): u32 {
  return indexes ? get(indexes, i) : i;
}

export function fillSequence(output: u32, count: u32): void {
  let next = i32x4(0, 1, 2, 3);
  for (let i: u32 = 0; i < count; i += 4, next = i32x4.add(next, i32x4.splat(4)))
    v128.store(output + (i << 2), next);
}

/** The output may be the indexes. */
export function pickWords(words: u32, indexes: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i++) put(output, i, get(words, get(indexes, i)));
}

export function pickBytes(bytes: u32, indexes: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i++) store<u8>(output + i, byteAt(bytes + get(indexes, i)));
}

/** Copies values of any fixed width. */
export function pickFixed(values: u32, indexes: u32, count: u32, output: u32, width: u32): void {
  if (!indexes) memory.copy(output, values, count * width);
  else if (width == 8) {
    for (let i: u32 = 0; i < count; i++)
      store<u64>(output + (i << 3), load<u64>(values + (get(indexes, i) << 3)));
  } else {
    for (let i: u32 = 0; i < count; i++)
      copyOver(output + i * width, values + get(indexes, i) * width, width);
  }
}

function widen<T>(values: u32, indexes: u32, count: u32, output: u32): u32 {
  for (let i: u32 = 0; i < count; i++)
    store<f64>(output + (i << 3), <f64>load<T>(values + (indexAt(indexes, i) << 2)));
  return EXACT;
}

export function doublesOfInt32(values: u32, indexes: u32, count: u32, output: u32): u32 {
  if (indexes) return widen<i32>(values, indexes, count, output);
  for (let i: u32 = 0; i < count; i += 2) {
    const pair = v128.load64_zero(values + (i << 2));
    v128.store(output + (i << 3), f64x2.convert_low_i32x4_s(pair));
  }
  return EXACT;
}

export function doublesOfUint32(values: u32, indexes: u32, count: u32, output: u32): u32 {
  return widen<u32>(values, indexes, count, output);
}

export function doublesOfFloats(values: u32, indexes: u32, count: u32, output: u32): u32 {
  return widen<f32>(values, indexes, count, output);
}

export function doublesOfDoubles(values: u32, indexes: u32, count: u32, output: u32): u32 {
  pickFixed(values, indexes, count, output, 8);
  return EXACT;
}

export function doublesOfInt64(values: u32, indexes: u32, count: u32, output: u32): u32 {
  if (!indexes && doublesOfSmall(values, count, output)) return EXACT;
  let isUnsafe: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<i64>(values + (indexAt(indexes, i) << 3));
    isUnsafe |= <u32>(<u64>(value + MAX_SAFE) > <u64>(MAX_SAFE * 2));
    store<f64>(output + (i << 3), <f64>value);
  }
  return isUnsafe ? ROUNDED : EXACT;
}

/** Two at a time; false unless all are within 2^51. Added to 1.5 * 2^52, one is the last bits of a double. */
function doublesOfSmall(values: u32, count: u32, output: u32): bool {
  const magic = i64x2.splat(0x4338000000000000);
  let changed = i64x2.splat(0);
  const last = (count - 1) << 3;
  if (count == 0 || (<u64>(load<i64>(values + last) + ((<i64>1) << 51))) >> 52) return false;
  for (let at: u32 = 0; at < last; at += 16) {
    const sum = i64x2.add(v128.load(values + at), magic);
    changed = v128.or(changed, v128.xor(sum, magic));
    v128.store(output + at, f64x2.sub(sum, magic));
  }
  store<f64>(output + last, <f64>load<i64>(values + last));
  return !v128.any_true(i64x2.shr_u(changed, 52));
}

export function doublesOfUint64(values: u32, indexes: u32, count: u32, output: u32): u32 {
  let bits: u64 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<u64>(values + (indexAt(indexes, i) << 3));
    bits |= value;
    store<f64>(output + (i << 3), <f64>value);
  }
  return bits > <u64>MAX_SAFE ? ROUNDED : EXACT;
}

/** Big-endian numbers of up to 16 bytes. Fails on one that does not fit 64 bits. */
export function doublesOfDecimals(
  values: u32,
  indexes: u32,
  count: u32,
  output: u32,
  width: u32,
): u32 {
  // The bytes are reversed, each half's to the top of its lane, so that a shift extends their sign.
  const lowBytes = min(width, 8);
  const highBytes = width - lowBytes;
  const order = i8x16.sub(
    i64x2(<i64>(7 + highBytes) * 0x0101010101010101, 0x0707070707070707),
    i64x2.splat(0x0706050403020100),
  );
  let isUnsafe: u32 = 0;
  let excess: i64 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const halves = i8x16.swizzle(v128.load(values + indexAt(indexes, i) * width), order);
    const value = i64x2.extract_lane(halves, 0) >> (64 - lowBytes * 8);
    if (highBytes)
      excess |= (i64x2.extract_lane(halves, 1) >> (64 - highBytes * 8)) ^ (value >> 63);
    isUnsafe |= <u32>(<u64>(value + MAX_SAFE) > <u64>(MAX_SAFE * 2));
    store<f64>(output + (i << 3), <f64>value);
  }
  return excess ? FAILED : isUnsafe ? ROUNDED : EXACT;
}

/** Lists where `count` strings are. Returns where they end, or 0 if the input runs out. */
export function findStrings(at: u32, end: u32, count: u32, strings: u32): u32 {
  for (let i: u32 = 0; i < count; i++) {
    const length = load<u32>(at);
    put(strings, i, at);
    if (<u64>length + 4 > <u64>(end - at)) return 0;
    at += length + 4;
  }
  return at;
}

/** Copies strings without their lengths. Those that `valid`, unless it is 0, marks as null are empty. */
export function pickStrings(
  strings: u32,
  indexes: u32,
  valid: u32,
  count: u32,
  bytes: u32,
  offsets: u32,
): void {
  let size: u32 = 0;
  put(offsets, 0, 0);
  for (let i: u32 = 0; i < count; i++) {
    if (!valid || byteAt(valid + i)) {
      const at = get(strings, indexAt(indexes, i));
      const length = load<u32>(at);
      // Most strings are short, and a fixed copy has no branch to mispredict.
      v128.store(bytes + size, v128.load(at, 4));
      v128.store(bytes + size, v128.load(at, 20), 16);
      v128.store(bytes + size, v128.load(at, 36), 32);
      if (length > 48) copyOver(bytes + size + 48, at + 52, length - 48);
      size += length;
    }
    put(offsets, i + 1, size);
  }
}

/** Reads up to eight bytes past the end. Its upper bits are the well-mixed ones. */
export function hashBytes(at: u32, length: u32): u64 {
  const FACTOR: u64 = 0x9e3779b97f4a7c15;
  let hash = (<u64>length + 1) * FACTOR;
  for (; length >= 8; length -= 8, at += 8) hash = (rotl(hash, 29) ^ load<u64>(at)) * FACTOR;
  return (rotl(hash, 29) ^ (load<u64>(at) & (((<u64>1) << (length << 3)) - 1))) * FACTOR;
}

/** True only if no two strings are equal. `table` has room for 2^`bits` hashes, more than `count`. */
export function areDistinct(strings: u32, count: u32, table: u32, bits: u32): bool {
  memory.fill(table, 0, 8 << bits);
  for (let i: u32 = 0; i < count; i++) {
    const at = get(strings, i);
    const hash = hashBytes(at + 4, load<u32>(at)) | 1;
    let slot = <u32>(hash >> (64 - bits));
    for (; load<u64>(table + (slot << 3)); slot = (slot + 1) & ((1 << bits) - 1))
      if (load<u64>(table + (slot << 3)) == hash) return false;
    store<u64>(table + (slot << 3), hash);
  }
  return true;
}

import { byteAt, copyOver, get, put } from "./memory";
import { compare } from "./parquet-filters";
import { hashBytes } from "./parquet-values";

// A number is written from eight bytes: a 64-bit integer, or a double. A string is an id, the
// position of its start and its length in a list of such pairs.

function item(items: u32, index: u32): u64 {
  return load<u64>(items + (index << 3));
}

/** Closes up the items, of 4 or 8 bytes, whose byte in `valid` is 1. Returns how many they are. */
export function dropNulls(items: u32, count: u32, valid: u32, size: u32): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    if (size == 4) put(items, kept, get(items, i));
    else store<u64>(items + (kept << 3), item(items, i));
    kept += byteAt(valid + i);
  }
  return kept;
}

/** In place. */
export function integersOfDoubles(items: u32, count: u32): void {
  for (let at = items; at < items + (count << 3); at += 8) store<i64>(at, <i64>load<f64>(at));
}

/** Writes the least and the greatest of at least one integer to `bounds`. */
export function integerBounds(items: u32, count: u32, isSigned: bool, bounds: u32): void {
  const flip: u64 = isSigned ? (<u64>1) << 63 : 0;
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = item(items, i) ^ flip;
    least = min(least, value);
    greatest = max(greatest, value);
  }
  store<u64>(bounds, least ^ flip);
  store<u64>(bounds, greatest ^ flip, 8);
}

/** Like `integerBounds`. Returns how many are NaN. */
export function doubleBounds(items: u32, count: u32, bounds: u32): u32 {
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let nans: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(items + (i << 3));
    least = f64x2.pmin(least, f64x2.splat(value));
    greatest = f64x2.pmax(greatest, f64x2.splat(value));
    nans += <u32>(value != value);
  }
  store<f64>(bounds, f64x2.extract_lane(least, 0));
  store<f64>(bounds, f64x2.extract_lane(greatest, 0), 8);
  return nans;
}

/** Writes the start and the length of the least string, and then of the greatest, to `bounds`. */
export function stringBounds(spans: u32, ids: u32, count: u32, bounds: u32): void {
  let least = item(spans, get(ids, 0));
  let greatest = least;
  for (let i: u32 = 1; i < count; i++) {
    const span = item(spans, get(ids, i));
    if (compareSpans(span, least) < 0) least = span;
    else if (compareSpans(span, greatest) > 0) greatest = span;
  }
  store<u64>(bounds, least);
  store<u64>(bounds, greatest, 8);
}

function compareSpans(a: u64, b: u64): i32 {
  return compare(<u32>a, <u32>(a >> 32), <u32>b, <u32>(b >> 32));
}

/** Lists the spans of `count` strings from their offsets, where an offset of 0 is at `origin`. */
export function listSpans(offsets: u32, count: u32, origin: u32, spans: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    put(spans, i * 2, origin + get(offsets, i));
    put(spans, i * 2 + 1, get(offsets, i + 1) - get(offsets, i));
  }
}

export function countEqual(words: u32, count: u32, value: u32): u32 {
  let equal: u32 = 0;
  for (let i: u32 = 0; i < count; i++) equal += <u32>(get(words, i) == value);
  return equal;
}

export function addToWords(words: u32, count: u32, amount: u32): void {
  for (let i: u32 = 0; i < count; i++) put(words, i, get(words, i) + amount);
}

/**
 * Writes the distinct items to `entries`, and each item's position there to `codes`. Returns how
 * many there are, or 0 if more than `most`. `table` has room for 2^`bits` words, more than that.
 */
export function codeNumbers(
  items: u32,
  count: u32,
  most: u32,
  table: u32,
  bits: u32,
  entries: u32,
  codes: u32,
): u32 {
  memory.fill(table, 0, 4 << bits);
  let size: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = item(items, i);
    let slot = <u32>(((value ^ (value >> 32)) * 0x9e3779b97f4a7c15) >> (64 - bits));
    let found = get(table, slot);
    for (; found && item(entries, found - 1) != value; found = get(table, slot))
      slot = (slot + 1) & ((1 << bits) - 1);
    if (!found) {
      if (size == most) return 0;
      store<u64>(entries + (size << 3), value);
      put(table, slot, (found = ++size));
    }
    put(codes, i, found - 1);
  }
  return size;
}

/**
 * Like `codeNumbers`, with ids as entries, which may have `mostBytes` in all. `known` has a zeroed
 * word for each span, so that no span is looked up twice.
 */
export function codeStrings(
  spans: u32,
  ids: u32,
  known: u32,
  count: u32,
  most: u32,
  mostBytes: u32,
  table: u32,
  bits: u32,
  entries: u32,
  codes: u32,
): u32 {
  memory.fill(table, 0, 4 << bits);
  let size: u32 = 0;
  let bytes: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const id = get(ids, i);
    let found = get(known, id);
    if (!found) {
      const span = item(spans, id);
      let slot = <u32>(hashBytes(<u32>span, <u32>(span >> 32)) >> (64 - bits));
      for (found = get(table, slot); found; found = get(table, slot)) {
        const other = item(spans, get(entries, found - 1));
        if (other >> 32 == span >> 32 && compareSpans(other, span) == 0) break;
        slot = (slot + 1) & ((1 << bits) - 1);
      }
      if (!found) {
        bytes += <u32>(span >> 32) + 4;
        if (size == most || bytes > mostBytes) return 0;
        put(entries, size, id);
        put(table, slot, (found = ++size));
      }
      put(known, id, found);
    }
    put(codes, i, found - 1);
  }
  return size;
}

/** The bytes that `plainStrings` writes. */
export function plainStringsSize(spans: u32, ids: u32, count: u32): f64 {
  let size: u64 = 0;
  for (let i: u32 = 0; i < count; i++) size += (item(spans, get(ids, i)) >> 32) + 4;
  return <f64>size;
}

export function plainStrings(spans: u32, ids: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const span = item(spans, get(ids, i));
    const length = <u32>(span >> 32);
    store<u32>(output, length);
    copyOver(output + 4, <u32>span, length);
    output += length + 4;
  }
}

export function plainInt32(items: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i++) put(output, i, <u32>item(items, i));
}

export function plainFloats(items: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i++)
    store<f32>(output + (i << 2), <f32>load<f64>(items + (i << 3)));
}

/** Big-endian, in 16 or 32 bytes. */
export function plainDecimals(items: u32, count: u32, output: u32, width: u32): void {
  for (let i: u32 = 0; i < count; i++, output += width) {
    const value = <i64>item(items, i);
    for (let at: u32 = 0; at < width - 8; at += 8) store<i64>(output + at, value >> 63);
    store<i64>(output + width - 8, bswap(value));
  }
}

export function plainBits(items: u32, count: u32, output: u32): void {
  for (let i: u32 = 0; i < count; i += 8) {
    let byte: u32 = 0;
    for (let k: u32 = 0; k < min(count - i, 8); k++) byte |= (<u32>item(items, i + k)) << k;
    store<u8>(output + (i >> 3), byte);
  }
}

/** The groups of eight in a packed run whose header takes one byte. */
const MOST_GROUPS: u32 = 63;

/**
 * Writes words of `width` bits, up to 24, as repeated and bit-packed runs, and returns where those
 * end. Eight values take at most `width` + 4 bytes.
 */
export function writeRuns(words: u32, count: u32, width: u32, output: u32): u32 {
  // Shorter runs are as small packed, and quicker to read.
  const leastRepeats = max<u32>(8, 32 / width);
  let header: u32 = 0;
  for (let i: u32 = 0; i < count;) {
    const first = get(words, i);
    let repeats: u32 = 1;
    if (i + leastRepeats <= count && get(words, i + leastRepeats - 1) == first)
      while (i + repeats < count && get(words, i + repeats) == first) repeats++;
    if (repeats >= leastRepeats) {
      let rest = repeats << 1;
      for (; rest > 127; rest >>= 7) store<u8>(output++, rest | 128);
      store<u8>(output++, rest);
      store<u32>(output, first);
      output += (width + 7) >> 3;
      header = 0;
      i += repeats;
      continue;
    }
    if (!header || byteAt(header) >> 1 == MOST_GROUPS) store<u8>((header = output++), 1);
    store<u8>(header, byteAt(header) + 2);
    let held: u64 = 0;
    for (let bits: u32 = 0, end = i + 8; i < end; i++) {
      held |= (<u64>select(get(words, i), 0, i < count)) << bits;
      bits += width;
      store<u64>(output, held);
      output += bits >> 3;
      held >>= bits & ~7;
      bits &= 7;
    }
  }
  return output;
}

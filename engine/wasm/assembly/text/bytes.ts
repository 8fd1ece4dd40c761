import { byteAt, copyOver } from "../memory";

// Runs of bytes, and the code points of UTF-8, where every byte but a character's first is 10xxxxxx.
// Loads take 16 bytes at a time, and may run that far past a string's end.

/** Gives the address after the copy. */
export function append(out: u32, start: u32, end: u32): u32 {
  inline.always(copyOver(out, start, end - start));
  return out + end - start;
}

/** As an item of a list: its length in four bytes, and then itself. */
export function appendItem(out: u32, start: u32, end: u32): u32 {
  store<u32>(out, end - start);
  return append(out + 4, start, end);
}

/** How many of the first `length` bytes agree. */
function commonPrefix(a: u32, b: u32, length: u32): u32 {
  for (let done: u32 = 0; done < length; done += 16) {
    const differ = i8x16.bitmask(i8x16.ne(v128.load(a + done), v128.load(b + done)));
    if (differ) return min(done + ctz(differ), length);
  }
  return length;
}

export function same(a: u32, b: u32, length: u32): bool {
  return inline.always(commonPrefix(a, b, length)) == length;
}

/** Below 0 if `a` sorts first, and 0 if they are equal. */
export function compare(a: u32, aEnd: u32, b: u32, bEnd: u32): i32 {
  const shorter = min(aEnd - a, bEnd - b);
  const common = inline.always(commonPrefix(a, b, shorter));
  return common < shorter ? byteAt(a + common) - byteAt(b + common) : aEnd - a - (bEnd - b);
}

/** Where the needle first stands, or 0. Its first and last bytes rule out 16 places at a time. */
export function find(start: u32, end: u32, needle: u32, length: u32): u32 {
  if (length == 0) return start;
  if (end - start < length) return 0;
  const latest = end - length;
  const first = v128.load8_splat(needle);
  const last = v128.load8_splat(needle + length - 1);
  for (let at = start; at <= latest; at += 16) {
    const heads = i8x16.eq(v128.load(at), first);
    let places = i8x16.bitmask(v128.and(heads, i8x16.eq(v128.load(at + length - 1), last)));
    for (; places; places &= places - 1) {
      const place = at + ctz(places);
      if (place > latest) return 0;
      if (length <= 2 || same(place, needle, length)) return place;
    }
  }
  return 0;
}

/** Where the needle last stands, or 0. */
export function findLast(start: u32, end: u32, needle: u32, length: u32): u32 {
  if (end - start < length) return 0;
  for (let at = end - length; at >= start; at--) {
    if (byteAt(at) == byteAt(needle) && same(at, needle, length)) return at;
  }
  return 0;
}

/** How many of the next 16 bytes are ASCII before one is not. */
export function asciiRun(at: u32): u32 {
  return ctz(i8x16.bitmask(v128.load(at)) | 0x10000);
}

/** The length of the character that starts here. */
export function widthAt(at: u32): u32 {
  const lead = byteAt(at);
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

export function codePointAt(at: u32): u32 {
  const width = widthAt(at);
  if (width == 1) return byteAt(at);
  let point = byteAt(at) & (0x7f >> width);
  for (let k: u32 = 1; k < width; k++) point = (point << 6) | (byteAt(at + k) & 0x3f);
  return point;
}

export function countCharacters(start: u32, end: u32): u32 {
  let count: u32 = 0;
  for (let at = start; at < end; at += 16) {
    const leads = i8x16.bitmask(i8x16.gt_s(v128.load(at), i8x16.splat(-65)));
    count += popcnt(leads & ((1 << min<u32>(end - at, 16)) - 1));
  }
  return count;
}

/** The address `count` characters after `start`, or `end` if that comes first. */
export function forward(start: u32, end: u32, count: i32): u32 {
  if (count >= <i32>(end - start)) return end;
  let at = start;
  for (let left = count; left > 0 && at < end;) {
    const run = min<i32>(asciiRun(at), left);
    at += run ? run : widthAt(at);
    left -= max(run, 1);
  }
  return min(at, end);
}

/** The address `count` characters before `end`, or `start` if that comes first. */
export function backward(start: u32, end: u32, count: i32): u32 {
  let at = end;
  for (let left = count; left > 0 && at > start;) left -= i32((byteAt(--at) & 0xc0) != 0x80);
  return at;
}

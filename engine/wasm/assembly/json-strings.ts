import { byteAt } from "./memory";

export const QUOTE: u32 = 34;
const BACKSLASH: u32 = 92;

/** Whether the last string had any. */
export let hasEscapes = false;

/** The closing quote of the string whose text starts at `at`; 0 if a control character comes first. */
export function stringEnd(at: u32): u32 {
  hasEscapes = false;
  while (true) {
    const bytes = v128.load(at);
    const marks = i8x16.bitmask(
      v128.or(
        i8x16.lt_u(bytes, i8x16.splat(32)),
        v128.or(
          i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
          i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)),
        ),
      ),
    );
    if (marks == 0) {
      at += 16;
      continue;
    }
    at += ctz(marks);
    if (byteAt(at) == QUOTE) return at;
    if (byteAt(at) != BACKSLASH || byteAt(at + 1) < 32) return 0;
    hasEscapes = true;
    at += 2;
  }
}

/** Undoes escapes in place, and gives the new end; 0 if one is not JSON's, or is half a character. */
export function unescapeJson(at: u32, stop: u32): u32 {
  let out = at;
  while (at < stop) {
    let byte = byteAt(at++);
    if (byte == BACKSLASH) {
      byte = byteAt(at++);
      if (byte == 117) {
        let point = hexUnit(at);
        at += 4;
        if (point >> 10 == 0x36 && load<u16>(at) == 0x755c && hexUnit(at + 2) >> 10 == 0x37) {
          point = 0x10000 + ((point & 0x3ff) << 10) + (hexUnit(at + 2) & 0x3ff);
          at += 6;
        }
        if (point < 0 || point >> 11 == 0x1b) return 0;
        out = putCodePoint(out, point);
        continue;
      }
      byte = escaped(byte);
      if (byte == 0) return 0;
    }
    store<u8>(out++, byte);
  }
  return out;
}

/** What follows a backslash: a quote, either slash, or one of n, t, r, b and f. */
function escaped(byte: u32): u32 {
  if (byte == QUOTE || byte == BACKSLASH || byte == 47) return byte;
  return byte == 110
    ? 10
    : byte == 116
      ? 9
      : byte == 114
        ? 13
        : byte == 98
          ? 8
          : byte == 102
            ? 12
            : 0;
}

/** Four hexadecimal digits, or -1. */
function hexUnit(at: u32): i32 {
  let unit: i32 = 0;
  for (let k: u32 = 0; k < 4; k++) {
    const digit = byteAt(at + k) - 48;
    const letter = (byteAt(at + k) | 32) - 97;
    if (digit > 9 && letter > 5) return -1;
    unit = (unit << 4) | (digit <= 9 ? digit : letter + 10);
  }
  return unit;
}

function putCodePoint(out: u32, point: u32): u32 {
  const following: u32 = <u32>(point >= 0x80) + <u32>(point >= 0x800) + <u32>(point >= 0x10000);
  store<u8>(out++, following == 0 ? point : (0xff80 >> following) | (point >> (6 * following)));
  for (let k = following; k > 0; k--) store<u8>(out++, 0x80 | ((point >> (6 * (k - 1))) & 63));
  return out;
}

/** The length of the whole objects at the start of the text, up to a `]` that is outside them. */
export function wholeObjects(size: u32): u32 {
  let length: u32 = 0;
  let depth = 0;
  for (let at: u32 = 0; at < size; at++) {
    const byte = byteAt(at);
    if (byte == QUOTE) {
      const end = stringEnd(at + 1);
      if (end != 0) at = end;
      else for (at++; at < size && byteAt(at) != QUOTE; at++) at += <u32>(byteAt(at) == BACKSLASH);
    } else if ((byte | 32) == 123) depth++;
    else if ((byte | 32) == 125) {
      if (--depth < 0) break;
      if (depth == 0) length = at + 1;
    }
  }
  return length;
}

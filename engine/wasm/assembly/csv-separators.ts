import {
  comment,
  CR,
  delimiter,
  ends,
  escape,
  isBlank,
  LF,
  lines,
  quote,
  trims,
} from "./csv-layout";
import { byteAt, put } from "./memory";

/** The matches in 32 bytes. */
function bits(low: v128, high: v128): u64 {
  return <u64>(<u32>(i8x16.bitmask(low) | (i8x16.bitmask(high) << 16)));
}

function equalBits(a: v128, b: v128, wanted: v128): u64 {
  return bits(i8x16.eq(a, wanted), i8x16.eq(b, wanted));
}

function either(bytes: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(bytes, one), i8x16.eq(bytes, other));
}

function inEither(a: v128, b: v128, wanted: v128): v128 {
  return v128.or(i8x16.eq(a, wanted), i8x16.eq(b, wanted));
}

/**
 * Indexes the text up to `size`, 64 bytes at a time, and counts its lines; or gives -1 if a quote is
 * anywhere but around a field or doubled inside one. In each mask, bit i stands for byte i.
 */
export function findRegular(size: u32): i32 {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quoteMarks = i8x16.splat(<i8>quote);
  const lf = i8x16.splat(<i8>LF);
  const cr = i8x16.splat(<i8>CR);
  // How the 64 bytes before ended: inside quotes (all bits), on an edge, on a closing quote.
  let wasInside: u64 = 0;
  let wasEdge: u64 = 1;
  let wasClosing: u64 = 0;
  let fieldCount: u32 = 1;
  let lineCount: u32 = 0;
  for (let at: u32 = 0; at < size; at += 64) {
    const present: u64 = size - at < 64 ? ((<u64>1) << (size - at)) - 1 : ~(<u64>0);
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    let breaks =
      bits(either(a, lf, cr), either(b, lf, cr)) |
      (bits(either(c, lf, cr), either(d, lf, cr)) << 32);
    let separators =
      (breaks | equalBits(a, b, delimiters) | (equalBits(c, d, delimiters) << 32)) & present;
    let quotes: u64 = 0;
    if (v128.any_true(v128.or(inEither(a, b, quoteMarks), inEither(c, d, quoteMarks)))) {
      quotes = (equalBits(a, b, quoteMarks) | (equalBits(c, d, quoteMarks) << 32)) & present;
    }
    const edges = separators | quotes;

    if (quotes | wasInside | wasClosing) {
      // A running exclusive-or sets the bits from each opening quote up to its closing one.
      let inside = quotes;
      for (let shift: u64 = 1; shift < 64; shift <<= 1) inside ^= inside << shift;
      inside ^= wasInside;
      const closing = quotes & ~inside;
      // An opening quote must follow an edge, and an edge must follow a closing quote.
      if (quotes & inside & ~((edges << 1) | wasEdge)) return -1;
      if (((closing << 1) | wasClosing) & present & ~edges) return -1;
      wasInside = <u64>((<i64>inside) >> 63);
      wasClosing = closing >> 63;
      separators &= ~inside;
    }
    wasEdge = edges >> 63;

    for (breaks &= separators; breaks; breaks &= breaks - 1) {
      put(lines, ++lineCount, fieldCount + <u32>popcnt(separators & (breaks - 1) & ~breaks));
    }
    // Four a turn, so that the branch is predictable. Surplus ones are overwritten.
    let out = ends + (fieldCount << 2);
    fieldCount += <u32>popcnt(separators);
    for (; separators; out += 16) {
      store<u32>(out, at + <u32>ctz(separators));
      store<u32>(out, at + <u32>ctz((separators &= separators - 1)), 4);
      store<u32>(out, at + <u32>ctz((separators &= separators - 1)), 8);
      store<u32>(out, at + <u32>ctz((separators &= separators - 1)), 12);
      separators &= separators - 1;
    }
  }
  return lineCount;
}

/**
 * The same a byte at a time, for stray quotes, spaces around quotes, escapes and comments. With
 * `quotesClose`, a quote that has not closed by the end is a stray one, not the start of a field.
 */
export function findBytewise(size: u32, quotesClose: bool): i32 {
  let fieldCount: u32 = 0;
  let lineCount: u32 = 0;
  let startsLine = true;
  for (let at: u32 = 0; at < size; at++) {
    const isComment = startsLine && byteAt(at) == comment;
    while (trims && at < size && isBlank(byteAt(at))) at++;
    if (byteAt(at) == quote && !isComment) at = afterQuotes(at, size, quotesClose);
    while (at < size && !isBreak(byteAt(at)) && (isComment || byteAt(at) != delimiter)) at++;
    if (at >= size) break;
    put(ends, ++fieldCount, at);
    startsLine = isBreak(byteAt(at));
    if (startsLine) put(lines, ++lineCount, fieldCount);
  }
  return lineCount;
}

function isBreak(byte: u32): bool {
  return byte == LF || byte == CR;
}

/** Where the quoted text that opens at `start` is over; just after `start` if that quote is stray. */
function afterQuotes(start: u32, size: u32, quotesClose: bool): u32 {
  let spansLines = false;
  for (let at = start + 1; at < size; at++) {
    const byte = byteAt(at);
    if (isBreak(byte)) spansLines = true;
    else if (byte == escape || (byte == quote && byteAt(at + 1) == quote)) at++;
    else if (byte == quote) {
      let next = at + 1;
      while (next < size && isBlank(byteAt(next))) next++;
      const endsField = next >= size || byteAt(next) == delimiter || isBreak(byteAt(next));
      // Two stray quotes on different lines must not swallow the rows between them.
      return spansLines && !endsField ? start + 1 : at + 1;
    }
  }
  return quotesClose ? start + 1 : size;
}

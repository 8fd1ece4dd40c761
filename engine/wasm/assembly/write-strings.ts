import { byteAt, copyOver } from "./memory";
import { putByte } from "./write-numbers";

// Each function writes the `length` bytes at `start` to `out`, and gives the end of what it wrote.

const QUOTE: u32 = 34;
const BACKSLASH: u32 = 92;

let delimiter: u32 = 0;
let quote: u32 = 0;

export function setMarks(delimiterByte: u32, quoteByte: u32): void {
  delimiter = delimiterByte;
  quote = quoteByte;
}

export function putBytes(out: u32, start: u32, length: u32): u32 {
  copyOver(out, start, length);
  return out + length;
}

function is(bytes: v128, wanted: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>wanted));
}

function isBlank(byte: u32): bool {
  return byte == 32 || byte == 9;
}

/** In quotes if it needs them, or if `isQuoted`. With `guardsAll`, any usual delimiter needs them. */
export function putCsvText(
  out: u32,
  start: u32,
  length: u32,
  isQuoted: bool,
  guardsAll: bool,
): u32 {
  const hasMark = length >= 3 && (load<u32>(start) & 0xffffff) == 0xbfbbef;
  if (
    length == 0 ||
    isQuoted ||
    hasMark ||
    isBlank(byteAt(start)) ||
    isBlank(byteAt(start + length - 1))
  )
    return putQuoted(out, start, length);
  for (let done: u32 = 0; done < length; done += 16) {
    const bytes = v128.load(start + done);
    v128.store(out + done, bytes);
    let marks = v128.or(
      v128.or(is(bytes, 10), is(bytes, 13)),
      v128.or(is(bytes, delimiter), is(bytes, quote)),
    );
    if (guardsAll)
      marks = v128.or(
        marks,
        v128.or(v128.or(is(bytes, 44), is(bytes, 59)), v128.or(is(bytes, 9), is(bytes, 124))),
      );
    const found = i8x16.bitmask(marks);
    if (found != 0 && done + ctz(found) < length) return putQuoted(out, start, length);
  }
  return out + length;
}

function putQuoted(out: u32, start: u32, length: u32): u32 {
  out = putByte(out, quote);
  for (const stop = start + length; start < stop;) {
    const bytes = v128.load(start);
    v128.store(out, bytes);
    const plain = min<u32>(ctz(i8x16.bitmask(is(bytes, quote)) | 0x10000), stop - start);
    out += plain;
    start += plain;
    if (plain == 16 || start == stop) continue;
    out = putByte(out + 1, quote);
    start++;
  }
  return putByte(out, quote);
}

/** As `JSON.stringify` writes it. */
export function putJsonText(out: u32, start: u32, length: u32): u32 {
  out = putByte(out, QUOTE);
  for (const stop = start + length; start < stop;) {
    const bytes = v128.load(start);
    v128.store(out, bytes);
    const marks = v128.or(
      i8x16.lt_u(bytes, i8x16.splat(32)),
      v128.or(is(bytes, QUOTE), is(bytes, BACKSLASH)),
    );
    const plain = min<u32>(ctz(i8x16.bitmask(marks) | 0x10000), stop - start);
    out += plain;
    start += plain;
    if (plain < 16 && start < stop) out = putEscape(putByte(out, BACKSLASH), byteAt(start++));
  }
  return putByte(out, QUOTE);
}

function putEscape(out: u32, byte: u32): u32 {
  if (byte >= 32) return putByte(out, byte);
  // The letters for bytes 8 to 13, the first lowest: b, t, n, none, f, r.
  if (byte - 8 < 6 && byte != 11)
    return putByte(out, <u32>(0x72_66_00_6e_74_62 >> ((<u64>byte - 8) * 8)));
  store<u32>(out, 0x30_30_30_75 + ((byte >> 4) << 24));
  return putByte(out + 4, (byte & 15) + ((byte & 15) < 10 ? 48 : 87));
}

import { byteAt } from "../memory";
import { putByte } from "../write-numbers";
import { asciiRun, backward, codePointAt, widthAt } from "./bytes";
import { eachText } from "./rows";
import { lookUp } from "./unicode";

// The answer to each of these questions is up to 6 bytes of text, their count, and the flags.
const LOWER: u32 = 1;
const UPPER: u32 = 2;
const FOLD: u32 = 3;

const ALPHANUMERIC: u32 = 1;
const CASED: u32 = 2;
const CASE_IGNORABLE: u32 = 4;

const CAPITAL_SIGMA: u32 = 0x3a3;
const FINAL_SIGMA: u32 = 0x3c2;

function appendMapped(out: u32, mapping: u32, point: u32): u32 {
  const answer = lookUp(mapping, point);
  store<u64>(out, load<u64>(answer));
  return out + byteAt(answer + 6);
}

function flagsAt(at: u32): u32 {
  return byteAt(lookUp(LOWER, codePointAt(at)) + 7);
}

/** ASCII goes 16 bytes at a time, and only the other characters one by one. */
function changeCase(start: u32, end: u32, out: u32, mapping: u32): u32 {
  const first = i8x16.splat(mapping == UPPER ? 0x61 : 0x41);
  for (let at = start; at < end;) {
    const bytes = v128.load(at);
    const letters = i8x16.lt_u(i8x16.sub(bytes, first), i8x16.splat(26));
    const run = min(asciiRun(at), end - at);
    v128.store(out, v128.xor(bytes, v128.and(letters, i8x16.splat(0x20))));
    out += run;
    for (at += run; at < end && byteAt(at) >= 0x80; at += widthAt(at)) {
      const point = codePointAt(at);
      const isFinal = point == CAPITAL_SIGMA && mapping == LOWER && endsWord(start, at, end);
      out = appendMapped(out, mapping, isFinal ? FINAL_SIGMA : point);
    }
  }
  return out;
}

/** Whether a cased letter comes before the sigma and none after it, marks aside. */
function endsWord(start: u32, sigma: u32, end: u32): bool {
  let flags = CASE_IGNORABLE;
  for (let at = sigma; at > start && flags & CASE_IGNORABLE; flags = flagsAt(at)) {
    at = backward(start, at, 1);
  }
  if (flags & CASE_IGNORABLE || !(flags & CASED)) return false;
  for (let at = sigma + 2; at < end; at += widthAt(at)) {
    flags = flagsAt(at);
    if (!(flags & CASE_IGNORABLE)) return !(flags & CASED);
  }
  return true;
}

export function foldCase(start: u32, end: u32, out: u32): u32 {
  return changeCase(start, end, out, FOLD);
}

export function lower(count: u32): void {
  eachText(count, (start, end, out) => changeCase(start, end, out, LOWER));
}

export function upper(count: u32): void {
  eachText(count, (start, end, out) => changeCase(start, end, out, UPPER));
}

export function initcap(count: u32): void {
  eachText(count, (start, end, out) => {
    let inWord: u32 = 0;
    for (let at = start; at < end;) {
      const byte = byteAt(at);
      if (byte < 0x80) {
        const isLetter = u32((byte | 0x20) - 0x61 < 26);
        out = putByte(out, (byte & ~(isLetter << 5)) | ((isLetter & inWord) << 5));
        inWord = isLetter | u32(byte - 0x30 < 10);
        at++;
      } else {
        out = appendMapped(out, inWord ? LOWER : UPPER, codePointAt(at));
        inWord = flagsAt(at) & ALPHANUMERIC;
        at += widthAt(at);
      }
    }
    return out;
  });
}

export function fold(count: u32): void {
  eachText(count, foldCase);
}

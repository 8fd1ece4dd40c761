import { byteAt } from "../memory";
import { putByte } from "../write-numbers";
import { append, countCharacters, find, forward, widthAt } from "./bytes";
import { argumentCount, clamped, decline, eachText, endOf, numberOf, startOf } from "./rows";

// Kernels that put a new string together.

/** The longest string of V8, in characters. A longer result could never be read. */
const MAX_LENGTH: f64 = 536870888;

function appendArgument(out: u32, arg: u32): u32 {
  return append(out, startOf(arg), endOf(arg));
}

/** A null is empty. */
export function concat(count: u32): void {
  eachText(count, (_start, _end, out) => {
    for (let arg: u32 = 0; arg < argumentCount(); arg++) out = appendArgument(out, arg);
    return out;
  });
}

/** The first argument is the separator. A null is left out, and so is its separator. */
export function concatWs(count: u32): void {
  eachText(count, (start, end, out) => {
    let isFirst = true;
    for (let arg: u32 = 1; arg < argumentCount(); arg++) {
      if (!startOf(arg)) continue;
      out = appendArgument(isFirst ? out : append(out, start, end), arg);
      isFirst = false;
    }
    return out;
  });
}

export function repeat(count: u32): void {
  eachText(count, (start, end, out) => {
    if (start == end) return out;
    if (numberOf(1) * countCharacters(start, end) > MAX_LENGTH) return decline();
    for (let n = clamped(numberOf(1)); n > 0; n--) out = append(out, start, end);
    return out;
  });
}

/** `missing` characters of the third argument, again and again, or spaces if there is none. */
function appendFill(out: u32, missing: i32): u32 {
  if (argumentCount() < 3) {
    for (; missing > 0; missing--) out = putByte(out, 0x20);
    return out;
  }
  const start = startOf(2);
  const end = endOf(2);
  const length = <i32>countCharacters(start, end);
  if (length == 0) return out;
  for (; missing >= length; missing -= length) out = append(out, start, end);
  return append(out, start, forward(start, end, missing));
}

function pad(start: u32, end: u32, out: u32, atStart: bool): u32 {
  const hasFill = argumentCount() < 3 || startOf(2) < endOf(2);
  if (hasFill && numberOf(1) > MAX_LENGTH) return decline();
  const width = max(clamped(numberOf(1)), 0);
  const missing = width - <i32>countCharacters(start, end);
  if (missing <= 0) return append(out, start, forward(start, end, width));
  if (atStart) return append(appendFill(out, missing), start, end);
  return appendFill(append(out, start, end), missing);
}

export function lpad(count: u32): void {
  eachText(count, (start, end, out) => pad(start, end, out, true));
}

export function rpad(count: u32): void {
  eachText(count, (start, end, out) => pad(start, end, out, false));
}

export function replace(count: u32): void {
  eachText(count, (start, end, out) => {
    const length = endOf(1) - startOf(1);
    while (length) {
      const at = find(start, end, startOf(1), length);
      if (!at) break;
      out = appendArgument(append(out, start, at), 2);
      start = at + length;
    }
    return append(out, start, end);
  });
}

export function reverse(count: u32): void {
  eachText(count, (start, end, out) => {
    for (let at = end; at > start;) {
      if (byteAt(--at) < 0x80) out = putByte(out, byteAt(at));
      else if (byteAt(at) >= 0xc0) out = append(out, at, at + widthAt(at));
    }
    return out;
  });
}

export function translate(count: u32): void {
  eachText(count, (start, end, out) => {
    const from = startOf(1);
    const fromEnd = endOf(1);
    let kept = start;
    for (let at = start; at < end; at += widthAt(at)) {
      const found = find(from, fromEnd, at, widthAt(at));
      if (!found) continue;
      out = append(out, kept, at);
      kept = min(at + widthAt(at), end);
      const target = forward(startOf(2), endOf(2), countCharacters(from, found));
      if (target < endOf(2)) out = append(out, target, target + widthAt(target));
    }
    return append(out, kept, end);
  });
}

export function overlay(count: u32): void {
  eachText(count, (start, end, out) => {
    const kept = numberOf(2) - 1;
    if (kept < 0) return decline();
    const length = argumentCount() > 3 ? numberOf(3) : <f64>countCharacters(startOf(1), endOf(1));
    out = appendArgument(append(out, start, forward(start, end, clamped(kept))), 1);
    return append(out, forward(start, end, clamped(kept + length)), end);
  });
}

export function chr(count: u32): void {
  eachText(count, (_start, _end, out) => {
    const point = <u32>clamped(numberOf(0));
    if (point > 0x10ffff || point - 0xd800 < 0x800) return decline();
    if (point < 0x80) return putByte(out, point);
    let following: u32 = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out = putByte(out, (0xff80 >> following) | (point >> (6 * following)));
    while (following--) out = putByte(out, 0x80 | ((point >> (6 * following)) & 0x3f));
    return out;
  });
}

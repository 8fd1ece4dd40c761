import { byteAt } from "../memory";
import { append, appendItem, backward, find, findLast, forward, widthAt } from "./bytes";
import { argumentCount, clamped, decline, eachText, endOf, numberOf, startOf } from "./rows";

// Kernels whose result is a stretch of their first argument.

const SPACE: u32 = 0x20;

export function substr(count: u32): void {
  eachText(count, (start, end, out) => {
    const skipped = numberOf(1) - 1;
    const from = forward(start, end, clamped(skipped));
    if (argumentCount() < 3) return append(out, from, end);
    const length = numberOf(2);
    if (length < 0) return decline();
    // Positions before the first use up some of the length.
    return append(out, from, forward(from, end, clamped(skipped < 0 ? length + skipped : length)));
  });
}

export function left(count: u32): void {
  eachText(count, (start, end, out) => {
    const n = clamped(numberOf(1));
    return append(out, start, n < 0 ? backward(start, end, -n) : forward(start, end, n));
  });
}

export function right(count: u32): void {
  eachText(count, (start, end, out) => {
    const n = clamped(numberOf(1));
    return append(out, n < 0 ? forward(start, end, -n) : backward(start, end, n), end);
  });
}

/** Whether the character is among those of the second argument. */
function isTrimmed(at: u32): bool {
  const size = endOf(1) - startOf(1);
  if (size > 16 || byteAt(at) >= 0x80) return find(startOf(1), endOf(1), at, widthAt(at)) != 0;
  const matches = i8x16.bitmask(i8x16.eq(v128.load(startOf(1)), v128.load8_splat(at)));
  return (matches & ((1 << size) - 1)) != 0;
}

/** Without a second argument, spaces are trimmed. */
function trimStart(start: u32, end: u32): u32 {
  if (argumentCount() < 2) while (start < end && byteAt(start) == SPACE) start++;
  else while (start < end && isTrimmed(start)) start += widthAt(start);
  return min(start, end);
}

function trimEnd(start: u32, end: u32): u32 {
  if (argumentCount() < 2) while (start < end && byteAt(end - 1) == SPACE) end--;
  else while (start < end && isTrimmed(backward(start, end, 1))) end = backward(start, end, 1);
  return end;
}

export function ltrim(count: u32): void {
  eachText(count, (start, end, out) => append(out, inline.always(trimStart(start, end)), end));
}

export function rtrim(count: u32): void {
  eachText(count, (start, end, out) => append(out, start, inline.always(trimEnd(start, end))));
}

export function btrim(count: u32): void {
  eachText(count, (start, end, out) => {
    const from = inline.always(trimStart(start, end));
    return append(out, from, inline.always(trimEnd(from, end)));
  });
}

function delimiterLength(): u32 {
  return endOf(1) - startOf(1);
}

/** Where the nth delimiter is, from the end if `n` is negative; 0 if there are fewer. */
function nthDelimiter(start: u32, end: u32, n: i32): u32 {
  const length = delimiterLength();
  if (length == 0) return 0;
  let at: u32 = 0;
  for (let remaining = abs(n); remaining > 0; remaining--) {
    at = n > 0 ? find(start, end, startOf(1), length) : findLast(start, end, startOf(1), length);
    if (!at) break;
    if (n > 0) start = at + length;
    else end = at;
  }
  return at;
}

function appendUpToDelimiter(out: u32, start: u32, end: u32, n: i32): u32 {
  const at = nthDelimiter(start, end, n);
  if (!at) return append(out, start, end);
  return n > 0 ? append(out, start, at) : append(out, at + delimiterLength(), end);
}

export function splitPart(count: u32): void {
  eachText(count, (start, end, out) => {
    const n = clamped(numberOf(2));
    if (n == 0) return decline();
    const direction = n > 0 ? 1 : -1;
    if (n == direction) return appendUpToDelimiter(out, start, end, n);
    const at = nthDelimiter(start, end, n - direction);
    if (!at) return out;
    if (n < 0) return appendUpToDelimiter(out, start, at, -1);
    return appendUpToDelimiter(out, at + delimiterLength(), end, 1);
  });
}

export function substrIndex(count: u32): void {
  eachText(count, (start, end, out) => {
    const n = clamped(numberOf(2));
    return n == 0 || delimiterLength() == 0 ? out : appendUpToDelimiter(out, start, end, n);
  });
}

/** The parts between delimiters, as items. An empty string has none. */
export function split(count: u32): void {
  eachText(count, (start, end, out) => {
    if (start == end) return out;
    const length = delimiterLength();
    while (length) {
      const at = find(start, end, startOf(1), length);
      if (!at) break;
      out = appendItem(out, start, at);
      start = at + length;
    }
    return appendItem(out, start, end);
  });
}

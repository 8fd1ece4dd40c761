import { byteAt } from "../memory";
import { compare, countCharacters, find, same, widthAt } from "./bytes";
import { foldCase } from "./letter-case";
import { argumentCount, eachFlag, eachNumber, endOf, scratch, startOf } from "./rows";
import { sweep } from "./sweep";

// Kernels that measure, compare or search strings.

const COMMA: u32 = 0x2c;
const PERCENT: u32 = 0x25;
const UNDERSCORE: u32 = 0x5f;
const BACKSLASH: u32 = 0x5c;

function findSecond(start: u32, end: u32): u32 {
  return find(start, end, startOf(1), endOf(1) - startOf(1));
}

export function characterLength(count: u32): void {
  eachNumber(count, (start, end) => countCharacters(start, end));
}

export function equal(count: u32): void {
  eachFlag(
    count,
    (start, end) => end - start == endOf(1) - startOf(1) && same(start, startOf(1), end - start),
  );
}

export function less(count: u32): void {
  eachFlag(count, (start, end) => compare(start, end, startOf(1), endOf(1)) < 0);
}

export function startsWith(count: u32): void {
  eachFlag(count, (start, end) => {
    const length = endOf(1) - startOf(1);
    return end - start >= length && same(start, startOf(1), length);
  });
}

export function endsWith(count: u32): void {
  eachFlag(count, (start, end) => {
    const length = endOf(1) - startOf(1);
    return end - start >= length && same(end - length, startOf(1), length);
  });
}

/** Whether it contains one of the other arguments. */
export function contains(count: u32): void {
  if (sweep(count)) return;
  eachFlag(count, (start, end) => {
    for (let k: u32 = 1; k < argumentCount(); k++)
      if (find(start, end, startOf(k), endOf(k) - startOf(k))) return true;
    return false;
  });
}

export function strpos(count: u32): void {
  eachNumber(count, (start, end) => {
    const at = findSecond(start, end);
    return at ? countCharacters(start, at) + 1 : 0;
  });
}

function nextComma(at: u32, end: u32): u32 {
  for (; at < end; at += 16) {
    const commas = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>COMMA)));
    if (commas) return min(at + ctz(commas), end);
  }
  return end;
}

export function findInSet(count: u32): void {
  eachNumber(count, (start, end) => {
    const listEnd = endOf(1);
    for (let item = startOf(1), position = 1; item <= listEnd; position++) {
      const stop = inline.always(nextComma(item, listEnd));
      if (stop - item == end - start && same(item, start, end - start)) return position;
      item = stop + 1;
    }
    return 0;
  });
}

export function like(count: u32): void {
  eachFlag(count, (start, end) => matchesLike(start, end, startOf(1), endOf(1)));
}

/** The pattern's case has been folded. */
export function ilike(count: u32): void {
  eachFlag(count, (start, end) =>
    matchesLike(scratch(), foldCase(start, end, scratch()), startOf(1), endOf(1)),
  );
}

/** Like `contains`, for a needle whose case has been folded. */
export function containsFolded(count: u32): void {
  eachFlag(count, (start, end) => findSecond(scratch(), foldCase(start, end, scratch())) != 0);
}

function isWildcardOrEscape(byte: u32): bool {
  return byte == PERCENT || byte == UNDERSCORE || byte == BACKSLASH;
}

/**
 * After a mismatch only the latest `%` takes more text: whatever an earlier one could take, this
 * one can too. So the time is at most the product of the two lengths.
 */
function matchesLike(at: u32, end: u32, next: u32, patternEnd: u32): bool {
  // What follows the latest `%`, how much of it is plain text, and where to try it next.
  let segment: u32 = 0;
  let plain: u32 = 0;
  let retry: u32 = 0;
  while (true) {
    if (next < patternEnd) {
      let token = byteAt(next++);
      if (token == PERCENT) {
        if (next == patternEnd) return true;
        segment = next;
        plain = 0;
        while (next + plain < patternEnd && !isWildcardOrEscape(byteAt(next + plain))) plain++;
        retry = at;
      } else {
        if (at >= end) return false;
        if (token == UNDERSCORE) {
          at += widthAt(at);
          continue;
        }
        if (token == BACKSLASH && next < patternEnd) token = byteAt(next++);
        if (token == byteAt(at++)) continue;
      }
    } else if (at == end) return true;

    if (!segment || retry > end) return false;
    at = find(retry, end, segment, plain);
    if (!at) return false;
    retry = at + widthAt(at);
    at += plain;
    next = segment + plain;
  }
}

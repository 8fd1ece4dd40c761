import { hasEscapes, QUOTE, stringEnd, unescapeJson } from "./json-strings";
import { byteAt, get, put } from "./memory";

// Finds the values in JSON records. The text starts at address 0, and ends with a zero byte. Each
// function gives the end of what it passed, or 0 for anything out of the ordinary, which
// sources/json/tokens.ts then reads or reports.
//
// An entry says what is expected at one place in the records, in the 32-bit fields below.
// sources/json/scanner.ts lays them out.

const NAME = 0;
const NAME_LENGTH = 1;
/** A bit for each tag that is allowed. */
const TAGS = 2;
/** Where to note the values: starts, then stops, then a tag byte, for each row. 0 if not wanted. */
const SLOT = 3;
/** The entries of an object's members, or the one of an array's items. 0 if anything will do. */
const FIRST = 4;
const END = 5;
/** Whether other keys are allowed. */
const IS_OPEN = 6;
const ENTRY_BYTES: u32 = 7 * 4;

const NULL: u32 = 0;
const STRING: u32 = 1;
const BOOLEAN: u32 = 2;
const OBJECT: u32 = 3;
const ARRAY: u32 = 4;
const WHOLE: u32 = 5;
/** A whole number of over 15 characters. */
const LONG: u32 = 6;
const FRACTION: u32 = 7;

const COMMA: u32 = 44;
const MOST_DEPTH: u32 = 64;

let row: u32 = 0;
let capacity: u32 = 0;
let numberTag: u32 = 0;

/** Where the last `scanRecords` stopped: at the first thing that it did not take. */
export let scannedEnd: u32 = 0;

/** Takes up to `mostRows` records, for which the slots have room, and counts them. */
export function scanRecords(at: u32, root: u32, mostRows: u32): u32 {
  capacity = mostRows;
  for (row = 0; row < mostRows; row++) {
    at = afterSpace(at);
    while (byteAt(at) == COMMA) at = afterSpace(at + 1);
    const end = byteAt(at) == 123 ? object(at, root, 0) : 0;
    if (end == 0) break;
    at = end;
  }
  scannedEnd = at;
  return row;
}

function afterSpace(at: u32): u32 {
  for (let byte = byteAt(at); byte <= 32; byte = byteAt(++at))
    if (byte != 32 && byte != 10 && byte != 13 && byte != 9) break;
  return at;
}

function object(at: u32, entry: u32, depth: u32): u32 {
  const first = entry ? get(entry, FIRST) : 0;
  const end = entry ? get(entry, END) : 0;
  let expected = first;
  at = inline.always(afterSpace(at + 1));
  while (byteAt(at) != 125) {
    if (byteAt(at) != QUOTE) return 0;
    const close = inline.always(stringEnd(at + 1));
    if (close == 0) return 0;
    let member: u32 = 0;
    if (first) {
      const stop = hasEscapes ? unescapeJson(at + 1, close) : close;
      if (stop == 0) return 0;
      // Keys mostly come in one order.
      const isExpected = expected < end && inline.always(isNamed(expected, at + 1, stop));
      member = isExpected ? expected : find(first, end, expected, at + 1, stop);
      if (member) expected = member + ENTRY_BYTES;
      else if (!get(entry, IS_OPEN)) return 0;
    }
    at = inline.always(afterSpace(close + 1));
    if (byteAt(at) != 58) return 0;
    at = inline.always(value(inline.always(afterSpace(at + 1)), member, depth));
    if (at == 0) return 0;
    at = inline.always(afterSpace(at));
    if (byteAt(at) == COMMA) at = inline.always(afterSpace(at + 1));
    else if (byteAt(at) != 125) return 0;
  }
  return at + 1;
}

function isNamed(entry: u32, start: u32, stop: u32): bool {
  const length = stop - start;
  if (get(entry, NAME_LENGTH) != length) return false;
  for (let done: u32 = 0; done < length; done += 16) {
    const others = i8x16.bitmask(
      i8x16.ne(v128.load(start + done), v128.load(get(entry, NAME) + done)),
    );
    if (others != 0) return done + ctz(others) >= length;
  }
  return true;
}

/** Looks onwards first, since a record most often differs by leaving keys out. */
function find(first: u32, end: u32, from: u32, start: u32, stop: u32): u32 {
  for (let entry = from; entry < end; entry += ENTRY_BYTES)
    if (isNamed(entry, start, stop)) return entry;
  for (let entry = first; entry < from; entry += ENTRY_BYTES)
    if (isNamed(entry, start, stop)) return entry;
  return 0;
}

function array(at: u32, entry: u32, depth: u32): u32 {
  const item = entry ? get(entry, FIRST) : 0;
  at = afterSpace(at + 1);
  while (byteAt(at) != 93) {
    at = value(at, item, depth);
    if (at == 0) return 0;
    at = afterSpace(at);
    if (byteAt(at) == COMMA) at = afterSpace(at + 1);
    else if (byteAt(at) != 93) return 0;
  }
  return at + 1;
}

function value(at: u32, entry: u32, depth: u32): u32 {
  const lead = byteAt(at);
  const word = load<u32>(at);
  let tag: u32;
  let end: u32;
  if (lead == QUOTE) {
    tag = STRING;
    end = inline.always(stringEnd(at + 1));
    if (end != 0) end++;
  } else if (lead <= 57) {
    end = inline.always(number(at));
    tag = numberTag;
  } else if ((lead | 32) == 123) {
    tag = lead == 123 ? OBJECT : ARRAY;
    if (depth > MOST_DEPTH || (entry && !(get(entry, TAGS) & (1 << tag)))) return 0;
    end = lead == 123 ? object(at, entry, depth + 1) : array(at, entry, depth + 1);
  } else {
    // The words null, true, false and NaN, with their first letters lowest.
    const isFalse = word == 0x736c6166 && byteAt(at + 4) == 0x65;
    const isNan = (word & 0xffffff) == 0x4e614e;
    if (word != 0x6c6c756e && word != 0x65757274 && !isFalse && !isNan) return 0;
    tag = isNan ? FRACTION : lead == 110 ? NULL : BOOLEAN;
    end = at + 4 + <u32>isFalse - <u32>isNan;
  }
  if (end == 0 || entry == 0) return end;
  if (!(get(entry, TAGS) & (1 << tag))) return 0;
  const slot = get(entry, SLOT);
  return slot == 0 || inline.always(note(slot, tag, at, end)) ? end : 0;
}

/** False if the key came before in this object, or a string cannot be unescaped. */
function note(slot: u32, tag: u32, start: u32, stop: u32): bool {
  const tags = slot + capacity * 8;
  if (byteAt(tags + row) != NULL) return false;
  if (tag == NULL) return true;
  if (tag == STRING) stop = hasEscapes ? unescapeJson(start + 1, stop - 1) : stop - 1;
  put(slot, row, start + <u32>(tag == STRING));
  put(slot, capacity + row, stop);
  store<u8>(tags + row, tag);
  return stop != 0;
}

/** 0 unless there is at least one. */
function afterDigits(at: u32): u32 {
  let end = at;
  let count: u32;
  do {
    const others = i8x16.gt_u(i8x16.sub(v128.load(end), i8x16.splat(48)), i8x16.splat(9));
    end += count = ctz(i8x16.bitmask(others) | 0x10000);
  } while (count == 16);
  return end == at ? 0 : end;
}

function number(start: u32): u32 {
  const first = start + <u32>(byteAt(start) == 45);
  let at = inline.always(afterDigits(first));
  if (at == 0 || (byteAt(first) == 48 && at > first + 1)) return 0;
  numberTag = at - start > 15 ? LONG : WHOLE;
  if (byteAt(at) == 46) {
    numberTag = FRACTION;
    at = inline.always(afterDigits(at + 1));
  }
  if (at == 0 || (byteAt(at) | 32) != 101) return at;
  numberTag = FRACTION;
  return afterDigits(at + 1 + <u32>(byteAt(at + 1) == 45 || byteAt(at + 1) == 43));
}

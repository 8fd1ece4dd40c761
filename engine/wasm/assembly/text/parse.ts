import { byteAt } from "../memory";
import { MAX_EXACT_POWER, powerOfTen, productError } from "./floats";
import { decline, eachFlag, eachNumber, eachWhole, numberOf, reject } from "./rows";

// Casts from text, in its usual forms. Any other is declined, and left to the parsers in cast/.

const PLUS: u32 = 0x2b;
const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
const COLON: u32 = 0x3a;
const INVALID: i64 = i64.MIN_VALUE;

/** What `readDigits` has read. It wraps around after 19 digits. */
let digits: u64 = 0;

/** Adds to `digits`, and gives the address of the first byte that is no digit. */
function readDigits(at: u32, end: u32): u32 {
  let value = digits;
  for (; at < end && byteAt(at) - 0x30 < 10; at++) value = value * 10 + byteAt(at) - 0x30;
  digits = value;
  return at;
}

function afterSign(start: u32, end: u32): u32 {
  digits = 0;
  return start + u32(start < end && (byteAt(start) == MINUS || byteAt(start) == PLUS));
}

function signed(start: u32, size: i64): i64 {
  return byteAt(start) == MINUS ? -size : size;
}

/** By a character's first byte. Beyond ASCII, spaces are Latin-1 or three bytes long. */
function mayBeSpace(lead: u32): bool {
  return lead <= 0x20 || lead == 0xc2 || lead - 0xe1 < 3 || lead == 0xef;
}

/** The second argument is 1 for an unsigned type. */
export function parseInteger(count: u32): bool {
  return eachWhole(count, (start, end) => {
    const first = inline.always(afterSign(start, end));
    const stop = inline.always(readDigits(first, end));
    if (stop < end) return mayBeSpace(byteAt(stop)) ? decline() : reject();
    if (stop == first) return reject();
    if (byteAt(start) == MINUS && numberOf(1)) return decline();
    return stop - first > 19 || <i64>digits < 0 ? decline() : signed(start, digits);
  });
}

/** The second argument is the scale, from 0. A half is rounded away from zero. */
export function parseDecimal(count: u32): bool {
  return eachWhole(count, (start, end) => {
    const scale = <u32>numberOf(1);
    const first = afterSign(start, end);
    const point = readDigits(first, end);
    if (point == first || point - first + scale > 18) return decline();
    if (point < end && byteAt(point) != POINT) return decline();
    const fraction = min(point + 1, end);
    const cut = readDigits(fraction, min(fraction + scale, end));
    const size = digits * <u64>powerOfTen(scale - (cut - fraction));
    if (readDigits(cut, end) < end) return decline();
    return signed(start, size + u64(cut < end && byteAt(cut) >= 0x35));
  });
}

export function parseFloat(count: u32): void {
  eachNumber(count, (start, end) => {
    const first = afterSign(start, end);
    let at = readDigits(first, end);
    if (at == first || at - first > 19) return decline();
    let exponent = 0;
    if (at < end && byteAt(at) == POINT) {
      const fraction = ++at;
      if (digits == 0) while (at < end && byteAt(at) == 0x30) at++;
      const before = digits == 0 ? at : first + 1;
      at = readDigits(at, end);
      if (at - before > 19) return decline();
      exponent = fraction - at;
    }
    const significand = digits;
    if (at < end) {
      const power = afterSign(at + 1, end);
      if ((byteAt(at) | 0x20) != 0x65 || power == end || end - power > 3) return decline();
      if (readDigits(power, end) < end) return decline();
      exponent += <i32>signed(at + 1, digits);
    }
    const size = nearestDouble(significand, exponent);
    return size != size ? decline() : byteAt(start) == MINUS ? -size : size;
  });
}

/** `significand × 10^exponent`, correctly rounded; NaN where doubles cannot prove it. */
function nearestDouble(significand: u64, exponent: i32): f64 {
  if (abs(exponent) > MAX_EXACT_POWER || <i64>significand < 0) return NaN;
  const power = powerOfTen(abs(exponent));
  const high = <f64>(<i64>significand);
  // One operation on exact operands rounds correctly.
  if (significand >> 53 == 0) return exponent < 0 ? high / power : high * power;
  if (exponent > 0) return NaN;
  const low = <f64>(<i64>(significand - <u64>high));
  const quotient = high / power;
  const correction = (high - quotient * power - productError(quotient, power) + low) / power;
  const result = quotient + correction * 0.999999;
  return result == quotient + correction * 1.000001 ? result : NaN;
}

export function parseBoolean(count: u32): void {
  eachFlag(count, (start, end) => {
    const word = load<u32>(start) | 0x20202020;
    if (end - start == 4 && word == 0x65757274) return true;
    if (end - start != 5 || word != 0x736c6166 || (byteAt(start + 4) | 0x20) != 0x65) decline();
    return false;
  });
}

/** Above 99 unless both bytes are digits. */
function twoDigits(at: u32): u32 {
  const tens = byteAt(at) - 0x30;
  const units = byteAt(at + 1) - 0x30;
  return tens < 10 && units < 10 ? tens * 10 + units : 100;
}

/** Days since 1970 of `2024-02-29`. Years count from March here, as in values/calendar.ts. */
function readDate(at: u32): i64 {
  const century = twoDigits(at);
  const year = century * 100 + twoDigits(at + 2);
  const month = twoDigits(at + 5);
  const day = twoDigits(at + 8);
  if (century > 99 || twoDigits(at + 2) > 99 || year == 0 || month - 1 > 11) return INVALID;
  if (byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS) return INVALID;
  const isLeap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  if (day - 1 >= (month == 2 ? 28 + u32(isLeap) : 30 + ((month + (month >> 3)) & 1)))
    return INVALID;
  const years = year - u32(month < 3);
  const inYear = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  return <i64>(years * 365 + years / 4 - years / 100 + years / 400 + inYear) - 719468;
}

/** Where `readClock` stopped. */
let clockEnd: u32 = 0;

/** Ticks since midnight of `13:05:09` and its fraction, of which `places` digits count. */
function readClock(at: u32, end: u32, places: u32): i64 {
  if (end - at < 8 || byteAt(at + 2) != COLON || byteAt(at + 5) != COLON) return INVALID;
  const hour = twoDigits(at);
  const minute = twoDigits(at + 3);
  const second = twoDigits(at + 6);
  if (hour > 23 || minute > 59 || second > 59) return INVALID;
  digits = hour * 3600 + minute * 60 + second;
  clockEnd = at + 8;
  if (clockEnd == end || byteAt(clockEnd) != POINT) return digits * <u64>powerOfTen(places);
  const cut = readDigits(at + 9, min(at + 9 + places, end));
  const ticks = digits * <u64>powerOfTen(places - (cut - at - 9));
  clockEnd = readDigits(cut, end);
  return clockEnd == at + 9 ? INVALID : ticks;
}

/** The seconds that `Z` or `+01:00` is ahead of UTC. */
function readOffset(at: u32, end: u32): i64 {
  if (end - at == 1 && byteAt(at) == 0x5a) return 0;
  if (end - at != 6 || afterSign(at, end) == at || byteAt(at + 3) != COLON) return INVALID;
  if (twoDigits(at + 1) > 23 || twoDigits(at + 4) > 59) return INVALID;
  return signed(at, twoDigits(at + 1) * 3600 + twoDigits(at + 4) * 60);
}

function readTimestamp(start: u32, end: u32, places: u32, needsOffset: bool): i64 {
  const days = end - start < 10 ? INVALID : readDate(start);
  // Nanoseconds reach only this far from 1970.
  if (days == INVALID || (places == 9 && abs(days) > 106749)) return INVALID;
  const perSecond = <i64>powerOfTen(places);
  if (end - start == 10) return needsOffset ? INVALID : days * 86400 * perSecond;
  const separator = byteAt(start + 10);
  const clock =
    separator == 0x54 || separator == 0x20 ? readClock(start + 11, end, places) : INVALID;
  if (clock == INVALID) return INVALID;
  const offset = clockEnd == end && !needsOffset ? 0 : readOffset(clockEnd, end);
  return offset == INVALID ? INVALID : (days * 86400 - offset) * perSecond + clock;
}

export function parseDate(count: u32): bool {
  return eachWhole(count, (start, end) => {
    const seconds = readTimestamp(start, end, 0, false);
    return seconds == INVALID ? decline() : <i64>floor(<f64>seconds / 86400);
  });
}

/** The second argument is the number of decimals that the unit has. */
export function parseTime(count: u32): bool {
  return eachWhole(count, (start, end) => {
    const ticks = readClock(start, end, <u32>numberOf(1));
    return ticks == INVALID || clockEnd < end ? decline() : ticks;
  });
}

/** As for `parseTime`. The third argument is 1 if text without an offset is not in UTC. */
export function parseTimestamp(count: u32): bool {
  return eachWhole(count, (start, end) => {
    const ticks = readTimestamp(start, end, <u32>numberOf(1), numberOf(2) != 0);
    return ticks == INVALID ? decline() : ticks;
  });
}

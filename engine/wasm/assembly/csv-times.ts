import { starts, stops, values } from "./csv-layout";
import { afterDigits, digits, MAX_SAFE, NO_VALUE, powerOfTen, settle } from "./csv-values";
import { byteAt, get } from "./memory";

// Dates and timestamps, read as csv-values.ts reads numbers. A year has four digits. If it comes
// last, `order` says what comes first: 1 for the day, 2 for the month, 0 if that is not known.

const MINUS: u32 = 45;
const COLON: u32 = 58;
const SPACE: u32 = 32;
const ZERO: u32 = 48;
const NO_DAY: i32 = i32.MIN_VALUE;
/** Any value of a part that is too large for it. */
const BAD: u32 = 10_000;

/** The next byte of the field that is being read, and the field's end. */
let at: u32 = 0;
let stop: u32 = 0;

function isDigit(address: u32): bool {
  return address < stop && byteAt(address) - ZERO <= 9;
}

function pairAt(address: u32): u32 {
  const tens = byteAt(address) - ZERO;
  const ones = byteAt(address + 1) - ZERO;
  return tens <= 9 && ones <= 9 ? tens * 10 + ones : BAD;
}

/** Passes two digits. Past the field's end they may be anything, so the caller checks `at` last. */
function pair(): u32 {
  at += 2;
  return pairAt(at - 2);
}

function oneOrTwoDigits(): u32 {
  return isDigit(at + 1) ? pair() : isDigit(at) ? byteAt(at++) - ZERO : BAD;
}

function passes(byte: u32): bool {
  const isThere = at < stop && byteAt(at) == byte;
  at += <u32>isThere;
  return isThere;
}

/** The pairs of digits of `2024-02-29`, in lanes of 16 bits; a lane is over 99 if it is none. */
function isoPairs(start: u32): v128 {
  const bytes = i8x16.sub(v128.load(start), i8x16.splat(<i8>ZERO));
  const ones = i8x16.shuffle(bytes, bytes, 0, 1, 2, 3, 5, 6, 8, 9, 0, 0, 0, 0, 0, 0, 0, 0);
  const pairs = i16x8.shr_u(i16x8.mul(ones, i16x8.splat(10 * 256 + 1)), 8);
  const isBad = i16x8.ne(i8x16.gt_u(ones, i8x16.splat(9)), i16x8.splat(0));
  return v128.bitselect(i16x8.splat(<i16>BAD), pairs, isBad);
}

/** Passes a date, and gives the days from 1970 to it. */
function date(row: u32, order: u32): i32 {
  at = get(starts, row);
  stop = get(stops, row);
  if (stop - at < 10 || byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS || !isDigit(at + 9))
    return otherDate(order);
  const pairs = inline.always(isoPairs(at));
  at += 10;
  const year = <u32>i16x8.extract_lane_u(pairs, 0) * 100 + i16x8.extract_lane_u(pairs, 1);
  return inline.always(
    calendarDay(year, i16x8.extract_lane_u(pairs, 2), i16x8.extract_lane_u(pairs, 3)),
  );
}

function otherDate(order: u32): i32 {
  if (stop - at < 8) return NO_DAY;
  const isYearFirst = isDigit(at + 1) && isDigit(at + 2);
  if (!isYearFirst && order == 0) return NO_DAY;
  const first = isYearFirst ? pair() * 100 + pair() : oneOrTwoDigits();
  const mark = byteAt(at++);
  const second = oneOrTwoDigits();
  // A dash, a point or a slash.
  if (mark - MINUS > 2 || !passes(mark)) return NO_DAY;
  const third = isYearFirst ? oneOrTwoDigits() : pair() * 100 + pair();
  if (isYearFirst) return calendarDay(first, second, third);
  return order == 1 ? calendarDay(third, second, first) : calendarDay(third, first, second);
}

function calendarDay(year: u32, month: u32, day: u32): i32 {
  if (year - 1 >= 9999 || month - 1 >= 12 || day == 0) return NO_DAY;
  if (day > 28) {
    const isLeap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > (month == 2 ? 28 + <u32>isLeap : 30 + ((month + (month >> 3)) & 1))) return NO_DAY;
  }
  // Years that start in March have the leap day last, and 153 days in every five months.
  const years = year - <u32>(month < 3);
  const days = (153 * ((month + 9) % 12) + 2) / 5 + day;
  return <i32>(years * 365 + years / 4 - years / 100 + years / 400 + days) - 719_469;
}

export function readDates(length: u32, order: u32): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const day = inline.always(date(row, order));
    misses += settle(row, day != NO_DAY && at == stop ? <f64>day : NaN);
  }
  return misses;
}

/** The nanoseconds of the last `moment`. */
let nanoseconds: u32 = 0;

/** The seconds from 1970 to such as `2024-02-29T13:05:09.25+01:00` or `2/29/2024 1:05 PM`. */
function moment(row: u32, order: u32, mostDigits: u32): i64 {
  const day = inline.always(date(row, order));
  nanoseconds = 0;
  if (day == NO_DAY) return NO_VALUE;
  if (at == stop) return <i64>day * 86_400;
  if (byteAt(at) != 84 && byteAt(at) != SPACE) return NO_VALUE;
  let next = at + 1;
  const isShort = byteAt(next + 1) == COLON;
  let hour = isShort
    ? byteAt(next) - ZERO <= 9
      ? byteAt(next) - ZERO
      : BAD
    : inline.always(pairAt(next));
  next += 2 - <u32>isShort;
  const minute = byteAt(next) == COLON ? inline.always(pairAt(next + 1)) : BAD;
  let second: u32 = 0;
  next += 3;
  if (next < stop && byteAt(next) == COLON) {
    second = inline.always(pairAt(next + 1));
    next += 3;
    if (next < stop && byteAt(next) == 46) {
      const first = next + 1;
      next = inline.always(afterDigits(first, stop));
      if (next - first - 1 >= mostDigits) return NO_VALUE;
      nanoseconds = <u32>(
        (inline.always(digits(first, next)) * inline.always(powerOfTen(9 - (next - first))))
      );
    }
  }
  at = next;
  let offset: i32 = 0;
  if (at < stop) {
    const half = load<u32>(at) & 0xffffff;
    // " AM" and " PM".
    if (half == 0x4d4120 || half == 0x4d5020) {
      hour = hour > 12 ? BAD : (hour % 12) + (half == 0x4d5020 ? 12 : 0);
      at += 3;
    } else if (!passes(90)) {
      const isBehind = passes(MINUS);
      if (!isBehind && !passes(43)) return NO_VALUE;
      const hours = pair();
      const minutes = passes(COLON) || at < stop ? pair() : 0;
      if (hours > 23 || minutes > 59) return NO_VALUE;
      offset = (hours * 3600 + minutes * 60) * (isBehind ? -1 : 1);
    }
  }
  if (at != stop || hour > 23 || minute > 59 || second > 59) return NO_VALUE;
  return <i64>day * 86_400 + <i64>(hour * 3600 + minute * 60 + second) - offset;
}

/** A time whose fraction has over `mostDigits`, at most nine, or is finer than a tick, is left. */
export function readTimestamps(length: u32, order: u32, mostDigits: u32, perSecond: u32): u32 {
  const perTick = 1_000_000_000 / perSecond;
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const seconds = <f64>moment(row, order, mostDigits) * perSecond;
    const ticks = nanoseconds / perTick;
    const isExact = ticks * perTick == nanoseconds && abs(seconds) <= MAX_SAFE - perSecond;
    misses += settle(row, isExact ? seconds + ticks : NaN);
  }
  return misses;
}

export function readWideTimestamps(length: u32, order: u32, perSecond: u32): void {
  const perTick = 1_000_000_000 / perSecond;
  const reach = i64.MAX_VALUE / perSecond - 1;
  for (let row: u32 = 0; row < length; row++) {
    const seconds = moment(row, order, 9);
    const ticks = nanoseconds / perTick;
    const isExact = ticks * perTick == nanoseconds && seconds > -reach && seconds < reach;
    store<i64>(values + (row << 3), isExact ? seconds * perSecond + ticks : NO_VALUE);
  }
}

import { starts, stops, values } from "./csv-layout";
import { byteAt, get } from "./memory";

// Each function reads the commonest spelling of a type from the selected column into `values`. It
// leaves NaN for any other field, for the column's general parser, and gives the number of those.

const MINUS: u32 = 45;
const POINT: u32 = 46;
const ZERO: u32 = 48;
const COLON: u32 = 58;
const MAX_SAFE: f64 = 9007199254740991;

/** Stores a row's value, and gives 1 if it is NaN. */
function settle(row: u32, value: f64): u32 {
  store<f64>(values + (row << 3), value);
  return <u32>(value != value);
}

/** The number that up to 18 digits spell, or -1. */
function digits(start: u32, stop: u32): i64 {
  let value: i64 = 0;
  for (let at = start; at < stop; at++) {
    const digit = byteAt(at) - ZERO;
    if (digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

export function readIntegers(length: u32, least: f64, greatest: f64): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const stop = get(stops, row);
    const isNegative = byteAt(get(starts, row)) == MINUS;
    const start = get(starts, row) + <u32>isNegative;
    const isPlain = stop - start - 1 < 18 && (byteAt(start) != ZERO || stop - start == 1);
    const size = isPlain ? digits(start, stop) : -1;
    const value = <f64>(isNegative ? -size : size);
    misses += settle(row, size >= 0 && value >= least && value <= greatest ? value : NaN);
  }
  return misses;
}

/** Ten to the power of the number of digits after the point, in the last `significand`. */
let divisor: f64 = 1;

/** A field's digits as a whole number, with its sign; NaN unless that is exact. */
function significand(row: u32, point: u32): f64 {
  const stop = get(stops, row);
  const isNegative = byteAt(get(starts, row)) == MINUS;
  const start = get(starts, row) + <u32>isNegative;
  let whole: i64 = 0;
  let power: i64 = 1;
  let at = start;
  if (stop - start - 1 >= 19) return NaN;
  for (; at < stop && byteAt(at) - ZERO <= 9; at++) whole = whole * 10 + (byteAt(at) - ZERO);
  if (at == start || (byteAt(start) == ZERO && at > start + 1)) return NaN;
  if (at < stop && byteAt(at++) != point) return NaN;
  for (; at < stop; at++, power *= 10) {
    if (byteAt(at) - ZERO > 9) return NaN;
    whole = whole * 10 + (byteAt(at) - ZERO);
  }
  divisor = <f64>power;
  if (<u64>whole > <u64>MAX_SAFE) return NaN;
  return isNegative ? -(<f64>whole) : <f64>whole;
}

export function readFloats(length: u32, point: u32): u32 {
  let misses: u32 = 0;
  // One exact number divided by another is correctly rounded.
  for (let row: u32 = 0; row < length; row++)
    misses += settle(row, significand(row, point) / divisor);
  return misses;
}

/** `unit` is ten to the power of the scale. */
export function readDecimals(length: u32, point: u32, unit: f64, greatest: f64): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const value = significand(row, point) * (unit / divisor);
    misses += settle(
      row,
      divisor <= unit && abs(value) <= greatest ? (value == 0 ? 0 : value) : NaN,
    );
  }
  return misses;
}

export function readBooleans(length: u32): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const start = get(starts, row);
    const count = get(stops, row) - start;
    // The first four letters in lower case, the first of them lowest.
    const word = load<u32>(start) | 0x20202020;
    const isFalse = count == 5 && word == 0x736c6166 && (byteAt(start + 4) | 0x20) == 0x65;
    misses += settle(row, count == 4 && word == 0x65757274 ? 1 : isFalse ? 0 : NaN);
  }
  return misses;
}

/** The days from 1970 to the `2024-02-29` at `at`, or NaN. */
function isoDay(at: u32): f64 {
  const year = <i32>digits(at, at + 4);
  const month = <i32>digits(at + 5, at + 7);
  const day = <i32>digits(at + 8, at + 10);
  if (byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS || year < 1 || month < 1 || month > 12)
    return NaN;
  // The 29th of February is left to the general parser.
  if (day < 1 || day > (month == 2 ? 28 : 30 + ((month + (month >> 3)) & 1))) return NaN;
  // Years that start in March have the leap day last, and 153 days in every five months.
  const years = year - <i32>(month < 3);
  const days = (153 * ((month + 9) % 12) + 2) / 5 + day;
  return <f64>(years * 365 + years / 4 - years / 100 + years / 400 + days - 719_469);
}

export function readDates(length: u32): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const start = get(starts, row);
    misses += settle(row, get(stops, row) - start == 10 ? isoDay(start) : NaN);
  }
  return misses;
}

/** Reads `2024-02-29T13:05:09.25Z`, where T may be a space, and the fraction and Z may be left out. */
export function readTimestamps(length: u32, ticksPerSecond: f64): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++)
    misses += settle(row, isoTicks(get(starts, row), get(stops, row), ticksPerSecond));
  return misses;
}

function isoTicks(at: u32, stop: u32, ticksPerSecond: f64): f64 {
  if (stop > at && byteAt(stop - 1) == 90) stop--;
  if (stop - at < 19 || stop - at > 29 || (byteAt(at + 10) != 84 && byteAt(at + 10) != 32))
    return NaN;
  const hour = <u32>digits(at + 11, at + 13);
  const minute = <u32>digits(at + 14, at + 16);
  const second = <u32>digits(at + 17, at + 19);
  if (
    byteAt(at + 13) != COLON ||
    byteAt(at + 16) != COLON ||
    hour > 23 ||
    minute > 59 ||
    second > 59
  )
    return NaN;
  const ticks = (isoDay(at) * 86_400 + <f64>(hour * 3600 + minute * 60 + second)) * ticksPerSecond;
  if (!(abs(ticks) <= MAX_SAFE - ticksPerSecond)) return NaN;
  if (stop - at == 19) return ticks;
  let step = ticksPerSecond;
  for (let place = at + 20; place < stop; place++) step /= 10;
  const fraction = digits(at + 20, stop);
  return byteAt(at + 19) == POINT && stop - at > 20 && fraction >= 0 && step >= 1
    ? ticks + <f64>fraction * step
    : NaN;
}

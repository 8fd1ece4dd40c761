import { starts, stops, values } from "./csv-layout";
import { byteAt, get } from "./memory";

// Each function reads the commonest spellings of a type from the selected column into `values`. It
// leaves NaN for any other field, for the column's general parser, and gives the number of those.
// A "wide" one gives 64-bit integers, and leaves NO_VALUE.

export const NO_VALUE: i64 = i64.MIN_VALUE;
export const MAX_SAFE: f64 = 9007199254740991;
const MINUS: u32 = 45;
const ZERO: u32 = 48;

/** Stores a row's value, and gives 1 if it is NaN. */
export function settle(row: u32, value: f64): u32 {
  store<f64>(values + (row << 3), value);
  return <u32>(value != value);
}

/** Turns what a wide function read into the nearest doubles. */
export function approximate(length: u32): void {
  for (let row: u32 = 0; row < length; row++) {
    const value = load<i64>(values + (row << 3));
    settle(row, value == NO_VALUE ? NaN : <f64>value);
  }
}

/** The number that 1 to 8 digits spell, or -1. Pairs join at once, then fours, then all. */
function fewDigits(start: u32, count: u32): i64 {
  const ones = ((<u64>0x01010101) << 32) | 0x01010101;
  let word = (load<u64>(start) ^ (ones * ZERO)) << (64 - count * 8);
  if (((word + ones * 0x76) | word) & (ones * 0x80)) return -1;
  word = (word * 10 + (word >> 8)) & (((<u64>0xff00ff) << 32) | 0xff00ff);
  word = (word * 100 + (word >> 16)) & 0xffff_0000_ffff;
  return <u32>(word * 10_000 + (word >> 32));
}

/** The number that 1 to 19 digits spell; negative if it is over 63 bits, or they are not digits. */
export function digits(start: u32, stop: u32): i64 {
  const lead = ((stop - start - 1) & 7) + 1;
  let value = inline.always(fewDigits(start, lead));
  for (let at = start + lead; at < stop && value >= 0; at += 8) {
    const next = inline.always(fewDigits(at, 8));
    value = next < 0 ? -1 : value * 100_000_000 + next;
  }
  return value;
}

function integer(row: u32): i64 {
  const stop = get(stops, row);
  const isNegative = byteAt(get(starts, row)) == MINUS;
  const start = get(starts, row) + <u32>isNegative;
  if (stop - start - 1 >= 19 || (byteAt(start) == ZERO && stop - start > 1)) return NO_VALUE;
  const size =
    stop - start <= 8 ? inline.always(fewDigits(start, stop - start)) : digits(start, stop);
  return size < 0 ? NO_VALUE : isNegative ? -size : size;
}

export function readIntegers(length: u32, least: f64, greatest: f64): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const value = <f64>inline.always(integer(row));
    misses += settle(row, value >= least && value <= greatest ? value : NaN);
  }
  return misses;
}

export function readWideIntegers(length: u32): void {
  for (let row: u32 = 0; row < length; row++) store<i64>(values + (row << 3), integer(row));
}

/** The last `significand` is its number times ten to this power. */
let places: i32 = 0;

/** Where the digits that start at `at` stop, which is within 16 bytes or else not looked for. */
export function afterDigits(at: u32, stop: u32): u32 {
  const others = i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO)), i8x16.splat(9));
  return min<u32>(stop, at + ctz(i8x16.bitmask(others) | 0x10000));
}

/** Up to 10^15, without a branch. */
export function powerOfTen(count: u32): i64 {
  const low = select<i64>(10, 1, count & 1) * select<i64>(100, 1, count & 2);
  return low * select<i64>(10_000, 1, count & 4) * select<i64>(100_000_000, 1, count & 8);
}

function powerOf(base: u64, count: u32): u64 {
  let power: u64 = 1;
  for (; count > 0; count >>= 1, base *= base) power *= select<u64>(base, 1, count & 1);
  return power;
}

/** A field's digits as a whole number, without its sign; -1 if they are too many, or no number. */
function significand(start: u32, stop: u32, point: u32, allowsExponent: bool): i64 {
  const middle = afterDigits(start, stop);
  if (middle <= start || (byteAt(start) == ZERO && middle > start + 1)) return -1;
  let whole = inline.always(digits(start, middle));
  let at = middle;
  places = 0;
  if (at < stop && byteAt(at) == point) {
    at = afterDigits(middle + 1, stop);
    if (at - middle == 17) at = afterDigits(at, stop);
    places = at - middle - 1;
    let first = middle + 1;
    if (at - start > 19) {
      while (whole == 0 && first < at && byteAt(first) == ZERO) first++;
      if (whole != 0 || at - first > 18) return -1;
    }
    if (first < at) whole = whole * powerOf(10, at - first) + inline.always(digits(first, at));
  }
  if (at == stop) return whole;
  const sign = byteAt(at + 1);
  const from = at + 1 + <u32>(sign == MINUS || sign == 43);
  if (!allowsExponent || (byteAt(at) | 32) != 101 || stop - from - 1 >= 3) return -1;
  const exponent = <i32>digits(from, stop);
  places += sign == MINUS ? exponent : -exponent;
  return exponent < 0 ? -1 : whole;
}

/** The double nearest to `whole` / 10^`places`, or NaN. */
function quotient(whole: i64): f64 {
  if (whole < 0 || abs(places) > 22) return NaN;
  const count = <u32>abs(places);
  const fives = powerOf(5, count);
  const power = <f64>(<i64>fives) * <f64>(1 << count);
  // One exact number divided or multiplied by another is correctly rounded.
  if (whole <= <i64>MAX_SAFE) return places < 0 ? <f64>whole * power : <f64>whole / power;
  // This is m × 2^e, and out by two steps at most. Times 5^places × 2^-e, the error is a small
  // whole number, so the low 64 bits of both sides give it.
  let bits = reinterpret<i64>(<f64>whole / power);
  const fraction = bits & (((<i64>1) << 52) - 1);
  const shift = 1075 - (bits >> 52) - places;
  if (places <= 0 || shift < 0 || fraction < 4 || fraction > ((<i64>1) << 52) - 4) return NaN;
  const step = <i64>fives;
  let error = (whole << shift) - (fraction | ((<i64>1) << 52)) * step;
  for (; error * 2 > step; error -= step) bits++;
  for (; error * 2 < -step; error += step) bits--;
  return reinterpret<f64>(bits);
}

/**
 * Up to 15 bytes of digits and a point, or NaN. A shuffle drops the point and aligns the digits to
 * the right, so that no branch depends on how many there are.
 */
function shortFloat(start: u32, count: u32, point: u32): f64 {
  const bytes = i8x16.sub(v128.load(start), i8x16.splat(<i8>ZERO));
  const others = i8x16.bitmask(i8x16.gt_u(bytes, i8x16.splat(9))) & ((1 << count) - 1);
  const before = <u32>ctz(others | (1 << count));
  const hasPoint = <u32>(others != 0);
  if (
    (others & (others - 1)) |
    (<u32>(before == 0)) |
    (hasPoint & (<u32>(byteAt(start + before) != point))) |
    ((<u32>(before > 1)) & (<u32>(byteAt(start) == ZERO)))
  )
    return NaN;
  const lanes = i8x16.add(
    i8x16(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1),
    i8x16.splat(<i8>(count - hasPoint)),
  );
  const ones = i8x16.swizzle(bytes, i8x16.sub(lanes, i8x16.ge_s(lanes, i8x16.splat(<i8>before))));
  const twos = i16x8.shr_u(i16x8.mul(ones, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x1_0000 + 100));
  const eights = i32x4.dot_i16x8_s(
    i16x8.narrow_i32x4_u(fours, fours),
    i32x4.splat(0x1_0000 + 10_000),
  );
  const whole = <i64>i32x4.extract_lane(eights, 0) * 100_000_000 + i32x4.extract_lane(eights, 1);
  return <f64>whole / <f64>inline.always(powerOfTen(count - before - hasPoint));
}

export function readFloats(length: u32, point: u32): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const isNegative = byteAt(get(starts, row)) == MINUS;
    const start = get(starts, row) + <u32>isNegative;
    const count = get(stops, row) - start;
    let size = count < 16 ? inline.always(shortFloat(start, count, point)) : NaN;
    if (size != size) size = quotient(significand(start, start + count, point, true));
    misses += settle(row, isNegative ? -size : size);
  }
  return misses;
}

export function readDecimals(length: u32, point: u32, scale: i32, greatest: f64): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const isNegative = byteAt(get(starts, row)) == MINUS;
    const whole = significand(get(starts, row) + <u32>isNegative, get(stops, row), point, false);
    const isExact = whole >= 0 && places <= scale;
    const size = isExact ? <f64>whole * <f64>powerOfTen(scale - places) : NaN;
    misses += settle(row, size <= greatest ? (isNegative ? 0 - size : size) : NaN);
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

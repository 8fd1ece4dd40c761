// Each function writes a value at `out` as values/ spells it, and gives the end of what it wrote.

const MINUS: u8 = 45;
const POINT: u8 = 46;
const ZERO: u32 = 48;
const COLON: u8 = 58;

export function putByte(out: u32, byte: u32): u32 {
  store<u8>(out, byte);
  return out + 1;
}

/** The eight digits of a number below 10^8, a byte each, the first lowest. Halves split at once. */
function eightDigits(value: u32): u64 {
  const fours = (<u64>(value / 10_000)) | ((<u64>(value % 10_000)) << 32);
  const hundreds = ((fours * 5243) >> 19) & 0x7f_0000_007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0xf_000f_000f_000f;
  return tens | ((twos - tens * 10) << 8);
}

/** At least `width` digits, with leading zeros. */
function putDigits(out: u32, value: u64, width: i32): u32 {
  if (value >= 100_000_000 || width > 8) {
    out = putDigits(out, value / 100_000_000, max(1, width - 8));
    value %= 100_000_000;
    width = 8;
  }
  const digits = eightDigits(<u32>value);
  const skipped = min((<i32>ctz(digits)) >> 3, 8 - width);
  store<u64>(out, (digits | ((<u64>0x30303030) << 32) | 0x30303030) >> (skipped << 3));
  return out + 8 - skipped;
}

function putPair(out: u32, value: u32): u32 {
  const tens = (value * 103) >> 10;
  store<u16>(out, (tens | ((value - tens * 10) << 8)) + 0x3030);
  return out + 2;
}

export function putUnsigned(out: u32, value: u64): u32 {
  return putDigits(out, value, 1);
}

/** `value` × 10^-`scale`, with `scale` digits after the point. */
export function putDecimal(out: u32, value: i64, scale: i32): u32 {
  store<u8>(out, MINUS);
  out += <u32>(value < 0);
  const end = putDigits(out, <u64>abs(value), scale + 1);
  return scale == 0 ? end : withPoint(end, scale);
}

/** Puts a point before the last `count` digits, at most 48. */
function withPoint(end: u32, count: i32): u32 {
  const at = end - count;
  if (count > 32) v128.store(at, v128.load(at, 32), 33);
  if (count > 16) v128.store(at, v128.load(at, 16), 17);
  v128.store(at, v128.load(at), 1);
  store<u8>(at, POINT);
  return end + 1;
}

/** Whether `putFloat` takes a value. sinks/text/cells.ts spells the others. */
export function isPlainFloat(value: f64, isSingle: bool = false): bool {
  const size = abs(value);
  return size == 0 || (isSingle ? size >= 1e-4 && size < 1e6 : size >= 1e-5 && size < 1e15);
}

/** The fewest digits that read back as `value`, and of those the nearest. */
export function putFloat(out: u32, value: f64): u32 {
  store<u8>(out, MINUS);
  out += <u32>(reinterpret<u64>(value) >> 63);
  const size = abs(value);
  const cents = nearest(size * 100);
  let digits: u64;
  let scale = 2;
  if (size < 1e13 && cents / 100 == size) digits = <u64>cents;
  else {
    digits = shortest(size);
    scale = shortestScale;
  }
  let end = withPoint(putDigits(out, digits, scale + 1), scale);
  const least = end - scale + 1;
  while (end > least && load<u8>(end - 1) == ZERO) end--;
  return end;
}

/** The decimal of 6 to 9 digits that a plain 32-bit float is spelled as. Each product here is exact. */
export function shortenSingle(value: f64): f64 {
  const size = abs(value);
  if (size == 0) return value;
  let power: f64 = 1;
  while (size * power < 1e5) power *= 10;
  let digits = nearest(size * power);
  // Above a power of two the gap doubles, so the farther neighbour may be the only one that fits.
  while (<f32>(digits / power) != size && <f32>(++digits / power) != size)
    digits = nearest(size * (power *= 10));
  return copysign(digits / power, value);
}

let shortestScale: i32 = 0;

/**
 * A float's shortest digits, padded with zeros to 17; it is those × 10^-`shortestScale`. The float
 * is m × 2^e, so times 10^k it is m × 5^k × 2^(e + k), and in this range 128 bits hold that exactly.
 */
function shortest(size: f64): u64 {
  const bits = reinterpret<u64>(size);
  const exponent = <i32>(bits >> 52) - 1023;
  const m = (bits & (((<u64>1) << 52) - 1)) | ((<u64>1) << 52);
  // 1233 / 4096 is just under log10(2), so the first scale may give one digit too many.
  let scale = 17 - ((exponent * 1233) >> 12);
  let fives = powerOfFive(scale);
  let shift: u64, whole: u64, low: u64;
  do {
    fives /= 5;
    shift = 52 - exponent - --scale;
    low = m * fives;
    whole = (highWord(m, fives) << (64 - shift)) | (low >> shift);
  } while (whole >= <u64>1e17);
  shortestScale = scale;
  const rest = low & (((<u64>1) << shift) - 1);
  // In units of 2^-shift, the gap between floats is `fives`: what is within half of it reads back.
  // Inlined, each unit is a constant, which is quick to divide by.
  const fifteen = inline.always(rounded(whole, rest, shift, 100));
  if (missedBy * 2 < fives) return fifteen;
  const sixteen = inline.always(rounded(whole, rest, shift, 10));
  return missedBy * 2 < fives ? sixteen : inline.always(rounded(whole, rest, shift, 1));
}

let missedBy: u64 = 0;

/** `whole` and its fraction, to the nearest multiple of `unit`, or of two as near the even one. */
function rounded(whole: u64, rest: u64, shift: u64, unit: u64): u64 {
  const units = whole / unit;
  const below = ((whole - units * unit) << shift) + rest;
  const above = (unit << shift) - below;
  missedBy = min(below, above);
  return (units + <u64>(below + (units & 1) > above)) * unit;
}

function powerOfFive(count: i32): u64 {
  let power: u64 = 1;
  for (let base: u64 = 5; count > 0; count >>= 1, base *= base)
    power *= select<u64>(base, 1, count & 1);
  return power;
}

/** The upper 64 bits of a product of two numbers below 2^54. */
function highWord(a: u64, b: u64): u64 {
  const a0 = <u64>(<u32>a);
  const b0 = <u64>(<u32>b);
  return (a >> 32) * (b >> 32) + ((a0 * (b >> 32) + (a >> 32) * b0 + ((a0 * b0) >> 32)) >> 32);
}

function floorDivide(value: i64, divisor: i64): i64 {
  return (value < 0 ? value - divisor + 1 : value) / divisor;
}

/** Years that start in March have the leap day last, and repeat every 400. */
export function putDate(out: u32, days: i64): u32 {
  const cycle = inline.always(floorDivide(days + 719_468, 146_097));
  const inCycle = <u32>(days + 719_468 - cycle * 146_097) * 4 + 3;
  const inCentury = (inCycle % 146_097) | 3;
  const inYear = (inCentury % 1461) >> 2;
  const months = (inYear * 5 + 2) / 153;
  const year = cycle * 400 + (inCycle / 146_097) * 100 + inCentury / 1461 + <u32>(months >= 10);
  if (<u64>year > 9999) out = putDigits(putByte(out, year < 0 ? MINUS : 43), abs(year), 4);
  else out = putPair(putPair(out, <u32>year / 100), <u32>year % 100);
  out = putPair(putByte(out, MINUS), months < 10 ? months + 3 : months - 9);
  return putPair(putByte(out, MINUS), inYear - (months * 153 + 2) / 5 + 1);
}

/** A count of 10^-`digits` seconds, at `offset` seconds ahead of UTC. `mark` goes before the time. */
export function putTimestamp(out: u32, ticks: i64, digits: i32, offset: i32, mark: u32): u32 {
  const perSecond: i64 =
    digits == 0 ? 1 : digits == 3 ? 1000 : digits == 6 ? 1_000_000 : 1_000_000_000;
  let seconds = ticks / perSecond;
  let fraction = <i32>(ticks - seconds * perSecond);
  if (fraction < 0) {
    seconds--;
    fraction += <i32>perSecond;
  }
  const days = inline.always(floorDivide(seconds + offset, 86_400));
  const time = <u32>(seconds + offset - days * 86_400);
  out = putPair(putByte(putDate(out, days), mark), time / 3600);
  out = putPair(putByte(out, COLON), (time / 60) % 60);
  out = putPair(putByte(out, COLON), time % 60);
  if (fraction == 0) return out;
  for (; fraction % 1000 == 0; digits -= 3) fraction /= 1000;
  return putDigits(putByte(out, POINT), fraction, digits);
}

export function putOffset(out: u32, seconds: i32): u32 {
  if (seconds == 0) return putByte(out, 90);
  const minutes = <u32>(abs(seconds) + 30) / 60;
  out = putPair(putByte(out, seconds < 0 ? MINUS : 43), minutes / 60);
  return putPair(putByte(out, COLON), minutes % 60);
}

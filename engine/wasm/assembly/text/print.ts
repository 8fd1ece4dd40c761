import {
  isPlainFloat,
  putDate,
  putDecimal,
  putFloat,
  putOffset,
  putTimestamp,
  putUnsigned,
} from "../write-numbers";
import { append } from "./bytes";
import { powerOfTen, productError } from "./floats";
import { argumentCount, decline, eachText, numberOf, Storage, storageOf, wholeOf } from "./rows";

// Casts to text, for the usual ranges of values. Any other is declined, and left to values/.

/** Integers too. The second argument is the scale, from 0 to 48. */
export function printDecimal(count: u32): void {
  eachText(count, (_start, _end, out) => {
    if (storageOf(0) == Storage.Unsigned) return putUnsigned(out, wholeOf(0));
    return putDecimal(out, wholeOf(0), <i32>numberOf(1));
  });
}

export function printDouble(count: u32): void {
  eachText(count, (_start, _end, out) =>
    isPlainFloat(numberOf(0)) ? putFloat(out, numberOf(0)) : decline(),
  );
}

/**
 * Rounds to 6 digits, then to more, until the result is nearer to the value than to any other
 * single. Two decimals of 6 digits are never that near, so this is the shortest.
 */
export function printSingle(count: u32): void {
  eachText(count, (_start, _end, out) => {
    const value = numberOf(0);
    const size = abs(value);
    if (size == floor(size) && size < 1e7) return putFloat(out, value);
    if (!(size > 1.1e-5 && size < 1e7)) return decline();
    const binade = reinterpret<f64>((reinterpret<u64>(size) >> 52) << 52);
    let scale = 0;
    while (size * powerOfTen(scale) < 1e5) scale++;
    for (; ; scale++) {
      const power = powerOfTen(scale);
      const digits = nearest(size * power);
      const distance = abs(size * power - digits + productError(size, power));
      const halfGap = (binade / 16777216) * power;
      if (distance > halfGap * 1.000001) continue;
      // Below a power of two, the gap is half as wide.
      if (distance > (size == binade ? 0.499999 : 0.999999) * halfGap) return decline();
      const isNearTie = distance > 0.499999 && distance != 0.5;
      return isNearTie ? decline() : putFloat(out, copysign(digits / power, value));
    }
  });
}

export function printDate(count: u32): void {
  eachText(count, (_start, _end, out) => putDate(out, wholeOf(0)));
}

/** The second argument is the number of decimals that the unit has. */
export function printTime(count: u32): void {
  eachText(count, (_start, _end, out) => {
    const places = <i32>numberOf(1);
    if (!(numberOf(0) >= 0 && numberOf(0) < 86400 * powerOfTen(places))) return decline();
    // It is the end of a timestamp on the epoch's day, written clear of where it goes.
    return append(out, out + 43, putTimestamp(out + 32, wholeOf(0), places, 0, 0));
  });
}

/** As for `printTime`. With a time zone, the third argument is its offset in seconds. */
export function printTimestamp(count: u32): void {
  eachText(count, (_start, _end, out) => {
    const places = <i32>numberOf(1);
    if (abs(numberOf(0)) > 1e13 * powerOfTen(places)) return decline();
    const offset = argumentCount() > 2 ? <i32>numberOf(2) : 0;
    out = putTimestamp(out, wholeOf(0), places, offset, 0x54);
    return argumentCount() > 2 ? putOffset(out, offset) : out;
  });
}

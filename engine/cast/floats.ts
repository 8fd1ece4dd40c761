import { eachRow } from "../columns/loops.js";
import type { FloatType } from "../types/data-type.js";
import { roundToFloat16 } from "../types/value.js";

/** Rounds a double to the nearest value of a float type. */
export function floatRounder({ bits }: FloatType): (value: number) => number {
  return bits === 64 ? (value) => value : bits === 32 ? Math.fround : roundToFloat16;
}

/** Rounds, in place, doubles that were just computed to the width of their type. */
export function narrowFloats(values: Float64Array, { bits }: FloatType): Float64Array {
  if (bits === 32) roundToSingles(values.length, values);
  if (bits === 16) for (let i = 0; i < values.length; i++) values[i] = roundToFloat16(values[i]);
  return values;
}

const roundToSingles = eachRow((i, values: Float64Array) => (values[i] = Math.fround(values[i])));

/** Rounds to the nearest whole number, and a half away from zero. */
export function roundHalfAway(value: number): number {
  const whole = Math.trunc(value);
  // `Math.round` branches on the fraction, which is unpredictable.
  return Math.abs(value) < Infinity ? whole - Math.trunc((whole - value) * 2) : value;
}

/** Ten to a power, by squaring. Past 1e22 that rounds, and DataFusion's last digits follow it. */
export function floatPowerOfTen(exponent: number): number {
  let power = 1;
  for (let rest = Math.abs(exponent), base = 10; rest > 0; rest >>>= 1, base *= base) {
    if (rest & 1) power *= base;
  }
  return exponent < 0 ? 1 / power : power;
}

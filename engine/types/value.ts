import type { DataType } from "./data-type.js";

/**
 * A whole number of any size, in one canonical form so that `===` compares two of them:
 * a `number` when it is a safe integer (never -0), otherwise a `bigint`.
 */
export type Exact = number | bigint;

/**
 * One value, for literals and for code that works a row at a time.
 *
 * | Type | Value |
 * |---|---|
 * | integer; decimal (unscaled); date, time, timestamp, duration (in their unit) | `Exact` |
 * | float | `number` |
 * | list | its items |
 * | struct; interval | its fields, in order; `[months, days, nanoseconds]` |
 * | map | its `[key, value]` pairs |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function toExact(value: bigint): Exact {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

/** The least and the greatest value of a type that is stored as a whole number. */
export function exactRange(type: DataType): readonly [Exact, Exact] {
  if (type.kind === "decimal") {
    const greatest = 10n ** BigInt(type.precision) - 1n;
    return [toExact(-greatest), toExact(greatest)];
  }
  const short = type.kind === "date" && type.unit === "day";
  const bits = BigInt(type.kind === "int" ? type.bits : short ? 32 : 64);
  if (type.kind === "int" && !type.signed) return [0, toExact(2n ** bits - 1n)];
  return [toExact(-(2n ** (bits - 1n))), toExact(2n ** (bits - 1n) - 1n)];
}

/** The nearest Float16, ties to even; Node 20 has no `Math.f16round`. */
export function roundToFloat16(value: number): number {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || size === 0) return value;
  if (size >= 65520) return value * Infinity;
  // Adding a number whose last bit is worth one Float16 step makes the hardware round.
  const shift = 2 ** (Math.max(Math.floor(Math.log2(size)), -14) - 10 + 52);
  return Math.sign(value) * (size + shift - shift);
}

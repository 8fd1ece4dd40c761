import type { DataType } from "../types/data-type.js";
import { type Exact, exactRange, toExact } from "../types/value.js";

// Arithmetic on whole numbers of any size. It stays in doubles for as long as they are exact.

export function plus(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (Number.isSafeInteger(sum)) return sum;
  }
  return toExact(BigInt(a) + BigInt(b));
}

export function minus(a: Exact, b: Exact): Exact {
  return plus(a, typeof b === "number" ? 0 - b : -b);
}

export function times(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b + 0;
    if (Number.isSafeInteger(product)) return product;
  }
  return toExact(BigInt(a) * BigInt(b));
}

/** Rounds toward zero. */
export function quotient(a: Exact, b: Exact): Exact {
  // The quotient of two safe integers never rounds up to the next whole number.
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return toExact(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. */
export function remainder(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number") return a - Math.trunc(a / b) * b;
  return toExact(BigInt(a) % BigInt(b));
}

/** Rounds down. The divisor is positive. */
export function floorQuotient(a: Exact, b: Exact): Exact {
  const whole = quotient(a, b);
  return a < 0 && remainder(a, b) !== 0 ? minus(whole, 1) : whole;
}

/** From 0 up to the divisor, which is positive. */
export function floorRemainder(a: Exact, b: Exact): Exact {
  const rest = remainder(a, b);
  return rest < 0 ? plus(rest, b) : rest;
}

/** Rounds to the nearest, and a half away from zero. The divisor is positive. */
export function roundedQuotient(a: Exact, b: Exact): Exact {
  return plus(quotient(a, b), quotient(times(remainder(a, b), 2), b));
}

export function powerOfTen(exponent: number): Exact {
  return exponent <= 15 ? 10 ** exponent : 10n ** BigInt(exponent);
}

/** Tells whether a whole number is a value of `type`. */
export function rangeTest(type: DataType): (value: Exact) => boolean {
  // Comparing a number with a bigint is slow, so each is compared with its own kind.
  const [low, high] = safeRange(type);
  const [bigLow, bigHigh] = exactRange(type).map(BigInt);
  return (value) =>
    typeof value === "number" ? value >= low && value <= high : value >= bigLow && value <= bigHigh;
}

/** The part of a type's range that the "number" layout can hold. */
export function safeRange(type: DataType): readonly [number, number] {
  const [least, greatest] = exactRange(type);
  return [
    Math.max(Number(least), Number.MIN_SAFE_INTEGER),
    Math.min(Number(greatest), Number.MAX_SAFE_INTEGER),
  ];
}

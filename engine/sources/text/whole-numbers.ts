import { type DataType, decimalType, INT64, UTF8 } from "../../types/data-type.js";

// Text can spell whole numbers of any length, and none of their digits may be lost.

/** Whether a whole number's digits would change on the way through a Float64. */
export function losesDigits(whole: string): boolean {
  if (whole.length < 16) return false;
  const value = Number(whole);
  return !Number.isFinite(value) || (String(value) !== whole && BigInt(value) !== BigInt(whole));
}

/** The greater of `size` and a whole number's. That of -2^63 is 2^63 - 1, since both just fit. */
export function largerSize(size: bigint, whole: string): bigint {
  const value = BigInt(whole.slice(0, 80));
  const own = value < 0n ? -value - 1n : value;
  return own > size ? own : size;
}

/** The type that holds whole numbers up to a size exactly. */
export function wholeNumberType(size: bigint): DataType {
  return size < 2n ** 63n ? INT64 : size < 10n ** 38n - 1n ? decimalType(38, 0) : UTF8;
}

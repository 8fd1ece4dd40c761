import type { DataType } from "../types/data-type.js";
import { exactRange } from "../types/value.js";
import { scratchSpace } from "../wasm/kernels.js";
import { copyArray } from "./allocation.js";
import { type BigColumn, bigColumn, type Validity } from "./column.js";
import { allocateWide, lowWords, setWide, strideOf, type WideValues, wideValues } from "./wide.js";

// Arithmetic in 128 bits, with no bigint a row.

/** In the order of wasm/assembly/int128.ts. Divisions round toward zero, or a half away from it. */
const OPERATIONS = ["+", "-", "*", "/", "%", "nearest"] as const;
export type WideOperation = (typeof OPERATIONS)[number];

const GREATEST = 2n ** 127n - 1n;
const scratch = scratchSpace(2 ** 23);

function wideOf(...numbers: bigint[]): WideValues {
  const values = allocateWide(numbers.length, 4);
  numbers.forEach((number, k) => setWide(values, k, number));
  return values;
}

/** Whether 128 bits hold every value of the type. */
export function fits128(type: DataType): boolean {
  return strideOf(type) === 4;
}

/**
 * Operands have four words a value. Undefined if a valid row divides by zero, or if its result is
 * outside the type `within`, or without that, outside 128 bits.
 */
export function operateWide(
  operation: WideOperation,
  a: WideValues,
  b: WideValues | bigint,
  valid: Validity,
  within?: DataType,
): WideValues | undefined {
  if (typeof b === "bigint" && b > GREATEST) return undefined;
  const [least, greatest] = within ? exactRange(within).map(BigInt) : [-GREATEST, GREATEST];
  const parts = [a, typeof b === "bigint" ? wideOf(b) : b, wideOf(greatest, -least)];
  const { kernels, buffer, addresses } = scratch(
    ...parts.map(({ length }) => length * 16),
    a.length,
  );
  const [left, right, limits, mask] = addresses;
  parts.forEach(({ words }, k) => copyArray(words, new Int32Array(buffer), addresses[k] / 4));
  if (valid) copyArray(valid, new Uint8Array(buffer), mask);
  else new Uint8Array(buffer, mask, a.length).fill(1);
  const [code, step] = [OPERATIONS.indexOf(operation), typeof b === "bigint" ? 0 : 16];
  if (!kernels.operateWide(code, left, right, step, mask, a.length, limits)) return undefined;
  return wideValues(new Int32Array(buffer, left, a.length * 4).slice(), 4);
}

/** The values must fit the type, which is any of whole numbers. */
export function columnOfWide(type: DataType, values: WideValues, valid: Validity): BigColumn {
  if (type.kind === "decimal") return bigColumn(type, values, valid);
  const Longs = type.kind === "int" && !type.signed ? BigUint64Array : BigInt64Array;
  return bigColumn(type, new Longs(lowWords(values).buffer as ArrayBuffer), valid);
}

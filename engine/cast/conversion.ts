import { countOutside } from "../columns/bounds.js";
import {
  bigColumn,
  type BigColumn,
  type BigValues,
  bigValues,
  type Column,
  numberColumn,
  type NumberColumn,
  setBig,
  type Validity,
} from "../columns/column.js";
import { eachRow } from "../columns/loops.js";
import { simplifyValidity } from "../columns/validity.js";
import { reader } from "../columns/values.js";
import { type DataType, INT64 } from "../types/data-type.js";
import type { Exact, Value } from "../types/value.js";
import { rowwise } from "../columns/rowwise.js";
import {
  columnOfWide,
  fits128,
  operateWide,
  type WideOperation,
} from "../columns/wide-arithmetic.js";
import { widened } from "../columns/wide.js";
import { floorQuotient, quotient, rangeTest, roundedQuotient, safeRange, times } from "./exact.js";
import { int64Products, int64Quotients, narrowed } from "./int64.js";

/** Casts a column of one type to another. A value that does not convert becomes null. */
export type Conversion = (column: Column) => Column;

/** Converts a value at a time; `convert` gives undefined for one that it cannot. */
export function byValue<From>(
  to: DataType,
  convert: (value: From) => Value | undefined,
): Conversion {
  const compute = (value: From): Value => convert(value) ?? null;
  return (column) => {
    const call = { args: [{ type: column.type, constant: undefined }], returns: to };
    return rowwise(call, compute)([column], column.length);
  };
}

/** Like `byValue`, for a type that is stored as a whole number, whose range it checks. */
export function toWhole<From>(
  to: DataType,
  convert: (value: From) => Exact | undefined,
): Conversion {
  const fits = rangeTest(to);
  const checked = (value: From): Exact | undefined => {
    const whole = convert(value);
    return whole !== undefined && fits(whole) ? whole : undefined;
  };
  const ofStrings = byValue(to, checked);
  return (column) =>
    column.layout === "pooled" ? ofStrings(column) : mapWholes(column, to, checked as WholeMap);
}

type WholeMap = (value: Value) => Exact | undefined;

/** Writes doubles until a result needs a bigint, and bigints from then on. */
function mapWholes(column: Column, to: DataType, convert: WholeMap): Column {
  const read = reader(column);
  const numbers = new Float64Array(column.length);
  const valid = new Uint8Array(column.length);
  let wide: BigValues | undefined;
  for (let i = 0; i < numbers.length; i++) {
    const value = read(i);
    const whole = value === null ? undefined : convert(value);
    if (whole === undefined) continue;
    if (typeof whole === "bigint") wide ??= bigValues(numberColumn(to, numbers, valid));
    if (wide) setBig(wide, i, BigInt(whole));
    else numbers[i] = Number(whole);
    valid[i] = 1;
  }
  const present = simplifyValidity(valid);
  return wide ? bigColumn(to, wide, present) : numberColumn(to, numbers, present);
}

/** `general` takes wider types, and a batch in which a result does not fit. */
function in128Bits(
  to: DataType,
  operation: WideOperation,
  operand: Exact,
  general: Conversion,
): Conversion {
  return (column) => {
    const { type, values, valid } = column as NumberColumn | BigColumn;
    if (!fits128(type) || !fits128(to)) return general(column);
    const results = operateWide(operation, widened(values, 4), BigInt(operand), valid, to);
    return results ? narrowed(columnOfWide(to, results, valid)) : general(column);
  };
}

/** Multiplies whole numbers by a positive factor. Zero-copy when that is 1. */
export function scaleUp(to: DataType, factor: Exact): Conversion {
  const [least, greatest] = safeRange(to);
  const slow = in128Bits(
    to,
    "*",
    factor,
    toWhole(to, (value: Exact) => times(value, factor)),
  );
  const isInt64 = to.kind === "timestamp" || to.kind === "duration";
  return (column) => {
    if (column.layout !== "number" || typeof factor !== "number") return slow(column);
    const { valid } = column;
    // Nanoseconds are nearly always too wide for doubles, and the first value shows it.
    const startsWide = valid?.[0] !== 0 && Math.abs(column.values[0] * factor) > greatest;
    if (!startsWide) {
      const values = factor === 1 ? column.values : multiplied(column.values, factor);
      if (allWithin(values, valid, least, greatest)) return numberColumn(to, values, valid);
    }
    const wide = isInt64 && int64Products(column.values, factor);
    return wide ? bigColumn(to, wide, valid) : slow(column);
  };
}

/** Divides whole numbers by a positive divisor, rounding toward zero unless told otherwise. */
export function scaleDown(to: DataType, divisor: Exact, divide = quotient): Conversion {
  const general = toWhole(to, (value: Exact) => divide(value, divisor));
  const divideAll = DIVISIONS.get(divide);
  if (!divideAll) return general;
  const slow =
    divide === floorQuotient
      ? general
      : in128Bits(to, divide === quotient ? "/" : "nearest", divisor, general);
  const checkRange = scaleUp(to, 1);
  return (column) => {
    if (column.layout === "number" && typeof divisor === "number") {
      const quotients = new Float64Array(column.length);
      divideAll(column.length, column.values, divisor, quotients);
      return checkRange(numberColumn(INT64, quotients, column.valid));
    }
    if (
      column.layout !== "big" ||
      !(column.values instanceof BigInt64Array) ||
      divide === roundedQuotient
    )
      return slow(column);
    const quotients = int64Quotients(column.values, BigInt(divisor), divide === floorQuotient);
    return checkRange(narrowed(bigColumn(INT64, quotients, column.valid)));
  };
}

// The quotient of two safe integers never rounds to the next whole number. Adding 0 turns -0 into 0.

const truncateAll = eachRow((i, values: Float64Array, divisor: number, out: Float64Array) => {
  out[i] = Math.trunc(values[i] / divisor) + 0;
});

const floorAll = eachRow((i, values: Float64Array, divisor: number, out: Float64Array) => {
  out[i] = Math.floor(values[i] / divisor) + 0;
});

const roundAll = eachRow((i, values: Float64Array, divisor: number, out: Float64Array) => {
  const whole = Math.trunc(values[i] / divisor);
  out[i] = whole + Math.trunc(((values[i] - whole * divisor) * 2) / divisor) + 0;
});

const DIVISIONS = new Map([
  [quotient, truncateAll],
  [floorQuotient, floorAll],
  [roundedQuotient, roundAll],
]);

function allWithin(
  values: Float64Array,
  valid: Validity,
  least: number,
  greatest: number,
): boolean {
  if (countOutside(values.length, 0, values, least, greatest) === 0) return true;
  for (let i = 0; i < values.length; i++) {
    const fits = values[i] >= least && values[i] <= greatest;
    if (!fits && (valid === null || valid[i])) return false;
  }
  return true;
}

/** Whether every present result is in range. Clears those under a null that are not. */
export function settle(
  out: Float64Array,
  valid: Validity,
  least: number,
  greatest: number,
): boolean {
  if (countOutside(out.length, 0, out, least, greatest) === 0) return true;
  for (let i = 0; i < out.length; i++) {
    if (out[i] >= least && out[i] <= greatest) continue;
    if (valid === null || valid[i]) return false;
    out[i] = 0;
  }
  return true;
}

export function chain(first: Conversion, second: Conversion): Conversion {
  return (column) => second(first(column));
}

function multiplied(values: Float64Array, factor: number): Float64Array {
  const products = new Float64Array(values.length);
  multiplyAll(values.length, values, factor, products);
  return products;
}

const multiplyAll = eachRow((i, values: Float64Array, factor: number, out: Float64Array) => {
  out[i] = values[i] * factor;
});

import {
  allocateBig,
  bigColumn,
  type BigColumn,
  bigints,
  bigValues,
  numberColumn,
  type NumberColumn,
  setBig,
  type Validity,
} from "../../columns/column.js";
import { bothValid } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import {
  columnOfWide,
  fits128,
  operateWide,
  type WideOperation,
} from "../../columns/wide-arithmetic.js";
import { widened } from "../../columns/wide.js";
import { ExecutionError } from "../../errors.js";
import type { DataType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { type Exact, exactRange } from "../../types/value.js";
import { settle } from "../../cast/conversion.js";
import { safeRange } from "../../cast/exact.js";
import { showValue } from "../../cast/format-value.js";
import { narrowed } from "../../cast/int64.js";
import type { Kernel } from "../definition.js";

type Whole = NumberColumn | BigColumn;

export type Loop = (length: number, a: Float64Array, b: Float64Array, out: Float64Array) => void;

/** An operation on two whole numbers, once for doubles and once for bigints. */
export interface WholeOperation {
  readonly symbol: string;
  /** Each result is exact, or else NaN or past the safe integers. It is never -0. */
  readonly loop: Loop;
  /** Undefined for a division by zero. */
  big(a: bigint, b: bigint): bigint | undefined;
  /** Its name among the 128-bit operations, if it is one of them. */
  readonly wide?: WideOperation;
  /** Works in 64 bits, where V8 allocates no bigint. False if any row overflowed. */
  int64?(a: BigInt64Array, b: BigInt64Array, out: BigInt64Array): boolean;
}

/**
 * Runs an operation in doubles, and again in 64 or 128 bits, or at last in bigints, for a batch in
 * which that was not exact.
 * Each operand is first multiplied by its factor, which aligns scales and units.
 */
export function wholeKernel(
  operation: WholeOperation,
  returns: DataType,
  factors: readonly Exact[] = [1, 1],
): Kernel {
  const [least, greatest] = safeRange(returns);
  const [left, right] = factors.map((factor) =>
    rememberLast((values: Float64Array) => scaled(values, Number(factor))),
  );
  const longs = factors.map(() => rememberLast(bigValues));
  const wides = factors.map((factor) =>
    rememberLast(({ values, valid }: Whole) =>
      factor === 1
        ? widened(values, 4)
        : operateWide("*", widened(values, 4), BigInt(factor), valid),
    ),
  );
  const isInt64 =
    factors.every((factor) => factor === 1) && BigInt(exactRange(returns)[1]) === 2n ** 63n - 1n;

  const in64Bits = (operands: readonly Whole[], valid: Validity): BigColumn | undefined => {
    if (!isInt64 || !operation.int64) return undefined;
    const [a, b] = operands.map((operand, k) => longs[k](operand));
    if (!(a instanceof BigInt64Array && b instanceof BigInt64Array)) return undefined;
    const out = new BigInt64Array(a.length);
    return operation.int64(a, b, out) ? bigColumn(returns, out, valid) : undefined;
  };
  const in128Bits = (operands: readonly Whole[], valid: Validity): BigColumn | undefined => {
    const types = [returns, ...operands.map(({ type }) => type)];
    if (!operation.wide || !types.every(fits128)) return undefined;
    const [a, b] = operands.map((operand, k) => wides[k](operand));
    const out = a && b && operateWide(operation.wide, a, b, valid, returns);
    return out && columnOfWide(returns, out, valid);
  };
  return (args, length) => {
    const operands = args as Whole[];
    const [a, b] = operands;
    const valid = bothValid(a.valid, b.valid);
    if (a.layout === "number" && b.layout === "number") {
      const out = new Float64Array(length);
      operation.loop(length, left(a.values), right(b.values), out);
      if (settle(out, valid, least, greatest)) return numberColumn(returns, out, valid);
    }
    return narrowed(
      in64Bits(operands, valid) ??
        in128Bits(operands, valid) ??
        inBigints(operation, returns, operands, factors, valid),
    );
  };
}

/** A constant is the same object in batch after batch, so it is prepared only once. */
function rememberLast<Input, Output>(prepare: (input: Input) => Output): (input: Input) => Output {
  let last: readonly [Input, Output] | undefined;
  return (input) => {
    if (last?.[0] !== input) last = [input, prepare(input)];
    return last[1];
  };
}

/** NaN stands for a product that is not exact. */
function scaled(values: Float64Array, factor: number): Float64Array {
  if (factor === 1) return values;
  const products = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const product = values[i] * factor;
    products[i] = Math.abs(product) <= Number.MAX_SAFE_INTEGER ? product : NaN;
  }
  return products;
}

function inBigints(
  operation: WholeOperation,
  returns: DataType,
  operands: readonly Whole[],
  factors: readonly Exact[],
  valid: Validity,
): BigColumn {
  const [a, b] = operands.map((operand, k) => scaledBig(operand, BigInt(factors[k])));
  const out = allocateBig(returns, a.length);
  const [least, greatest] = exactRange(returns).map(BigInt);
  for (let i = 0; i < out.length; i++) {
    if (valid !== null && !valid[i]) continue;
    const result = operation.big(a[i], b[i]);
    if (result === undefined || result < least || result > greatest) {
      const shown = operands.map((operand) => showValue(operand.type, reader(operand)(i)));
      const expression = shown.join(` ${operation.symbol} `);
      throw result === undefined ? divisionByZero(expression) : overflow(expression, returns);
    }
    setBig(out, i, result);
  }
  return bigColumn(returns, out, valid);
}

function scaledBig(column: Whole, factor: bigint): ArrayLike<bigint> {
  const values = bigints(bigValues(column));
  return factor === 1n ? values : Array.from(values, (value) => value * factor);
}

export function overflow(expression: string, type: DataType): ExecutionError {
  const remedy = type.kind === "int" || type.kind === "decimal" ? "a wider type" : "a coarser unit";
  return new ExecutionError(
    `Arithmetic overflow: ${expression} does not fit ${typeName(type)}. Cast to ${remedy} first.`,
  );
}

function divisionByZero(expression: string): ExecutionError {
  return new ExecutionError(
    `Divide by zero: ${expression}. Wrap the divisor in nullif(divisor, 0) to get null instead.`,
  );
}

import { minus, quotient, rangeTest, remainder, times } from "../../cast/exact.js";
import { showValue } from "../../cast/format-value.js";
import { rowwise } from "../../columns/rowwise.js";
import { ExecutionError } from "../../errors.js";
import { type NumericType, numericType } from "../../types/coercion.js";
import { type DataType, INT64 } from "../../types/data-type.js";
import { type Exact, toExact } from "../../types/value.js";
import type { ScalarFunction } from "../definition.js";
import { numberwise } from "../numberwise.js";
import { overflow } from "../operators/whole-kernel.js";
import { INTEGER, matchParameters, type Parameter, takes } from "../signature.js";

/** 20! is the last that fits Int64. */
const FACTORIALS = [1n];
for (let n = 1; n <= 20; n++) FACTORIALS.push(FACTORIALS[n - 1] * BigInt(n));

const SAFE_FACTORIALS = Float64Array.from(FACTORIALS.slice(0, 19), Number);
const smallFactorials = numberwise((n) => (n >= 0 && n < 19 ? SAFE_FACTORIALS[n | 0] : NaN));

export const factorial: ScalarFunction = {
  kind: "scalar",
  name: "factorial",
  strict: true,
  signature: takes([INTEGER], INT64),
  kernel: (call) =>
    smallFactorials(
      INT64,
      rowwise(call, (n: Exact) => {
        if (n >= 0 && n < FACTORIALS.length) return toExact(FACTORIALS[Number(n)]);
        const problem = n < 0 ? "is undefined for a negative number" : "would overflow Int64";
        throw new ExecutionError(`factorial(${n}) ${problem}. It takes 0 to 20.`);
      }),
    ),
};

const EXACT_NUMBER: Parameter = {
  expects: "an integer or a decimal",
  accept: (type) => (type.kind === "decimal" ? type : INTEGER.accept(type)),
};

function divisibility(
  name: string,
  compute: (a: Exact, b: Exact) => Exact,
  ofSafe: (a: number, b: number) => number,
): ScalarFunction {
  const quickly = numberwise((a, b) => ofSafe(Math.abs(a), Math.abs(b)));
  return {
    kind: "scalar",
    name,
    strict: true,
    signature(args) {
      const types = matchParameters(name, args, { required: [EXACT_NUMBER, EXACT_NUMBER] });
      const ownTypes = args.map(({ type }, k) => (type.kind === "null" ? types[k] : type));
      const returns: DataType = types.some(({ kind }) => kind === "decimal")
        ? (ownTypes as NumericType[]).reduce(numericType)
        : INT64;
      return { args: [returns, returns], returns };
    },
    kernel(call) {
      const type = call.returns;
      const fits = rangeTest(type);
      const general = rowwise(call, (a: Exact, b: Exact) => {
        const result = compute(magnitude(a), magnitude(b));
        if (fits(result)) return result;
        throw overflow(`${name}(${showValue(type, a)}, ${showValue(type, b)})`, type);
      });
      return type.kind === "int" ? quickly(type, general) : general;
    },
  };
}

export function magnitude(value: Exact): Exact {
  return value < 0 ? minus(0, value) : value;
}

function greatestDivisor(a: Exact, b: Exact): Exact {
  return b === 0 ? a : greatestDivisor(b, remainder(a, b));
}

/** Euclid's algorithm, on doubles. */
function safeDivisor(a: number, b: number): number {
  if (!Number.isSafeInteger(a) || !Number.isSafeInteger(b)) return NaN;
  while (b > 0) {
    if (a < 2 ** 31 && b < 2 ** 31) return smallDivisor(a | 0, b | 0);
    const rest = a - Math.floor(a / b) * b;
    a = b;
    b = rest;
  }
  return a;
}

function smallDivisor(a: number, b: number): number {
  while (b > 0) {
    const rest = (a % b) | 0;
    a = b;
    b = rest;
  }
  return a;
}

function safeMultiple(a: number, b: number): number {
  const multiple = a === 0 ? 0 : (a / safeDivisor(a, b)) * b;
  return multiple <= Number.MAX_SAFE_INTEGER ? multiple : NaN;
}

export const gcd = divisibility("gcd", greatestDivisor, safeDivisor);

export const lcm = divisibility(
  "lcm",
  (a, b) => (a === 0 ? 0 : times(quotient(a, greatestDivisor(a, b)), b)),
  safeMultiple,
);

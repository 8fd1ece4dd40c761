import type { NumberColumn } from "../../columns/column.js";
import { ExecutionError } from "../../errors.js";
import { FLOAT64 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { DOUBLE, takes } from "../signature.js";
import {
  ANY_FLOAT,
  binaryKernel,
  eachValue,
  FLOAT,
  floatFunction,
  unaryKernel,
} from "./float-function.js";

export const exp = floatFunction("exp", Math.exp);
export const ln = floatFunction("ln", Math.log);
export const log2 = floatFunction("log2", Math.log2);
export const log10 = floatFunction("log10", Math.log10);
export const cbrt = floatFunction("cbrt", Math.cbrt);

const commonLogarithms = unaryKernel(eachValue(Math.log10));

const squareRoots = unaryKernel((values, out) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(values[i]);
});

export const sqrt: ScalarFunction = {
  kind: "scalar",
  name: "sqrt",
  strict: true,
  signature: takes([FLOAT], ([type]) => type),
  kernel: () => (args, length) => {
    const { values, valid } = args[0] as NumberColumn;
    for (let i = 0; i < length; i++) {
      if (values[i] < 0 && (valid === null || valid[i])) {
        throw new ExecutionError(
          `sqrt cannot take the square root of a negative number: ${values[i]}. Filter such rows out, or use abs.`,
        );
      }
    }
    return squareRoots(args, length);
  },
};

/** `log(value)` is to base 10, and `log(base, value)` to any. */
export const log: ScalarFunction = {
  kind: "scalar",
  name: "log",
  strict: true,
  signature: takes(
    { required: [ANY_FLOAT], optional: [ANY_FLOAT] },
    (types) => types[types.length - 1],
  ),
  kernel: ({ args, returns }) =>
    args.length === 1 ? commonLogarithms : binaryKernel(returns, logarithm),
};

/** The common bases have functions of their own, which are exact at whole powers. */
function logarithm(base: number, value: number): number {
  if (base === 10) return Math.log10(value);
  return base === 2 ? Math.log2(value) : Math.log(value) / Math.log(base);
}

export const power: ScalarFunction = {
  kind: "scalar",
  name: "power",
  aliases: ["pow"],
  strict: true,
  signature: takes([DOUBLE, DOUBLE], FLOAT64),
  kernel: ({ args }) => (args[1].constant === 2 ? squares : binaryKernel(FLOAT64, raise)),
};

const squares = unaryKernel((values, out) => {
  for (let i = 0; i < out.length; i++) out[i] = values[i] * values[i];
});

function raise(base: number, exponent: number): number {
  if (base === 0 && exponent < 0) {
    throw new ExecutionError(
      `power(0, ${exponent}): zero raised to a negative power is undefined. Wrap the base in nullif(base, 0) to get null instead.`,
    );
  }
  // IEEE 754 gives 1 for these, where JavaScript gives NaN.
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  return base ** exponent;
}

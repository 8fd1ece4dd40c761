import { numberColumn, type NumberColumn } from "../../columns/column.js";
import { constantColumn } from "../../columns/values.js";
import { PlanError } from "../../errors.js";
import { type DataType, INT64, isNumeric } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Argument, Kernel, ScalarFunction } from "../definition.js";
import { takes } from "../signature.js";
import { intervalKernel } from "./interval-arithmetic.js";
import { type Arithmetic, numericArithmetic } from "./numeric-arithmetic.js";
import * as operations from "./operations.js";
import type { Operation } from "./operations.js";
import { temporalArithmetic } from "./temporal-arithmetic.js";
import { wholeKernel } from "./whole-kernel.js";

function arithmetic(operation: Operation): ScalarFunction {
  return {
    kind: "scalar",
    name: operation.symbol,
    strict: true,
    display: (args) => args.join(` ${operation.symbol} `),
    signature: ([a, b]) => resolve(operation, a, b),
    kernel: ({ args: [a, b] }) => resolve(operation, a, b).kernel,
  };
}

function resolve(operation: Operation, left: Argument, right: Argument): Arithmetic {
  const [a, b] = [typedLike(left, right), typedLike(right, left)];
  if (isNumeric(a.type) && isNumeric(b.type)) return numericArithmetic(operation, a.type, b.type);
  const temporal = temporalArithmetic(operation, a, b);
  if (temporal) return temporal;
  const joinsText = operation.symbol === "+" && a.type.kind === "utf8" && b.type.kind === "utf8";
  throw new PlanError(
    `Cannot compute ${typeName(left.type)} ${operation.symbol} ${typeName(right.type)}. ` +
      (joinsText
        ? "Use concat to join strings."
        : "Cast the operands to numbers, or to types of time that combine."),
  );
}

/** An untyped null takes the type of the other operand. */
function typedLike(arg: Argument, other: Argument): Argument {
  if (arg.type.kind !== "null") return arg;
  return { type: other.type.kind === "null" ? INT64 : other.type, constant: null };
}

export const add = arithmetic(operations.ADDITION);
export const subtract = arithmetic(operations.SUBTRACTION);
export const multiply = arithmetic(operations.MULTIPLICATION);
export const divide = arithmetic(operations.DIVISION);
export const modulo = arithmetic(operations.REMAINDER);

function isSigned(type: DataType): boolean {
  if (type.kind === "int") return type.signed;
  return ["null", "float", "decimal", "duration", "interval"].includes(type.kind);
}

export const negate: ScalarFunction = {
  kind: "scalar",
  name: "negation",
  strict: true,
  display: ([value]) => `(- ${value})`,
  signature: takes(
    [
      {
        expects: "a signed number, a duration or an interval",
        accept: (type) => (isSigned(type) ? type : undefined),
      },
    ],
    ([type]) => type,
  ),
  kernel({ returns }) {
    if (returns.kind === "null") return ([nulls]) => nulls;
    if (returns.kind === "float") return negateFloats;
    const [zero, minus] =
      returns.kind === "interval"
        ? [[0, 0, 0], intervalKernel(operations.SUBTRACTION)]
        : [0, wholeKernel(operations.SUBTRACTION, returns)];
    return ([values], length) => minus([constantColumn(returns, zero, length), values], length);
  },
};

const negateFloats: Kernel = ([column], length) => {
  const { type, values, valid } = column as NumberColumn;
  const out = new Float64Array(length);
  for (let i = 0; i < length; i++) out[i] = -values[i];
  return numberColumn(type, out, valid);
};

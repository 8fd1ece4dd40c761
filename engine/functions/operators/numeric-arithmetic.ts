import { numberColumn, type NumberColumn } from "../../columns/column.js";
import { bothValid } from "../../columns/validity.js";
import { PlanError } from "../../errors.js";
import { asDecimal, maxPrecision, numericType, type NumericType } from "../../types/coercion.js";
import {
  type DataType,
  type DecimalType,
  decimalType,
  type FloatType,
} from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { powerOfTen } from "../../cast/exact.js";
import { narrowFloats } from "../../cast/floats.js";
import type { Kernel, Signature } from "../definition.js";
import type { ArithmeticSymbol, Operation } from "./operations.js";
import { wholeKernel } from "./whole-kernel.js";

/** A signature, with the kernel for arguments of those types. */
export interface Arithmetic extends Signature {
  readonly kernel: Kernel;
}

/** Unlike in a comparison, a float wins over a decimal. */
export function numericArithmetic(
  operation: Operation,
  a: NumericType,
  b: NumericType,
): Arithmetic {
  if (a.kind === "float" || b.kind === "float") {
    const floats = [a, b].filter((type) => type.kind === "float");
    const type = floats.reduce((x, y) => (y.bits > x.bits ? y : x));
    return { args: [type, type], returns: type, kernel: floatKernel(operation, type) };
  }
  const common = numericType(a, b);
  if (common.kind === "int") {
    return { args: [common, common], returns: common, kernel: wholeKernel(operation, common) };
  }
  const mixedWidths =
    a.kind === "decimal" && b.kind === "decimal" && maxPrecision(a) !== maxPrecision(b);
  const args = mixedWidths || (a.kind === "int" && b.kind === "int") ? [common, common] : [a, b];
  const [left, right] = args.map(asDecimal);
  const returns = decimalResult(operation.symbol, left, right);
  const factors = alignment(operation.symbol, left.scale, right.scale, returns.scale);
  return { args, returns, kernel: wholeKernel(operation, returns, factors.map(powerOfTen)) };
}

function floatKernel({ floatLoop }: Operation, type: FloatType): Kernel {
  return (args, length) => {
    const [a, b] = args as NumberColumn[];
    const out = new Float64Array(length);
    floatLoop(length, a.values, b.values, out);
    return numberColumn(type, narrowFloats(out, type), bothValid(a.valid, b.valid));
  };
}

/** A quotient has four more decimals than its dividend; every other result is exact. */
function decimalResult(symbol: ArithmeticSymbol, a: DecimalType, b: DecimalType): DecimalType {
  const most = maxPrecision(a, b);
  const result = (precision: number, scale: number): DecimalType =>
    decimalType(Math.max(1, scale, Math.min(precision, most)), scale);
  const wholeDigits = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (symbol) {
    case "+":
    case "-":
      return result(Math.max(...wholeDigits) + scale + 1, scale);
    case "%":
      return result(Math.min(...wholeDigits) + scale, scale);
    case "*":
      if (a.scale + b.scale > most) throw tooManyDecimals(a, b, most);
      return result(a.precision + b.precision + 1, a.scale + b.scale);
    case "/": {
      const decimals = Math.min(a.scale + 4, most);
      return result(wholeDigits[0] + b.scale + decimals, decimals);
    }
  }
}

/** The powers of ten by which to multiply the operands so that the result has its scale. */
function alignment(
  symbol: ArithmeticSymbol,
  left: number,
  right: number,
  result: number,
): number[] {
  if (symbol === "*") return [0, 0];
  if (symbol !== "/") return [result - left, result - right];
  const shift = result - left + right;
  return shift < 0 ? [0, -shift] : [shift, 0];
}

function tooManyDecimals(a: DataType, b: DataType, most: number): PlanError {
  return new PlanError(
    `${typeName(a)} * ${typeName(b)} would have more than ${most} decimals. Cast one side to a smaller scale.`,
  );
}

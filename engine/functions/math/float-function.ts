import { narrowFloats } from "../../cast/floats.js";
import { numberColumn, type NumberColumn } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { bothValid } from "../../columns/validity.js";
import { numericType } from "../../types/coercion.js";
import {
  type DataType,
  FLOAT32,
  FLOAT64,
  type FloatType,
  isNumeric,
} from "../../types/data-type.js";
import type { Kernel, ScalarFunction } from "../definition.js";
import { matchParameters, type Parameter, takes } from "../signature.js";

/** Any number, as the type that `choose` gives for it. An untyped null counts as Float64. */
export function numberAs(choose: (type: DataType) => DataType): Parameter {
  return {
    expects: "a number",
    accept: (type) => (type.kind === "null" ? FLOAT64 : isNumeric(type) ? choose(type) : undefined),
  };
}

/** Float32 stays as it is, and every other number is computed in Float64. */
export function floatFor(type: DataType): FloatType {
  return type.kind === "float" && type.bits === 32 ? FLOAT32 : FLOAT64;
}

export const NUMBER = numberAs((type) => type);
export const FLOAT = numberAs(floatFor);
export const ANY_FLOAT = numberAs((type) => (type.kind === "float" ? type : FLOAT64));

/** The `signature` of a function of two floats, which both take the wider type. */
export function takesTwoFloats(parameter: Parameter): ScalarFunction["signature"] {
  return function (this: ScalarFunction, args) {
    const types = matchParameters(this.name, args, { required: [parameter, parameter] });
    const returns = numericType(types[0] as FloatType, types[1] as FloatType);
    return { args: [returns, returns], returns };
  };
}

/** Fills `out` from `values`. */
export type UnaryLoop = (values: Float64Array, out: Float64Array) => void;

/** Call this once a function and not once a query, since each call compiles a loop. */
export function eachValue(compute: (value: number) => number): UnaryLoop {
  const loop = eachRow((i, values: Float64Array, out: Float64Array) => {
    out[i] = compute(values[i]);
  });
  return (values, out) => loop(out.length, values, out);
}

export function unaryKernel(loop: UnaryLoop): Kernel {
  return ([column], length) => {
    const { type, values, valid } = column as NumberColumn;
    const out = new Float64Array(length);
    loop(values, out);
    return numberColumn(type, narrowFloats(out, type as FloatType), valid);
  };
}

export function binaryKernel(returns: DataType, compute: (a: number, b: number) => number): Kernel {
  return (args, length) => {
    const [a, b] = args as NumberColumn[];
    const valid = bothValid(a.valid, b.valid);
    const out = new Float64Array(length);
    for (let i = 0; i < length; i++) {
      if (valid === null || valid[i]) out[i] = compute(a.values[i], b.values[i]);
    }
    return numberColumn(returns, narrowFloats(out, returns as FloatType), valid);
  };
}

/** A function from one float to another, which gives NaN outside its domain. */
export function floatFunction(name: string, compute: (value: number) => number): ScalarFunction {
  const kernel = unaryKernel(eachValue(compute));
  return {
    kind: "scalar",
    name,
    strict: true,
    signature: takes([FLOAT], ([type]) => type),
    kernel: () => kernel,
  };
}

import { FLOAT64 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { constantFunction } from "../meta/constant-function.js";
import { binaryKernel, FLOAT, floatFunction, takesTwoFloats } from "./float-function.js";

export const sin = floatFunction("sin", Math.sin);
export const cos = floatFunction("cos", Math.cos);
export const tan = floatFunction("tan", Math.tan);
export const cot = floatFunction("cot", (angle) => 1 / Math.tan(angle));
export const asin = floatFunction("asin", Math.asin);
export const acos = floatFunction("acos", Math.acos);
export const atan = floatFunction("atan", Math.atan);
export const sinh = floatFunction("sinh", Math.sinh);
export const cosh = floatFunction("cosh", Math.cosh);
export const tanh = floatFunction("tanh", Math.tanh);
export const asinh = floatFunction("asinh", Math.asinh);
export const acosh = floatFunction("acosh", Math.acosh);
export const atanh = floatFunction("atanh", Math.atanh);
export const degrees = floatFunction("degrees", (angle) => angle * (180 / Math.PI));
export const radians = floatFunction("radians", (angle) => angle * (Math.PI / 180));

export const pi = constantFunction("pi", FLOAT64, () => Math.PI);

export const atan2: ScalarFunction = {
  kind: "scalar",
  name: "atan2",
  strict: true,
  signature: takesTwoFloats(FLOAT),
  kernel: ({ returns }) => binaryKernel(returns, Math.atan2),
};

import { PlanError } from "../../errors.js";
import { builtinScalar } from "../../functions/builtins.js";
import type { ScalarFunction } from "../../functions/definition.js";
import type { Expr } from "../expr.js";
import type * as functions from "../functions/index.js";

/** The functions of one argument that datafusion-python also offers as methods. */
// prettier-ignore
const NAMES = [
  "abs", "acos", "acosh", "asin", "asinh", "atan", "atanh", "cbrt", "ceil", "cos", "cosh", "cot",
  "degrees", "exp", "factorial", "floor", "isnan", "isNan", "iszero", "ln", "log10", "log2",
  "radians", "signum", "sin", "sinh", "sqrt", "tan", "tanh",

  "ascii", "bitLength", "btrim", "characterLength", "charLength", "chr", "initcap", "length",
  "lower", "ltrim", "md5", "octetLength", "reverse", "rtrim", "sha224", "sha256", "sha384",
  "sha512", "toHex", "trim", "upper",

  "arrayDims", "arrayDistinct", "arrayEmpty", "arrayLength", "arrayNdims", "arrayPopBack",
  "arrayPopFront", "cardinality", "empty", "flatten", "listDims", "listDistinct", "listLength",
  "listNdims",

  "arrowTypeof", "fromUnixtime",
] as const;

/** Mapping over the functions themselves gives each method its function's doc comment. */
export type Shortcuts = {
  readonly [K in keyof typeof functions as Extract<K, (typeof NAMES)[number]>]: () => Expr;
};

/** @internal The builders in `functions` import Expr, so each function is found by its name in SQL. */
export function defineShortcuts(
  prototype: Expr,
  call: (expr: Expr, fn: ScalarFunction) => Expr,
): void {
  for (const name of NAMES) {
    const fn = builtinScalar(name === "isNan" ? "isnan" : name.replace(/[A-Z]/g, "_$&"));
    Object.defineProperty(prototype, name, {
      value(this: Expr, ...extra: unknown[]): Expr {
        if (extra.length === 0) return call(this, fn);
        throw new PlanError(`The method ${name} takes no arguments. For more, use f.${name}.`);
      },
    });
  }
}

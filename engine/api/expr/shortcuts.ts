import { PlanError } from "../../errors.js";
import type * as functions from "../../functions/index.js";
import { builtinScalar } from "../../functions/registry.js";
import type { Expr } from "../expr.js";
import { ExprBase } from "./base.js";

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
type Shortcuts = {
  readonly [K in keyof typeof functions as Extract<K, (typeof NAMES)[number]>]: () => Expr;
};

abstract class WithShortcuts extends ExprBase {
  // The functions import Expr, so each is found by its name in SQL when it is called.
  static {
    for (const name of NAMES) {
      const sqlName = name === "isNan" ? "isnan" : name.replace(/[A-Z]/g, "_$&");
      Object.defineProperty(this.prototype, name, {
        value(this: WithShortcuts, ...extra: unknown[]): Expr {
          if (extra.length === 0) return this.apply(builtinScalar(sqlName));
          throw new PlanError(`The method ${name} takes no arguments. For more, use f.${name}.`);
        },
      });
    }
  }
}

/** The methods of an `Expr` that call a function on it: `col("x").abs()` is `f.abs(col("x"))`. */
export const ExprShortcuts = WithShortcuts as unknown as abstract new (
  ...args: ConstructorParameters<typeof ExprBase>
) => ExprBase & Shortcuts;

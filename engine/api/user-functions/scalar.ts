import * as arrow from "apache-arrow";
import { checkChoice, checkFlag } from "../../arguments.js";
import type { Column } from "../../columns/column.js";
import type { TypeLike } from "../../convert/arrow-type.js";
import { fromArrowVector } from "../../convert/from-arrow.js";
import { toArrowData } from "../../convert/to-arrow.js";
import { jsReader } from "../../convert/to-js.js";
import { allValid } from "../../columns/validity.js";
import { PlanError } from "../../errors.js";
import { callScalar } from "../functions/builder.js";
import { castColumn } from "../../cast/index.js";
import type { ScalarFunction } from "../../functions/definition.js";
import type { Expr, Operand } from "../expr.js";
import { Boundary, type NullOptions, type UserFunctionOptions } from "./boundary.js";

/** The options of `udf`. */
export interface UdfOptions extends UserFunctionOptions, NullOptions {
  /** Call the function once a batch, with one Arrow vector an argument, nulls included. */
  readonly batch?: boolean;
  /** With `"volatile"`, equal arguments may give different results, so no call is reused. */
  readonly volatility?: "immutable" | "stable" | "volatile";
}

/** Call it on expressions, or pass it to `ctx.registerUdf` to use it in SQL. */
export interface ScalarUdf {
  (...args: Operand[]): Expr;
  /** @internal */
  readonly definition: ScalarFunction;
}

/**
 * A scalar function from TypeScript: `udf((a: number) => a * 2, ["Int64"], "Int64")`. It gets
 * values as `toArray` gives them. A null argument gives null, unless `nulls` is `"pass"`.
 */
export function udf(
  compute: (...args: never[]) => unknown,
  inputTypes: readonly TypeLike[],
  returnType: TypeLike,
  options: UdfOptions = {},
): ScalarUdf {
  const boundary = new Boundary("udf", compute, inputTypes, returnType, options, [
    "nulls",
    "batch",
    "volatility",
  ]);
  const volatility = checkChoice("volatility", options.volatility ?? "immutable", [
    "immutable",
    "stable",
    "volatile",
  ]);
  const byBatch = checkFlag("batch", options.batch, false);
  if (
    byBatch &&
    (options.nulls === "skip" || options.int64 || options.decimal || options.temporal)
  ) {
    throw new PlanError(
      "A batch function gets Arrow vectors as they are, so it takes no nulls, int64, decimal or temporal option.",
    );
  }
  const run = byBatch ? runBatch : runRows;
  const definition: ScalarFunction = Object.freeze<ScalarFunction>({
    kind: "scalar",
    name: boundary.name,
    volatile: volatility === "volatile",
    readsClock: volatility === "stable",
    needsGuard: true,
    signature: (args) => boundary.signature(args),
    kernel: () => (args, length) =>
      boundary.guard(() => run(compute as Code, boundary, args, length)),
  });
  return Object.assign((...args: Operand[]) => callScalar(definition, args), { definition });
}

type Code = (...args: unknown[]) => unknown;

function runRows(
  compute: Code,
  boundary: Boundary,
  args: readonly Column[],
  length: number,
): Column {
  const readers = args.map((arg) => jsReader(arg, boundary.options));
  const valid = boundary.skipsNulls ? allValid(args) : null;
  const [first, second] = readers;
  // Spreading costs more than most functions do.
  const computeAt: (row: number) => unknown =
    readers.length === 1
      ? (row) => compute(first(row))
      : readers.length === 2
        ? (row) => compute(first(row), second(row))
        : (row) => compute(...readers.map((read) => read(row)));
  const results: unknown[] = [];
  for (let row = 0; row < length; row++)
    results.push(valid === null || valid[row] ? computeAt(row) : null);
  return boundary.toColumn(results, length);
}

function runBatch(
  compute: Code,
  boundary: Boundary,
  args: readonly Column[],
  length: number,
): Column {
  const result = compute(...args.map((arg) => new arrow.Vector([toArrowData(arg)])));
  const isVector = result instanceof arrow.Vector && result.length === length;
  return isVector
    ? castColumn(fromArrowVector(result), boundary.returns)
    : boundary.toColumn(result, length);
}

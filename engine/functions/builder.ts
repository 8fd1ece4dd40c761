import {
  AGGREGATE_OPTIONS,
  type AggregateOptions,
  Expr,
  type Operand,
  operandNode,
  WINDOW_OPTIONS,
  type WindowOptions,
  withCallOptions,
} from "../api/expr.js";
import { checkOptions } from "../arguments.js";
import { type ExprNode, NO_CALL_OPTIONS } from "../expr/node.js";
import type { AggregateFunction, ScalarFunction, WindowFunction } from "./definition.js";
import { builtins } from "./registry.js";

// How a definition becomes a member of `functions`, and a name in SQL.

/**
 * Registers a function whose arguments are the same in TypeScript as in SQL, and gives its builder:
 * `export const sqrt = scalar<[value: Expr]>({ name: "sqrt", signature, kernel })`.
 */
export function scalar<Args extends readonly (Operand | undefined)[]>(
  definition: Omit<ScalarFunction, "kind">,
): (...args: Args) => Expr {
  const fn = defineScalar(definition);
  return (...args) => callScalar(fn, args);
}

/** Registers a function that has a builder of its own, or none. */
export function defineScalar(definition: Omit<ScalarFunction, "kind">): ScalarFunction {
  return builtins.register({ kind: "scalar", ...definition });
}

export function defineAggregate(definition: Omit<AggregateFunction, "kind">): AggregateFunction {
  return builtins.register({ kind: "aggregate", ...definition });
}

export function defineWindow(definition: Omit<WindowFunction, "kind">): WindowFunction {
  return builtins.register({ kind: "window", ...definition });
}

/** Plain values are literals, and optional arguments that are left out at the end are dropped. */
export function callScalar(fn: ScalarFunction, args: readonly (Operand | undefined)[]): Expr {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1) as Operand[];
  return new Expr({ kind: "call", fn, args: Object.freeze(given.map(operandNode)) });
}

/** Make `args` with `columnNode`, where a string names a column, or with `operandNode`. */
export function callAggregate(
  fn: AggregateFunction,
  args: readonly ExprNode[],
  options: AggregateOptions = {},
): Expr {
  checkOptions(fn.name, options, AGGREGATE_OPTIONS);
  return new Expr(withCallOptions({ kind: "aggregate", fn, args, ...NO_CALL_OPTIONS }, options));
}

export function callWindow(
  fn: WindowFunction,
  args: readonly ExprNode[],
  options: WindowOptions = {},
): Expr {
  checkOptions(fn.name, options, WINDOW_OPTIONS);
  const node: ExprNode = {
    kind: "window",
    fn,
    args,
    partitionBy: [],
    frame: null,
    ...NO_CALL_OPTIONS,
  };
  return new Expr(withCallOptions(node, options));
}

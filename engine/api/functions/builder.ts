import { checkOptions } from "../../arguments.js";
import { type ExprNode, NO_CALL_OPTIONS } from "../../expr/node.js";
import type {
  AggregateFunction,
  ScalarFunction,
  WindowFunction,
} from "../../functions/definition.js";
import type { Role } from "../bare-strings.js";
import {
  AGGREGATE_OPTIONS,
  type AggregateOptions,
  argumentNode,
  type ColumnLike,
  columnNode,
  Expr,
  type Operand,
  WINDOW_OPTIONS,
  type WindowOptions,
  withCallOptions,
} from "../expr.js";

// How a definition becomes a member of `functions`.

/** The builder of a function whose arguments are the same in TypeScript as in SQL. */
export function scalar<Args extends readonly (Operand | undefined)[]>(
  fn: ScalarFunction,
): (...args: Args) => Expr {
  return (...args) => callScalar(fn, args);
}

/** The builder of an aggregate of one column. */
export function unary(
  fn: AggregateFunction,
): (value: ColumnLike, options?: AggregateOptions) => Expr {
  return (value, options) => callAggregate(fn, [columnNode(value)], options);
}

/** The builder of an aggregate of a pair of columns. */
export function binary(
  fn: AggregateFunction,
): (y: ColumnLike, x: ColumnLike, options?: AggregateOptions) => Expr {
  return (y, x, options) => callAggregate(fn, [columnNode(y), columnNode(x)], options);
}

/** Plain values are literals, and optional arguments that are left out at the end are dropped. */
export function callScalar(fn: ScalarFunction, args: readonly (Operand | undefined)[]): Expr {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1) as Operand[];
  const nodes = given.map((arg, position) => argumentNode(arg, roleOf(fn, position)));
  return new Expr({ kind: "call", fn, args: Object.freeze(nodes) });
}

/** Whether a function takes a keyword or a field's name at a position, which a column may share. */
const TAKES_NAME: Readonly<Record<string, (position: number) => boolean>> = {
  date_part: (position) => position === 0,
  date_trunc: (position) => position === 0,
  named_struct: (position) => position % 2 === 0,
  ...Object.fromEntries(
    ["get_field", "map_extract", "arrow_cast", "arrow_try_cast", "digest", "encode", "decode"].map(
      (name) => [name, (position: number) => position > 0],
    ),
  ),
};

function roleOf({ name }: ScalarFunction, position: number): Role | undefined {
  if (Object.hasOwn(TAKES_NAME, name) && TAKES_NAME[name](position)) return undefined;
  return position === 0 || name.startsWith("date_") ? "subject" : "argument";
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

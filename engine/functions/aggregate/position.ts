import {
  type AggregateOptions,
  type ColumnLike,
  columnNode,
  type Expr,
  NullTreatment,
} from "../../api/expr.js";
import { describeValue, PlanError } from "../../errors.js";
import { type ExprNode, literal } from "../../expr/node.js";
import { INT64 } from "../../types/data-type.js";
import { callAggregate } from "../builder.js";
import type { AggregateFunction, Argument } from "../definition.js";
import { ANY, INTEGER, matchParameters, takes } from "../signature.js";
import { constantArgument } from "./constants.js";
import { define, type Definition, unary } from "./define.js";
import { positionSlider } from "./sliders.js";
import { EndValues, NthValues } from "./state/picks.js";

function atEnd(name: string, end: "first" | "last"): Definition {
  return {
    name,
    nulls: "keep",
    order: end,
    signature: takes([ANY], ([type]) => type),
    accumulator: ({ returns }) => new EndValues(returns, end),
    slider: ([column], frameCount) => positionSlider(column, end === "first" ? 1 : -1, frameCount),
  };
}

/** No row is at position 0, which is also what a null position means. */
function positionOf(args: readonly Argument[]): number {
  return Number(constantArgument("The position of nth_value", args[1]));
}

const first = define(atEnd("first_value", "first"));
const last = define(atEnd("last_value", "last"));
const nth = define({
  name: "nth_value",
  nulls: "keep",
  order: "all",
  rowArgs: 1,
  signature(args) {
    const types = matchParameters(this.name, args, { required: [ANY, INTEGER] });
    positionOf(args);
    return { args: types, returns: types[0] };
  },
  accumulator: ({ args, returns }) => new NthValues(returns, positionOf(args)),
  slider: ([column], frameCount, { args }) => positionSlider(column, positionOf(args), frameCount),
});

/** Python's functions spell out that they respect nulls, and it shows in their default names. */
function callRespectingNulls(
  fn: AggregateFunction,
  args: readonly ExprNode[],
  options?: AggregateOptions,
): Expr {
  const call = callAggregate(fn, args, options);
  return options?.nullTreatment ? call : call.nullTreatment(NullTreatment.RESPECT_NULLS).build();
}

/**
 * The value in a group's first row, by `orderBy` or else in the order of the input.
 * With `.over(...)`, that in the first row of each frame. A null counts unless nulls are ignored.
 */
export function firstValue(value: ColumnLike, options?: AggregateOptions): Expr {
  return callRespectingNulls(first, [columnNode(value)], options);
}

/**
 * The value in a group's last row, by `orderBy` or else in the order of the input.
 * With `.over(...)`, that in the last row of each frame. A null counts unless nulls are ignored.
 */
export function lastValue(value: ColumnLike, options?: AggregateOptions): Expr {
  return callRespectingNulls(last, [columnNode(value)], options);
}

/**
 * The value in the `n`th row of a group or, with `.over(...)`, of each frame; null if it has fewer.
 * 1 is the first row and -1 the last.
 */
export function nthValue(value: ColumnLike, n: number, options?: AggregateOptions): Expr {
  if (!Number.isSafeInteger(n) || n === 0) {
    throw new PlanError(
      `nthValue takes a position that counts from 1, or back from -1, but got ${describeValue(n)}.`,
    );
  }
  return callRespectingNulls(nth, [columnNode(value), literal(INT64, n)], options);
}

/** One of the group's values that is not null: here, always the first. */
export const anyValue = unary({ ...atEnd("any_value", "first"), nulls: "skip" });

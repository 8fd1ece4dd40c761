import { type AggregateOptions, type ColumnLike, columnNode, type Expr } from "../../api/expr.js";
import { asList, isPlainObject } from "../../arguments.js";
import { literal } from "../../expr/node.js";
import { INT64, UINT64 } from "../../types/data-type.js";
import { callAggregate } from "../builder.js";
import { ANY, takes } from "../signature.js";
import { define, unary } from "./define.js";
import { countSlider, distinctSlider } from "./sliders.js";
import { Counts } from "./state/counts.js";
import { HyperLogLogs } from "./state/hyperloglog.js";

const countRows = define({
  name: "count",
  signature: takes({ rest: ANY }, INT64),
  accumulator: () => new Counts(INT64),
  slider: (_, frameCount) => countSlider(INT64, frameCount),
});

/** The number of rows: `f.count()`, or `f.count({ filter })`. */
export function count(options?: AggregateOptions): Expr;
/**
 * The number of rows where the value, or each of several, is not null.
 * With `{ distinct: true }`, the number of different values or combinations among those.
 */
export function count(values: ColumnLike | readonly ColumnLike[], options?: AggregateOptions): Expr;
export function count(
  values?: ColumnLike | readonly ColumnLike[] | AggregateOptions,
  options?: AggregateOptions,
): Expr {
  if (isPlainObject(values) && options === undefined) return countStar(values);
  const args = asList(values as ColumnLike | readonly ColumnLike[]).map(columnNode);
  return args.length === 0 ? countStar(options) : callAggregate(countRows, args, options);
}

/** The number of rows, as SQL's `count(*)`. */
export function countStar(options?: AggregateOptions): Expr {
  return callAggregate(countRows, [literal(INT64, 1)], options);
}

/**
 * About how many different values there are, nulls aside, from a HyperLogLog of at most 16 KiB a
 * group. It is all but exact up to 2,000 values, and typically within 1% beyond.
 */
export const approxDistinct = unary({
  name: "approx_distinct",
  idempotent: true,
  signature: takes([ANY], UINT64),
  accumulator: () => new HyperLogLogs(),
  // A window holds its rows anyway, and counting them exactly is cheaper than a sketch a frame.
  slider: (args, frameCount) => distinctSlider(countSlider(UINT64, frameCount), args),
});

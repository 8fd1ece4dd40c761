import { asList, checkCount, checkOptions, checkString, isPlainObject } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import { type ExprNode, literal } from "../../expr/node.js";
import * as definitions from "../../functions/aggregate/index.js";
import { checkFraction } from "../../functions/aggregate/percentile.js";
import type { AggregateFunction } from "../../functions/definition.js";
import { FLOAT64, INT64, UTF8 } from "../../types/data-type.js";
import {
  AGGREGATE_OPTIONS,
  type AggregateOptions,
  type ColumnLike,
  columnNode,
  type Expr,
  NullTreatment,
  SortExpr,
  sortKeyOf,
  type SortLike,
} from "../expr.js";
import { binary, callAggregate, unary } from "./builder.js";

/**
 * A group's values as a list, by `orderBy` or else in the order of the input; null if it has none.
 * Nulls are kept, unless `nullTreatment` says to ignore them.
 */
export const arrayAgg = unary(definitions.arrayAgg);

/** A group's values that are not null, joined by `delimiter`; null if it has none. */
export function stringAgg(value: ColumnLike, delimiter: string, options?: AggregateOptions): Expr {
  const between = literal(UTF8, checkString("The delimiter of stringAgg", delimiter));
  return callAggregate(definitions.stringAgg, [columnNode(value), between], options);
}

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
  return args.length === 0 ? countStar(options) : callAggregate(definitions.count, args, options);
}

/** The number of rows, as SQL's `count(*)`. */
export function countStar(options?: AggregateOptions): Expr {
  return callAggregate(definitions.count, [literal(INT64, 1)], options);
}

/**
 * About how many different values there are, nulls aside, from a HyperLogLog of at most 16 KiB a
 * group. It is all but exact up to 2,000 values, and typically within 1% beyond.
 */
export const approxDistinct = unary(definitions.approxDistinct);

/** The bits that are set in every integer that is not null. */
export const bitAnd = unary(definitions.bitAnd);

/** The bits that are set in any integer. */
export const bitOr = unary(definitions.bitOr);

/** The bits that are set in an odd number of the integers. */
export const bitXor = unary(definitions.bitXor);

/** Whether every value that is not null is true; null if there are none. */
export const boolAnd = unary(definitions.boolAnd);

/** Whether any value is true; null if all are null. */
export const boolOr = unary(definitions.boolOr);

/** The least value that is not null. Strings compare by code point. */
export const min = unary(definitions.min);

/** The greatest value that is not null. NaN is greater than every number. */
export const max = unary(definitions.max);

/** What `percentileCont` takes. Its ordering comes from its first argument. */
export type PercentileOptions = Omit<AggregateOptions, "orderBy">;

/** What the approximate percentiles take. */
export interface DigestOptions extends PercentileOptions {
  /** The size of the t-digest: more is more accurate, and slower. 100 by default. */
  readonly numCentroids?: number;
}

const PERCENTILE_OPTIONS = AGGREGATE_OPTIONS.filter((name) => name !== "orderBy");

function callPercentile(
  fn: AggregateFunction,
  value: SortLike,
  weights: readonly ExprNode[],
  percentile: number,
  options: DigestOptions = {},
): Expr {
  checkOptions(fn.name, options, [
    ...PERCENTILE_OPTIONS,
    ...(fn === definitions.percentileCont ? [] : ["numCentroids"]),
  ]);
  const { numCentroids, ...rest } = options;
  const key = sortKeyOf(value);
  const args = [key.expr, ...weights, literal(FLOAT64, checkFraction(fn.name, percentile))];
  if (numCentroids !== undefined) {
    args.push(literal(INT64, checkCount("numCentroids", numCentroids, 1)));
  }
  return callAggregate(fn, args, { ...rest, orderBy: new SortExpr(key) });
}

/** The middle value, or the mean of the middle two. Integers give Float64. */
export const median = unary(definitions.median);

/**
 * The value at `percentile`, from 0 to 1, found among all the values and not from a sketch. Between
 * two of them it is interpolated, as in DataFusion, to a millionth of their distance.
 * Pass `col("x").sort({ ascending: false })` to count from the top.
 */
export function percentileCont(
  value: SortLike,
  percentile: number,
  options?: PercentileOptions,
): Expr {
  return callPercentile(definitions.percentileCont, value, [], percentile, options);
}

/** Another name for `percentileCont`. */
export const quantileCont = percentileCont;

/** About the median, from a t-digest of bounded size. Integers give their own type, truncated. */
export const approxMedian = unary(definitions.approxMedian);

/**
 * About the value at `percentile`, from 0 to 1, from a t-digest of bounded size.
 * Integers give their own type, truncated; cast them to Float64 to keep the fraction.
 */
export function approxPercentileCont(
  value: SortLike,
  percentile: number,
  options?: DigestOptions,
): Expr {
  return callPercentile(definitions.approxPercentileCont, value, [], percentile, options);
}

/** Like `approxPercentileCont`, with each value counted `weight` times, if that is above zero. */
export function approxPercentileContWithWeight(
  value: SortLike,
  weight: ColumnLike,
  percentile: number,
  options?: DigestOptions,
): Expr {
  return callPercentile(
    definitions.approxPercentileContWithWeight,
    value,
    [columnNode(weight)],
    percentile,
    options,
  );
}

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
  return callRespectingNulls(definitions.firstValue, [columnNode(value)], options);
}

/**
 * The value in a group's last row, by `orderBy` or else in the order of the input.
 * With `.over(...)`, that in the last row of each frame. A null counts unless nulls are ignored.
 */
export function lastValue(value: ColumnLike, options?: AggregateOptions): Expr {
  return callRespectingNulls(definitions.lastValue, [columnNode(value)], options);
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
  return callRespectingNulls(definitions.nthValue, [columnNode(value), literal(INT64, n)], options);
}

/** One of the group's values that is not null: here, always the first. */
export const anyValue = unary(definitions.anyValue);

/** Pearson's correlation, from -1 to 1; null if either side never varies. */
export const corr = binary(definitions.corr);

/** The sample covariance, which divides by n - 1; null for fewer than two pairs. */
export const covarSamp = binary(definitions.covarSamp);

/** Another name for `covarSamp`. */
export const covar = covarSamp;

/** The population covariance, which divides by n. */
export const covarPop = binary(definitions.covarPop);

/** The number of rows where neither `y` nor `x` is null. */
export const regrCount = binary(definitions.regrCount);

/** The slope of the least-squares line of `y` on `x`; null if `x` never varies. */
export const regrSlope = binary(definitions.regrSlope);

/** Where the least-squares line of `y` on `x` meets x = 0; null if `x` never varies. */
export const regrIntercept = binary(definitions.regrIntercept);

/** The share of the variance of `y` that the line explains; null if either side never varies. */
export const regrR2 = binary(definitions.regrR2);

/** The mean of `x`, over the rows where neither is null. */
export const regrAvgx = binary(definitions.regrAvgx);

/** The mean of `y`, over the rows where neither is null. */
export const regrAvgy = binary(definitions.regrAvgy);

/** The sum of the squared deviations of `x` from its mean, over the rows where neither is null. */
export const regrSxx = binary(definitions.regrSxx);

/** The sum of the squared deviations of `y` from its mean, over the rows where neither is null. */
export const regrSyy = binary(definitions.regrSyy);

/** The sum of the products of the deviations of `y` and `x` from their means. */
export const regrSxy = binary(definitions.regrSxy);

/**
 * The sum of the values that are not null, or null if there are none.
 * Integers and decimals are summed exactly, and a result too large for its type is an error.
 */
export const sum = unary(definitions.sum);

/**
 * The mean of the values that are not null, as Float64. That of decimals is a decimal with four
 * more places, and that of durations a duration; both are truncated.
 */
export const avg = unary(definitions.avg);

/** Another name for `avg`. */
export const mean = avg;

/** The sample variance, which divides by n - 1; null for fewer than two values. */
export const varSamp = unary(definitions.varSamp);

/** Another name for `varSamp`. */
export const varSample = varSamp;

/** Another name for `varSamp`. */
const variance = varSamp;

export { variance as var };

/** The population variance, which divides by n. */
export const varPop = unary(definitions.varPop);

/** Another name for `varPop`. */
export const varPopulation = varPop;

/** The sample standard deviation; null for fewer than two values. */
export const stddev = unary(definitions.stddev);

/** Another name for `stddev`. */
export const stddevSamp = stddev;

/** The population standard deviation. */
export const stddevPop = unary(definitions.stddevPop);

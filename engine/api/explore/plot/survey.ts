// Questions that a chart asks of its frame, whose columns are named for their roles.
import type { Table } from "apache-arrow";
import type { Channel } from "../../../../renderers/chart/axes.js";
import { ExecutionError } from "../../../errors.js";
import type { DataFrame } from "../../dataframe.js";
import { col, type Expr } from "../../expr.js";
import type { RunOptions } from "../../frame-options.js";
import { count, max, min, sum } from "../../functions/aggregate.js";
import { isFinite, position } from "../histogram.js";
import { defaultMaxMarks, type MarkLimit } from "./options.js";
import { rolesOf, type Source } from "./sources.js";

export type Run = RunOptions | undefined;

export interface Survey {
  readonly rows: number;
  /** How many different combinations the series' channels have. */
  readonly series: number;
  /** The least and the greatest position on each axis. */
  readonly ranges: readonly (readonly [number, number])[];
}

/** All the rows, or undefined if they are too many. A limit of the user's own is never passed. */
export async function rowsWithin(
  frame: DataFrame,
  { maxMarks }: MarkLimit,
  run: Run,
): Promise<Table | undefined> {
  const limit = maxMarks ?? defaultMaxMarks;
  const table = await frame.limit(limit + 1).toArrowTable(run);
  if (table.numRows <= limit) return table;
  if (maxMarks === undefined) return undefined;
  throw new ExecutionError(
    `The chart would have more than ${maxMarks} marks. Aggregate or filter the frame, take ` +
      `df.sample({ n: ${maxMarks} }), use plot.histogram, or raise the option maxMarks.`,
  );
}

/** The rows of a reduced chart, which are many only if its series are. */
export async function reducedRows(frame: DataFrame, run: Run): Promise<Table> {
  const limit = 10 * defaultMaxMarks;
  const table = await frame.limit(limit + 1).toArrowTable(run);
  if (table.numRows <= limit) return table;
  throw tooManySeries();
}

export function tooManySeries(): ExecutionError {
  return new ExecutionError(
    "The chart has too many colours or facets to draw. Filter the frame, or choose columns with " +
      "fewer values.",
  );
}

/** The frame with each of `axes` as a Float64 position, less the rows that have none. */
export function placed(frame: DataFrame, axes: readonly Source[]): DataFrame {
  if (axes.length === 0) return frame;
  return frame
    .withColumns(axes.map(({ role, type }) => position(col(role), type).alias(role)))
    .filter(...axes.map(({ role }) => isFinite(col(role))));
}

/** One pass over a frame whose `axes` are placed. Without rows, the ranges are from 0 to 0. */
export async function survey(
  frame: DataFrame,
  axes: readonly Channel[],
  series: readonly Channel[],
  run: Run,
): Promise<Survey> {
  const ends = (read: (role: string, end: string) => string): Expr[] =>
    axes.flatMap(({ role }) => [
      min(read(role, "low")).alias(`${role}low`),
      max(read(role, "high")).alias(`${role}high`),
    ]);
  const [found] = await frame
    .aggregate(rolesOf(series), [count().alias("rows"), ...ends((role) => role)])
    .aggregate(
      [],
      [sum("rows").alias("rows"), count().alias("series"), ...ends((role, end) => role + end)],
    )
    .toArray<Record<string, number | null>>(run);
  return {
    rows: found.rows ?? 0,
    series: found.series || 1,
    ranges: axes.map(({ role }) => [found[`${role}low`] ?? 0, found[`${role}high`] ?? 0]),
  };
}

/** The rows of the `most` categories of greatest `weight`, and how many categories there are. */
export async function heaviest(
  frame: DataFrame,
  category: Expr,
  weight: Expr,
  most: number,
  run: Run,
): Promise<{ frame: DataFrame; categories: number }> {
  const totals = frame.aggregate(category.alias("fusebook kept"), weight.alias("fusebook weight"));
  const categories = await totals.count(run);
  if (categories <= most) return { frame, categories };
  const kept = totals
    .sort(totals.col("fusebook weight").sort({ ascending: false, nullsFirst: false }))
    .limit(most);
  const isKept = category.isNotDistinctFrom(totals.col("fusebook kept"));
  return { frame: frame.joinOn(kept, isKept, { how: "semi" }), categories };
}

export function counted(count: number): string {
  return count.toLocaleString("en-US");
}

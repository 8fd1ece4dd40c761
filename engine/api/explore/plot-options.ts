import type { ChartLayout } from "../../../renderers/chart/specs.js";
import type { ColumnLike } from "../expr.js";
import { checkCount, checkOptions, checkString } from "../../arguments.js";
import { PlanError } from "../../errors.js";

/** The limit on a chart that draws a mark for each row. */
export interface MarkLimit {
  /** More rows than this are an error, never a silent sample. Default 5000. */
  readonly maxMarks?: number;
}

/** What a line chart or a scatter plot shows. */
export interface PlotOptions extends ChartLayout, MarkLimit {
  /** A column's name, or an expression. */
  readonly x: ColumnLike;
  /** A column's name, or an expression. */
  readonly y: ColumnLike;
  /** Colours the marks, and adds a legend. */
  readonly color?: ColumnLike;
}

/** What a bar chart shows. */
export interface BarOptions extends Omit<PlotOptions, "y"> {
  /** Without it, the bars count the rows that have each value of `x`. */
  readonly y?: ColumnLike;
}

/** What a histogram shows. */
export interface HistogramOptions extends ChartLayout {
  /** Numbers, dates or timestamps. */
  readonly x: ColumnLike;
  /** So many equal bins from the least value to the greatest. By default, up to 20 with round edges. */
  readonly bins?: number;
}

export function checkPlotOptions(
  method: string,
  options: object,
  required: readonly string[],
  optional: readonly string[],
  layout = ["title", "width", "height"],
): void {
  checkOptions(`plot.${method}`, options ?? null, [...required, ...optional, ...layout]);
  const given = options as Record<string, unknown>;
  const missing = required.find((name) => given[name] === undefined);
  if (missing) throw new PlanError(`plot.${method} needs the option ${missing}: a column to show.`);
  if (given.title !== undefined) checkString("title", given.title);
  for (const name of ["width", "height", "bins", "maxMarks"]) {
    if (given[name] !== undefined) checkCount(name, given[name], 1);
  }
}

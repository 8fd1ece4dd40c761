import type { ChartLayout, Stacking } from "../../../../renderers/chart/layer.js";
import { checkChoice, checkCount, checkOptions, checkString } from "../../../arguments.js";
import { describeValue, PlanError } from "../../../errors.js";
import type { ColumnLike } from "../../expr.js";

/** The most marks that a chart draws unless it is told otherwise. */
export const defaultMaxMarks = 5000;

/** The limit on a chart that draws a mark for each row. */
export interface MarkLimit {
  /**
   * Draws every row up to so many, and more are an error. Without it, more than 5000 are binned or
   * thinned, and the chart says so.
   */
  readonly maxMarks?: number;
}

/** How a chart splits its rows. */
export interface SeriesOptions extends ChartLayout {
  /** Colours the marks, and adds a legend. */
  readonly color?: ColumnLike;
  /** Draws a small chart for each of its values, all on the same scales. */
  readonly facet?: ColumnLike;
}

/** What a line chart or a scatter plot shows. */
export interface PlotOptions extends SeriesOptions, MarkLimit {
  /** A column's name, an expression, or an aggregate. */
  readonly x: ColumnLike;
  /** A column's name, an expression, or an aggregate such as `f.avg("Speed")`. */
  readonly y: ColumnLike;
}

/** What an area chart shows. */
export interface AreaOptions extends PlotOptions {
  /** Colours are stacked. With `false` they overlap, and `"normalize"` shows their shares. */
  readonly stack?: Stacking;
}

/** What a bar chart shows. */
export interface BarOptions extends Omit<PlotOptions, "y"> {
  /** Without it, the bars count the rows that have each value of `x`. */
  readonly y?: ColumnLike;
  /** Colours are stacked. With `false` they are grouped side by side, and `"normalize"` shows their shares. */
  readonly stack?: Stacking;
  /** The order of the bars: the longest first, by their labels, or as their rows first come. */
  readonly sort?: "value" | "label" | "rows";
}

/** What a histogram shows. */
export interface HistogramOptions extends SeriesOptions {
  /** Numbers, dates or timestamps. */
  readonly x: ColumnLike;
  /** So many equal bins from the least value to the greatest. By default, up to 20 with round edges. */
  readonly bins?: number;
  /** Colours are stacked. With `false` they overlap, and `"normalize"` shows their shares. */
  readonly stack?: Stacking;
}

/** What a density plot shows. */
export interface DensityOptions extends SeriesOptions {
  /** Numbers. */
  readonly x: ColumnLike;
  /** The standard deviation of the kernel, in the units of `x`. By default, from Scott's rule. */
  readonly bandwidth?: number;
}

/** What a box plot shows: numbers in one of `x` and `y`, and any categories in the other. */
export interface BoxOptions extends SeriesOptions {
  /** The categories; or the numbers, for boxes on their side. */
  readonly x?: ColumnLike;
  /** The numbers; or the categories, for boxes on their side. */
  readonly y?: ColumnLike;
}

/** What a heat map shows. */
export interface HeatmapOptions extends SeriesOptions {
  /** Categories, or numbers or times to be binned. */
  readonly x: ColumnLike;
  /** Categories, or numbers or times to be binned. */
  readonly y: ColumnLike;
  /** An aggregate of each cell's rows; by default, their count. A column stands for its mean. */
  readonly color?: ColumnLike;
  /** So many equal bins along each axis of numbers or times. By default, up to 40 with round edges. */
  readonly bins?: number;
}

const shared = ["color", "facet", "columns", "title", "width", "height"];

export function checkPlotOptions(
  method: string,
  options: object,
  required: readonly string[],
  optional: readonly string[],
  common = shared,
): void {
  checkOptions(`plot.${method}`, options ?? null, [...required, ...optional, ...common]);
  const given = options as Record<string, unknown>;
  const missing = required.find((name) => given[name] === undefined);
  if (missing) throw new PlanError(`plot.${method} needs the option ${missing}: a column to show.`);
  const { title, sort, stack, bandwidth, columns, facet } = given;
  if (title !== undefined) checkString("title", title);
  for (const name of ["width", "height", "columns", "bins", "maxMarks"]) {
    if (given[name] !== undefined) checkCount(name, given[name], 1);
  }
  if (sort !== undefined) checkChoice("sort", sort, ["value", "label", "rows"]);
  if (![undefined, true, false, "normalize"].includes(stack as never)) {
    throw new PlanError(
      `stack must be true, false or "normalize", but got ${describeValue(stack)}.`,
    );
  }
  if (bandwidth !== undefined && !(Number.isFinite(bandwidth) && Number(bandwidth) > 0)) {
    throw new PlanError(`bandwidth must be a number above 0, but got ${describeValue(bandwidth)}.`);
  }
  if (columns !== undefined && facet === undefined) {
    throw new PlanError("columns is the number of facets side by side, so it needs a facet.");
  }
}

export function checkBins(bins: number | undefined, most: number): void {
  if (bins !== undefined && bins > most) {
    throw new PlanError(`bins must be at most ${most}, but got ${bins}.`);
  }
}

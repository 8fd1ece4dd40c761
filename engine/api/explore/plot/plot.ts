import { Chart, type VegaLiteSpec } from "../../../../renderers/chart/chart.js";
import { chartRows, jsonOf } from "../../../../renderers/chart/data.js";
import type { Layer } from "../../../../renderers/chart/layer.js";
import { isPlainObject } from "../../../arguments.js";
import { describeValue, PlanError, quote } from "../../../errors.js";
import type { DataFrame } from "../../dataframe.js";
import { lit } from "../../expr.js";
import { count } from "../../functions/aggregate.js";
import { barLayer } from "./bars.js";
import { boxLayers } from "./boxes.js";
import { heatmapLayer, histogramLayer } from "./cells.js";
import { densityLayer } from "./density.js";
import {
  type AreaOptions,
  type BarOptions,
  type BoxOptions,
  checkBins,
  checkPlotOptions,
  defaultMaxMarks,
  type DensityOptions,
  type HeatmapOptions,
  type HistogramOptions,
  type MarkLimit,
  type PlotOptions,
  type SeriesOptions,
} from "./options.js";
import { pointLayer } from "./points.js";
import {
  asCategory,
  checkRowwise,
  meanOf,
  type Source,
  sourceOf,
  sourcesOf,
  wrongType,
} from "./sources.js";
import { rowsWithin, type Run } from "./survey.js";

/**
 * The charts of a DataFrame. Names and types are checked at once; the query runs when one is shown.
 * A channel that is an aggregate is computed for each group of the other channels.
 */
export class Plot {
  private readonly df: DataFrame;

  /** @internal */
  constructor(df: DataFrame) {
    this.df = df;
  }

  /**
   * A bar for each row, in the frame's order; bars that share a place are stacked. With numbers in
   * `x` and categories in `y`, the bars lie on their side.
   *
   * @example df.plot.bar({ x: "Type 1" }) // counts the rows of each type
   * @example df.plot.bar({ x: "Type 1", y: f.avg("Speed"), color: "Legendary", stack: false })
   */
  bar(options: BarOptions): Chart {
    checkPlotOptions("bar", options, ["x"], ["y", "stack", "sort", "maxMarks"]);
    const [x, ...rest] = sourcesOf(this.df, options);
    const isCount = options.y === undefined;
    if (isCount) checkRowwise("bar without y", [x]);
    const [y, ...others] = isCount ? [this.rowCount("y"), ...rest] : rest;
    const series = isCount || options.stack === false ? others.map(asCategory) : others;
    if (y.measure !== "quantitative" && x.measure !== "quantitative") {
      throw wrongType("bar", "numbers in x or y", y);
    }
    const isUpright = y.measure === "quantitative" && (y.isAggregate || !x.isAggregate);
    const [category, value] = isUpright || x.measure !== "quantitative" ? [x, y] : [y, x];
    return chart(`bar of ${y.title} by ${x.title}`, options, (run) =>
      barLayer(this.df, { category, value, series }, options, run),
    );
  }

  /** A line through the rows, from left to right; with `color`, one for each of its values. */
  line(options: PlotOptions): Chart {
    checkPlotOptions("line", options, ["x", "y"], ["maxMarks"]);
    const [x, y, ...series] = sourcesOf(this.df, options);
    return this.points("line", [x, y, ...series.map(asCategory)], options);
  }

  /** A line that is filled down to zero; with `color`, one for each of its values, stacked. */
  area(options: AreaOptions): Chart {
    checkPlotOptions("area", options, ["x", "y"], ["stack", "maxMarks"]);
    const [x, y, ...series] = sourcesOf(this.df, options);
    if (y.measure !== "quantitative") throw wrongType("area", "numbers in y", y);
    return this.points("area", [x, y, ...series.map(asCategory)], options);
  }

  /** A point for each row. */
  scatter(options: PlotOptions): Chart {
    checkPlotOptions("scatter", options, ["x", "y"], ["maxMarks"]);
    return this.points("scatter", sourcesOf(this.df, options), options);
  }

  /** How the values are spread. The engine does the counting, so there may be any number of rows. */
  histogram(options: HistogramOptions): Chart {
    checkPlotOptions("histogram", options, ["x"], ["bins", "stack"]);
    const [x, ...series] = sourcesOf(this.df, options);
    checkRowwise("histogram", [x, ...series]);
    if (x.measure === "nominal") {
      throw wrongType("histogram", "numbers, dates or timestamps (plot.bar counts categories)", x);
    }
    const { bins, stack } = options;
    checkBins(bins, defaultMaxMarks);
    const sources = [x, this.rowCount("y"), ...series.map(asCategory)];
    return chart(`histogram of ${x.title}`, options, async (run) => ({
      ...(await histogramLayer(this.df, sources, bins, run)),
      stack,
    }));
  }

  /** A smooth estimate of how the values are spread. Each curve has an area of one. */
  density(options: DensityOptions): Chart {
    checkPlotOptions("density", options, ["x"], ["bandwidth"]);
    const [x, ...series] = sourcesOf(this.df, options);
    checkRowwise("density", [x, ...series]);
    if (x.measure !== "quantitative") throw wrongType("density", "numbers", x);
    return chart(`density of ${x.title}`, options, (run) =>
      densityLayer(this.df, [x, ...series.map(asCategory)], options.bandwidth, run),
    );
  }

  /**
   * The median, quartiles, whiskers and outliers of the numbers in each category.
   *
   * @example df.plot.box({ x: "Type 1", y: "Speed" })
   */
  box(options: BoxOptions): Chart {
    checkPlotOptions("box", options, options?.x === undefined ? ["y"] : ["x"], ["x", "y"]);
    const none = lit("").alias("all");
    const [x, y, ...series] = sourcesOf(this.df, {
      ...options,
      x: options.x ?? none,
      y: options.y ?? none,
    });
    checkRowwise("box", [x, y, ...series]);
    const [value, other] = y.measure === "quantitative" ? [y, x] : [x, y];
    if (value.measure !== "quantitative") {
      throw wrongType("box", "numbers in x or y", options.y === undefined ? x : y);
    }
    const isAlone = options[other.role as "x" | "y"] === undefined;
    const groups = [isAlone ? { ...other, title: "" } : other, ...series];
    return chart(`box of ${value.title}${isAlone ? "" : ` by ${other.title}`}`, options, (run) =>
      boxLayers(this.df, value, groups, run),
    );
  }

  /**
   * A cell for each pair of categories or bins, coloured by its count of rows or by an aggregate.
   *
   * @example df.plot.heatmap({ x: "Type 1", y: "Type 2", color: f.avg("Speed") })
   */
  heatmap(options: HeatmapOptions): Chart {
    checkPlotOptions("heatmap", options, ["x", "y"], ["bins"]);
    checkBins(options.bins, 200);
    const [x, y, ...facet] = sourcesOf(this.df, { ...options, color: undefined });
    checkRowwise("heatmap", [x, y, ...facet]);
    let color =
      options.color === undefined
        ? this.rowCount("color")
        : sourceOf(this.df, "color", options.color);
    if (!color.isAggregate) {
      if (color.measure !== "quantitative") {
        throw wrongType("heatmap", "numbers or an aggregate in color", color);
      }
      color = meanOf(color);
    }
    return chart(`heatmap of ${color.title} by ${x.title} and ${y.title}`, options, (run) =>
      heatmapLayer(this.df, [x, y, color, ...facet], options.bins, run),
    );
  }

  /**
   * Draws your own Vega-Lite specification, with the frame's rows as its data.
   *
   * @example df.plot.vegaLite({ mark: "tick", encoding: { x: { field: "HP", type: "quantitative" } } })
   */
  vegaLite(spec: VegaLiteSpec, options: MarkLimit = {}): Chart {
    checkPlotOptions("vegaLite", options, [], ["maxMarks"], []);
    if (!isPlainObject(spec)) {
      throw new PlanError(
        `plot.vegaLite takes a specification object, but got ${describeValue(spec)}.`,
      );
    }
    if ("data" in spec) {
      throw new PlanError(
        'The frame gives the chart its data. Remove "data" from the specification.',
      );
    }
    const { names } = this.df.schema();
    const duplicate = names.find((name, at) => names.indexOf(name) !== at);
    if (duplicate !== undefined) {
      throw new PlanError(
        `Two columns are named ${quote(String(duplicate))}. Rename or drop one of them.`,
      );
    }
    // The specification may aggregate its rows, so fewer of them would give a wrong picture.
    const limit = { maxMarks: options.maxMarks ?? defaultMaxMarks };
    return new Chart("Vega-Lite specification", {
      spec: structuredClone(spec),
      rows: async (run) => chartRows((await rowsWithin(this.df, limit, run))!, jsonOf),
    });
  }

  private points(
    mark: "line" | "area" | "scatter",
    sources: Source[],
    options: AreaOptions,
  ): Chart {
    const [x, y] = sources;
    return chart(`${mark} of ${y.title} by ${x.title}`, options, (run) =>
      pointLayer(mark, this.df, sources, options, run),
    );
  }

  private rowCount(role: "y" | "color"): Source {
    return { ...sourceOf(this.df, role, lit(0)), title: "count", expr: count(), isAggregate: true };
  }
}

function chart(
  description: string,
  { title, width, height, columns, facet }: SeriesOptions,
  load: (run: Run) => Promise<Layer | Layer[]>,
): Chart {
  const given = Object.entries({ title, width, height, columns });
  return new Chart(description, {
    layout: Object.fromEntries(given.filter(([, value]) => value !== undefined)),
    hasFacets: facet !== undefined,
    layers: async (run) => [await load(run)].flat(),
  });
}

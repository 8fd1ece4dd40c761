import type { DataType, Table } from "apache-arrow";
import type { Channel } from "../../../renderers/chart/axes.js";
import { Chart, type VegaLiteSpec } from "../../../renderers/chart/chart.js";
import { chartRows, jsonOf, measureOf, wallClock } from "../../../renderers/chart/data.js";
import { histogramSpec, type Mark, markSpec, ownSpec } from "../../../renderers/chart/specs.js";
import { typeName } from "../../../renderers/values/type-name.js";
import type { DataFrame } from "../dataframe.js";
import { col, columnNode, Expr } from "../expr.js";
import type { RunOptions } from "../frame-options.js";
import { isPlainObject } from "../../arguments.js";
import { describeValue, ExecutionError, PlanError, quote } from "../../errors.js";
import { count, sum } from "../functions/aggregate.js";
import { histogramOf } from "./histogram.js";
import {
  type BarOptions,
  checkPlotOptions,
  type HistogramOptions,
  type MarkLimit,
  type PlotOptions,
} from "./plot-options.js";

/** A channel, and where its values come from. */
interface Source extends Channel {
  readonly expr: Expr;
  readonly type: DataType;
}

const defaultMaxMarks = 5000;

/** The charts of a DataFrame. Names and types are checked at once; the query runs when one is shown. */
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
   */
  bar(options: BarOptions): Chart {
    checkPlotOptions("bar", options, ["x"], ["y", "color", "maxMarks"]);
    const [x, ...rest] = this.sources(options);
    if (options.y === undefined) return this.countBars(x, rest, options);
    const [y, ...color] = rest;
    const isVertical = y.measure === "quantitative";
    if (!isVertical && x.measure !== "quantitative") throw wrongType("bar", "numbers in x or y", y);
    const axes = isVertical ? [asCategory(x), y] : [x, asCategory(y)];
    return markChart("bar", this.select([x, ...rest]), [...axes, ...color], options);
  }

  /** A line through the rows, from left to right; with `color`, one for each of its values. */
  line(options: PlotOptions): Chart {
    checkPlotOptions("line", options, ["x", "y"], ["color", "maxMarks"]);
    const [x, y, ...color] = this.sources(options);
    return markChart(
      "line",
      this.select([x, y, ...color]),
      [x, y, ...color.map(asCategory)],
      options,
    );
  }

  /** A point for each row. */
  scatter(options: PlotOptions): Chart {
    checkPlotOptions("scatter", options, ["x", "y"], ["color", "maxMarks"]);
    const sources = this.sources(options);
    return markChart("scatter", this.select(sources), sources, options);
  }

  /** How the values are spread. The engine does the counting, so there may be any number of rows. */
  histogram(options: HistogramOptions): Chart {
    checkPlotOptions("histogram", options, ["x"], ["bins"]);
    const [x] = this.sources(options);
    if (x.measure === "nominal") {
      throw wrongType("histogram", "numbers, dates or timestamps (plot.bar counts categories)", x);
    }
    const { bins, ...layout } = options;
    if (bins !== undefined && bins > defaultMaxMarks) {
      throw new PlanError(`bins must be at most ${defaultMaxMarks}, but got ${bins}.`);
    }
    return new Chart(`histogram of ${x.title}`, async (run) => {
      const found = await histogramOf(this.df.select(x.expr.alias("value")), bins, run);
      const shown = found.map((bin) => ({
        ...bin,
        start: wallClock(bin.start, x.type),
        end: wallClock(bin.end, x.type),
      }));
      return histogramSpec(x, shown, layout);
    });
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
    const own = structuredClone(spec);
    return new Chart("Vega-Lite specification", async (run) =>
      ownSpec(own, chartRows(await rowsToDraw(this.df, options, run), jsonOf)),
    );
  }

  /** Text goes from the commonest down; numbers and dates keep their own order. */
  private countBars(x: Source, color: Source[], options: BarOptions): Chart {
    const keys = [x, ...color].map(({ role }) => role);
    const counted = this.select([x, ...color])
      .aggregate(keys, count().alias("y"))
      .select("x", "y", keys.slice(1));
    const total = sum(col("y")).over({ partitionBy: "x" }).alias("total");
    const sorted =
      x.measure === "nominal"
        ? counted
            .window(total)
            .sort(col("total").sort({ ascending: false }))
            .drop("total")
        : counted.sort("x");
    const y: Channel = { role: "y", title: "count", measure: "quantitative" };
    return markChart("bar", sorted, [asCategory(x), y, ...color.map(asCategory)], options);
  }

  private sources(options: Partial<PlotOptions>): Source[] {
    return (["x", "y", "color"] as const).flatMap((role) => {
      const column = options[role];
      if (column === undefined) return [];
      const expr = new Expr(columnNode(column));
      const [{ name, type }] = this.df.select(expr).schema().fields;
      return [{ role, title: name, measure: measureOf(type), expr, type }];
    });
  }

  private select(sources: readonly Source[]): DataFrame {
    return this.df.select(sources.map(({ expr, role }) => expr.alias(role)));
  }
}

function markChart(mark: Mark, frame: DataFrame, channels: Channel[], options: BarOptions): Chart {
  const [x, y] = channels;
  return new Chart(`${mark} of ${y.title} by ${x.title}`, async (run) =>
    markSpec(mark, channels, await rowsToDraw(frame, options, run), options),
  );
}

async function rowsToDraw(frame: DataFrame, limit: MarkLimit, run?: RunOptions): Promise<Table> {
  const { maxMarks = defaultMaxMarks } = limit;
  const table = await frame.limit(maxMarks + 1).toArrowTable(run);
  if (table.numRows <= maxMarks) return table;
  throw new ExecutionError(
    `The chart would have more than ${maxMarks} marks. Aggregate or filter the frame, take ` +
      `df.sample({ n: ${maxMarks} }), use plot.histogram, or raise the option maxMarks.`,
  );
}

function asCategory(channel: Channel): Channel {
  return { ...channel, measure: "nominal" };
}

function wrongType(method: string, wanted: string, { title, type }: Source): PlanError {
  return new PlanError(`plot.${method} needs ${wanted}, but ${quote(title)} is ${typeName(type)}.`);
}

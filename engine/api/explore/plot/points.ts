// Lines, areas and scatter plots: a mark for each row, or a reduction that looks the same.
import { DataType } from "apache-arrow";
import { wallClock } from "../../../../renderers/chart/data.js";
import { groupRows, type Layer, readRows, type Row } from "../../../../renderers/chart/layer.js";
import type { DataFrame } from "../../dataframe.js";
import { col, type Expr, lit } from "../../expr.js";
import { avg, count, firstValue, max, min } from "../../functions/aggregate.js";
import { chooseBins, isFinite, position } from "../histogram.js";
import { binnedRows } from "./cells.js";
import { type AreaOptions, defaultMaxMarks } from "./options.js";
import { frameOf, meanOf, rolesOf, type Source } from "./sources.js";
import { counted, placed, rowsWithin, type Run, survey, tooManySeries } from "./survey.js";

type Reduction = Pick<Layer, "data" | "note"> & Partial<Layer>;
type Reduce = (frame: DataFrame, sources: readonly Source[], run: Run) => Promise<Reduction>;

/** Along x: one for each pixel or so. */
const mostSpans = 600;
const fewestSpans = 10;

export async function pointLayer(
  mark: "line" | "area" | "scatter",
  df: DataFrame,
  sources: readonly Source[],
  options: AreaOptions,
  run: Run,
): Promise<Layer> {
  const layer = { mark, channels: sources, stack: options.stack };
  const frame = frameOf(df, sources);
  const data = await rowsWithin(frame, options, run);
  if (data) return { ...layer, data };
  return { ...layer, ...(await reductionFor(layer, sources)(frame, sources, run)) };
}

function reductionFor({ mark, stack }: Omit<Layer, "data">, sources: readonly Source[]): Reduce {
  const [x, y] = sources;
  const color = sources.find(({ role }) => role === "color");
  if (x.measure === "nominal" || y.measure === "nominal") return sampled;
  if (mark === "scatter") return color && color.measure !== "quantitative" ? sampled : gridded;
  return mark === "area" && color && stack !== false ? averaged : extremes;
}

async function sampled(frame: DataFrame, _: readonly Source[], run: Run): Promise<Reduction> {
  const data = await frame.sample({ n: defaultMaxMarks, seed: 0 }).toArrowTable(run);
  const rows = await frame.count(run);
  return { data, note: `A random sample of ${counted(data.numRows)} of ${counted(rows)} rows.` };
}

/** Cells coloured by their count of rows, or by the mean of the colour. */
async function gridded(frame: DataFrame, sources: readonly Source[], run: Run): Promise<Reduction> {
  const [x, y, ...rest] = sources.map((source) => ({
    ...source,
    expr: col(source.role),
    isAggregate: false,
  }));
  const facet = rest.filter(({ role }) => role === "facet");
  const given = rest.find(({ role }) => role === "color");
  const { rows, series, ranges } = await survey(placed(frame, [x, y]), [x, y], facet, run);
  const side = Math.sqrt(defaultMaxMarks / series / 2);
  const axes = [x, y].map((source, at) => {
    const most = Math.max(Math.floor(side * (2 - at)), fewestSpans);
    // Equal bins would hold unequal numbers of whole values, and show stripes.
    const exact = DataType.isFloat(source.type) ? most : undefined;
    return { source, bins: chooseBins(...ranges[at], source.type, exact, most) };
  });
  const tally = { title: "rows", expr: count(), isAggregate: true, isLogarithmic: true };
  const color: Source = given
    ? meanOf(given)
    : { ...x, role: "color", measure: "quantitative", ...tally };
  const [across, up] = axes.map(({ bins }) => bins.edges.length - 1);
  return {
    mark: "cells",
    channels: [x, y, color, ...facet],
    data: await binnedRows(frame, axes, [color, ...facet], run),
    note: `${counted(rows)} rows, binned in ${across} by ${up} cells.`,
  };
}

/**
 * Keeps the first, last, lowest and highest row of each span of x, so that no spike is lost. This is
 * the M4 aggregation of Jugel and others.
 */
async function extremes(
  frame: DataFrame,
  sources: readonly Source[],
  run: Run,
): Promise<Reduction> {
  const [x, y, ...series] = sources;
  const { spans, rows, grouped } = await inSpans(frame, sources, 4, run);
  const at = (role: string, key: string, ascending: boolean): Expr =>
    firstValue(role, { orderBy: col(key).sort({ ascending }) });
  const corners = [
    [min("x"), at("y", "x", true)],
    [at("x", "y", true), min("y")],
    [at("x", "y", false), max("y")],
    [max("x"), at("y", "x", false)],
  ];
  const found = await grouped(
    corners.flatMap(([across, up], k) => [across.alias(`x${k}`), up.alias(`y${k}`)]),
  );
  const data = found.flatMap((row) => {
    const labels = Object.fromEntries(series.map(({ role }) => [role, row[role]]));
    const points = corners.map((_, k) => ({
      x: clock(row[`x${k}`], x),
      y: clock(row[`y${k}`], y),
      ...labels,
    }));
    return groupRows(points, "x", "y").map(([point]) => point);
  });
  return {
    data,
    note: `${counted(rows)} rows, thinned to the ends and extremes of ${spans} spans.`,
  };
}

/** Stacked series need the same places along x, so each span has its mean in its middle. */
async function averaged(
  frame: DataFrame,
  sources: readonly Source[],
  run: Run,
): Promise<Reduction> {
  const [x, , ...series] = sources;
  const { spans, edges, rows, grouped } = await inSpans(frame, sources, 1, run);
  const data = (await grouped([avg("y").alias("y")])).map((row) => {
    const span = row.span as number;
    const labels = Object.fromEntries(series.map(({ role }) => [role, row[role]]));
    return { x: clock(edges[span] / 2 + edges[span + 1] / 2, x), y: row.y, ...labels };
  });
  return { data, note: `${counted(rows)} rows, averaged in ${spans} spans.` };
}

interface Spans {
  readonly spans: number;
  readonly edges: readonly number[];
  readonly rows: number;
  /** A row for each span of each series. One that has no `y` at all stays, as a gap. */
  grouped(aggregates: Expr[]): Promise<Row[]>;
}

async function inSpans(
  frame: DataFrame,
  [x, y, ...keys]: readonly Source[],
  marksEach: number,
  run: Run,
): Promise<Spans> {
  const points = placed(frame, [x]).withColumn("y", position(col("y"), y.type));
  const { rows, series, ranges } = await survey(points, [x], keys, run);
  if (series * fewestSpans > defaultMaxMarks) throw tooManySeries();
  const fair = Math.floor(defaultMaxMarks / marksEach / series);
  const spans = Math.min(Math.max(fair, fewestSpans), mostSpans);
  const { edges, indexOf } = chooseBins(...ranges[0], x.type, spans);
  const hasY = isFinite(col("y")).isNotDistinctFrom(lit(true)).cast("Int8");
  const groups = [...rolesOf(keys), indexOf(col("x")).alias("span"), hasY.alias("hasY")];
  async function grouped(aggregates: Expr[]): Promise<Row[]> {
    const found = readRows(await points.aggregate(groups, aggregates).toArrowTable(run), keys);
    return groupRows(found, "span", ...rolesOf(keys)).map(
      (pair) => pair.find((row) => row.hasY) ?? pair[0],
    );
  }
  return { spans, edges, rows, grouped };
}

function clock(at: unknown, { type }: Source): number | null {
  return typeof at === "number" ? wallClock(at, type) : null;
}

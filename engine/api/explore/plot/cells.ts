// Charts of bins: the histogram, the heat map, and what too many bars or points become.
import { DataType } from "apache-arrow";
import type { Channel } from "../../../../renderers/chart/axes.js";
import { wallClock } from "../../../../renderers/chart/data.js";
import { type Layer, readRows, type Row } from "../../../../renderers/chart/layer.js";
import type { DataFrame } from "../../dataframe.js";
import type { Expr } from "../../expr.js";
import { count } from "../../functions/aggregate.js";
import { type Binning, chooseBins, histogramOf, isFinite, position } from "../histogram.js";
import { asCategory, frameOf, type Source } from "./sources.js";
import { counted, heaviest, placed, reducedRows, type Run, survey } from "./survey.js";

/** Along one axis of a heat map. */
const mostBins = 40;
const mostCategories = 70;

export interface BinnedAxis {
  readonly source: Source;
  readonly bins: Binning;
}

/** Aggregates `df` in the bins of `axes` and the groups of `others`. A bin runs from `x` to `x2`. */
export async function binnedRows(
  df: DataFrame,
  axes: readonly BinnedAxis[],
  others: readonly Source[],
  run: Run,
): Promise<Row[]> {
  const at = ({ source }: BinnedAxis): Expr => position(source.expr, source.type);
  const keys = axes.map((axis) => ({ ...axis.source, expr: axis.bins.indexOf(at(axis)) }));
  const cells = frameOf(df.filter(...axes.map((axis) => isFinite(at(axis)))), [...keys, ...others]);
  const rows = readRows(await reducedRows(cells, run), others);
  for (const { source, bins } of axes) {
    const { role, type } = source;
    const edges = bins.edges.map((edge) => wallClock(edge, type));
    for (const row of rows) {
      const bin = row[role] as number;
      [row[role], row[`${role}2`]] = [edges[bin], edges[bin + 1]];
    }
  }
  return rows;
}

/** The least and the greatest position of a source that is no aggregate. */
export async function rangeOf(
  df: DataFrame,
  source: Source,
  run: Run,
): Promise<readonly [number, number]> {
  return (await survey(placed(frameOf(df, [source]), [source]), [source], [], run)).ranges[0];
}

export async function histogramLayer(
  df: DataFrame,
  [x, y, ...series]: readonly Source[],
  bins: number | undefined,
  run: Run,
): Promise<Layer> {
  const layer = { mark: "bins", channels: [x, y, ...series] } as const;
  if (series.length > 0) {
    const axis = { source: x, bins: chooseBins(...(await rangeOf(df, x, run)), x.type, bins) };
    return { ...layer, data: await binnedRows(df, [axis], [y, ...series], run) };
  }
  const found = await histogramOf(df.select(x.expr.alias("value")), bins, run);
  const data = found.map(({ start, end, count }) => ({
    x: wallClock(start, x.type),
    x2: wallClock(end, x.type),
    y: count,
  }));
  return { ...layer, data };
}

export async function heatmapLayer(
  df: DataFrame,
  [x, y, ...rest]: readonly Source[],
  bins: number | undefined,
  run: Run,
): Promise<Layer> {
  const binned: BinnedAxis[] = [];
  const categories: Source[] = [];
  for (const source of [x, y]) {
    const range = source.measure === "nominal" ? undefined : await rangeOf(df, source, run);
    // A few whole numbers, such as hours or years, read better under their own labels.
    if (!range || (!bins && DataType.isInt(source.type) && range[1] - range[0] < mostBins)) {
      categories.push(source);
    } else {
      binned.push({ source, bins: chooseBins(...range, source.type, bins, mostBins) });
    }
  }

  const notes: string[] = [];
  let kept = df;
  for (const axis of categories.filter(({ measure }) => measure === "nominal")) {
    const found = await heaviest(kept, axis.expr, count(), mostCategories, run);
    if (found.frame !== kept) notes.push(commonest(mostCategories, found.categories, axis));
    kept = found.frame;
  }
  const channels = [x, y].map((axis): Channel => {
    if (!categories.includes(axis)) return axis;
    return { ...asCategory(axis), isOrdered: axis.measure !== "nominal" };
  });
  const data = await binnedRows(kept, binned, [...categories.map(asCategory), ...rest], run);
  return { mark: "cells", channels: [...channels, ...rest], data, note: notes.join(" ") };
}

export function commonest(kept: number, all: number, { title }: Channel): string {
  return `The ${kept} commonest of ${counted(all)} values of ${title}.`;
}

import type { Layer } from "../../../../renderers/chart/layer.js";
import type { DataFrame } from "../../dataframe.js";
import { col } from "../../expr.js";
import { abs, avg, sum } from "../../functions/index.js";
import { chooseBins } from "../histogram.js";
import { binnedRows, rangeOf } from "./cells.js";
import { type BarOptions, defaultMaxMarks } from "./options.js";
import { asCategory, frameOf, rolesOf, type Source } from "./sources.js";
import { counted, heaviest, reducedRows, rowsWithin, type Run } from "./survey.js";

/** How many are left of too many bars. */
const fewBars = 40;

export interface Bars {
  readonly category: Source;
  readonly value: Source;
  /** Colour and facet. */
  readonly series: readonly Source[];
}

/** Too many bars are added up where they share a place. If that is not enough, they are binned or cut. */
export async function barLayer(
  df: DataFrame,
  bars: Bars,
  options: BarOptions,
  run: Run,
): Promise<Layer> {
  const { category, value, series } = bars;
  const inOrder = <Kind>(first: Kind, second: Kind): Kind[] =>
    category.role === "x" ? [first, second] : [second, first];
  const sources = [...inOrder(category, value), ...series];
  const channels = [...inOrder(asCategory(category), value), ...series];
  const layer = { mark: "bar", channels, stack: options.stack } as const;
  const sort = options.sort ?? usualOrder(bars);

  let frame = frameOf(df, sources);
  const data = await rowsWithin(sorted(frame, bars, sort), options, run);
  if (data) return { ...layer, data };

  const isAggregated = sources.some(({ isAggregate }) => isAggregate);
  const places = frame
    .select(category.role)
    .distinct()
    .limit(defaultMaxMarks + 1);
  if (!isAggregated) {
    // Values below zero are stacked apart from those above.
    const sign = col(value.role).lt(0).alias("isNegative");
    const totals = [value, ...series].map((source) => total({ ...source, expr: col(source.role) }));
    frame = frame
      .aggregate(
        [category.role, ...rolesOf(totals.filter(({ isAggregate }) => !isAggregate)), sign],
        totals.flatMap(({ isAggregate, expr, role }) => (isAggregate ? expr.alias(role) : [])),
      )
      .select(rolesOf(sources));
    const mayFit = (await places.count(run)) <= defaultMaxMarks;
    const data = mayFit && (await rowsWithin(sorted(frame, bars, sort), {}, run));
    if (data) {
      const note = `${counted(await df.count(run))} rows, added up where they share a bar.`;
      return { ...layer, data, note };
    }
  }

  if (category.role === "x" && category.measure !== "nominal" && !category.isAggregate) {
    const bins = chooseBins(...(await rangeOf(df, category, run)), category.type, undefined, 100);
    const others = [value, ...series].map(total);
    const data = await binnedRows(df, [{ source: category, bins }], others, run);
    const what = value.isAggregate ? value.title : `the sum of ${value.title}`;
    const note = `Too many bars: ${what} in ${bins.edges.length - 1} bins of ${category.title}.`;
    return { ...layer, mark: "bins", channels: sources, data, note };
  }
  const length = sum(abs(col(value.role).cast("Float64")));
  const kept = await heaviest(frame, col(category.role), length, fewBars, run);
  return {
    ...layer,
    data: await reducedRows(sorted(kept.frame, bars, options.sort ?? "value"), run),
    note:
      kept.frame === frame
        ? undefined
        : `The ${fewBars} longest of ${counted(kept.categories)} bars.`,
  };
}

/** What stands for many rows' values in one bar: lengths add up, and shades average. */
function total(source: Source): Source {
  if (source.isAggregate || source.measure !== "quantitative") return source;
  const combine = source.role === "color" ? avg : sum;
  return { ...source, expr: combine(source.expr.cast("Float64")), isAggregate: true };
}

/** Rows keep their order. Of aggregates, text goes from the longest down, and numbers in their order. */
function usualOrder({ category, value }: Bars): BarOptions["sort"] {
  if (!value.isAggregate) return "rows";
  return category.measure === "nominal" ? "value" : "label";
}

function sorted(frame: DataFrame, { category, value }: Bars, order: BarOptions["sort"]): DataFrame {
  if (order === "rows") return frame;
  if (order === "label") return frame.sort(category.role);
  return frame
    .window(sum(col(value.role)).over({ partitionBy: category.role }).alias("total"))
    .sort(col("total").sort({ ascending: false, nullsFirst: false }))
    .drop("total");
}

import { type Layer, readRows, type Row } from "../../../../renderers/chart/layer.js";
import type { DataFrame } from "../../dataframe.js";
import { col, lit } from "../../expr.js";
import { count, max, min, percentileCont, when } from "../../functions/index.js";
import { chooseBins } from "../histogram.js";
import { commonest } from "./cells.js";
import { defaultMaxMarks } from "./options.js";
import { asCategory, frameOf, rolesOf, type Source } from "./sources.js";
import { heaviest, placed, reducedRows, type Run, survey } from "./survey.js";

const mostCategories = 100;
/** Of a large frame's outliers, only the least and the greatest in each span are drawn. */
const mostSpans = 200;

/** Tukey's boxes: exact quartiles, and whiskers to the last values within 1.5 box lengths of them. */
export async function boxLayers(
  df: DataFrame,
  value: Source,
  groups: readonly Source[],
  run: Run,
): Promise<Layer[]> {
  const [category] = groups;
  const keys = rolesOf(groups);
  const all = placed(frameOf(df, [value, ...groups]), [value]);
  const { rows, series, ranges } = await survey(all, [value], groups, run);
  const { frame, categories } =
    series > mostCategories
      ? await heaviest(all, col(category.role), count(), mostCategories, run)
      : { frame: all, categories: series };

  const at = col(value.role);
  const quartiles = frame.aggregate(
    keys.map((key) => col(key).alias(`${key} of box`)),
    ["q1", "median", "q3"].map((name, k) => percentileCont(at, (k + 1) / 4).alias(name)),
  );
  const reach = col("q3").sub(col("q1")).mul(1.5);
  const isOutlier = at.lt(col("q1").sub(reach)).or(at.gt(col("q3").add(reach)));
  const spans = Math.min(Math.ceil(defaultMaxMarks / 2 / series), mostSpans);
  const place =
    rows > defaultMaxMarks ? chooseBins(...ranges[0], value.type, spans).indexOf(at) : at;
  const parts = frame
    .joinOn(
      quartiles,
      keys.map((key) => col(key).isNotDistinctFrom(col(`${key} of box`))),
    )
    .aggregate(
      [...keys, when(isOutlier, place).otherwise(lit(null)).alias("outlier")],
      [
        ...[min(at).alias("low"), max(at).alias("high"), count().alias("rows")],
        ...["q1", "median", "q3"].map((name) => min(name).alias(name)),
      ],
    );
  const channels = [value, ...groups.map(asCategory)];
  const ordered = category.measure === "nominal" ? parts : parts.sort(category.role);
  const found = readRows(await reducedRows(ordered, run), channels);

  const labels = (row: Row): Row => Object.fromEntries(keys.map((key) => [key, row[key]]));
  const boxes = found
    .filter(({ outlier }) => outlier === null)
    .map((row) => {
      const { low, q1, median, q3, high } = row as Record<string, number>;
      const whiskers = { [value.role]: Math.min(low, q1), [`${value.role}2`]: Math.max(high, q3) };
      return { ...labels(row), ...whiskers, q1, median, q3 };
    });
  const beyond = found.filter(({ outlier }) => outlier !== null);
  const outliers = beyond.flatMap((row) =>
    [...new Set([row.low, row.high])].map((end) => ({ ...labels(row), [value.role]: end })),
  );
  const isThinned = beyond.some(({ rows, low, high }) => Number(rows) > 2 && low !== high);
  return [
    {
      mark: "box",
      channels,
      data: boxes,
      note: frame === all ? undefined : commonest(mostCategories, categories, category),
    },
    {
      mark: "outliers",
      channels,
      data: outliers,
      note: isThinned ? "Outliers that lie close together are thinned." : undefined,
    },
  ];
}

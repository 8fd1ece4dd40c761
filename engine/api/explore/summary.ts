import type { DataType, Field } from "apache-arrow";
import { OverallProgress } from "../../../renderers/progress.js";
import type { ColumnProfile } from "../../../renderers/summary/profile.js";
import { Summary } from "../../../renderers/summary/summary.js";
import { type Cell, resolve, rowsOf } from "../../../renderers/values/cell.js";
import { jsValue } from "../../../renderers/values/js-value.js";
import { plainText, printCell } from "../../../renderers/values/tokens.js";
import { familyOf, isNumeric, isTemporal, typeName } from "../../../renderers/values/type-name.js";
import type { DataFrame } from "../dataframe.js";
import { col, Expr } from "../expr.js";
import type { RunOptions } from "../frame-options.js";
import { checkOptions } from "../../arguments.js";
import { avg, count, max, min } from "../functions/aggregate.js";
import { histogramOf } from "./histogram.js";

/** A column takes several queries. So many values are kept in memory, to spare rereading the source. */
const cachedValues = 10_000_000;
const topValueCount = 3;
const maxValueLength = 1000;

/** Profiles every column. The engine does the counting, so only the results become objects. */
export async function summarize(df: DataFrame, run?: RunOptions): Promise<Summary> {
  checkOptions("summary", run, ["signal"]);
  const progress = new OverallProgress();
  try {
    const rowCount = await df.count(run);
    const { fields } = df.schema();
    const profiles: ColumnProfile[] = [];
    for await (const column of eachColumn(df, rowCount, run)) {
      profiles.push(await profile(column, fields[profiles.length], run));
      progress.add(rowCount);
    }
    return new Summary(rowCount, profiles);
  } finally {
    progress.close();
  }
}

/** A frame for each column, under the name `value`. */
async function* eachColumn(
  df: DataFrame,
  rowCount: number,
  run?: RunOptions,
): AsyncGenerator<DataFrame> {
  // By id, because a join can give two columns one name.
  const columns = df.plan.columns.map(({ name, id }, at) =>
    new Expr({ kind: "column", name, id }).alias(`c${at}`),
  );
  const perPass = Math.floor(cachedValues / Math.max(rowCount, 1));
  const step = Math.max(perPass, 1);
  for (let start = 0; start < columns.length; start += step) {
    const group = df.select(columns.slice(start, start + step));
    const source = perPass > 0 ? await group.cache(run) : group;
    for (const { name } of group.plan.columns) yield source.select(col(name).alias("value"));
  }
}

async function profile(
  frame: DataFrame,
  { name, type }: Field,
  run?: RunOptions,
): Promise<ColumnProfile> {
  const measures = Object.entries(measuresFor(type));
  const table = await frame
    .aggregate(
      [],
      measures.map(([key, expr]) => expr.alias(key)),
    )
    .toArrowTable(run);
  const [cells] = rowsOf(table);
  const results = measures.flatMap(([key], at) => {
    const read = key === "min" || key === "max" ? textOf : jsValue;
    return resolve(cells[at]) ? [[key, read(cells[at])]] : [];
  });
  const basics = { name, type: typeName(type), ...Object.fromEntries(results) };
  if (isNumeric(type) || isTemporal(type)) {
    return { ...basics, histogram: await histogramOf(frame, undefined, run) };
  }
  return basics.distinct ? { ...basics, topValues: await commonest(frame, run) } : basics;
}

/** The aggregates that the type allows, under their names in a profile. */
function measuresFor(type: DataType): Record<string, Expr> {
  const value = col("value");
  const family = familyOf(type);
  const isOrdered = !["Null", "List", "Struct", "Map"].includes(family);
  return {
    nulls: count().sub(count(value)),
    ...(family !== "Map" && { distinct: count(value, { distinct: true }) }),
    ...(isOrdered && { min: min(value), max: max(value) }),
    ...(isNumeric(type) && { mean: avg(value.cast("Float64")) }),
  };
}

/** The commonest values of a frame's one column, `value`. */
export async function commonest(
  frame: DataFrame,
  run?: RunOptions,
): Promise<{ value: string; count: number }[]> {
  const table = await frame
    .filter(col("value").isNotNull())
    .aggregate("value", count().alias("rows"))
    .sort(col("rows").sort({ ascending: false }))
    .limit(topValueCount)
    .toArrowTable(run);
  return Array.from(rowsOf(table), ([value, rows]) => ({
    value: textOf(value),
    count: Number(jsValue(rows)),
  }));
}

function textOf(cell: Cell): string {
  return plainText(printCell(cell, maxValueLength));
}

import { DataType, DateUnit, TimeUnit } from "apache-arrow";
import type { Bin } from "../../../renderers/summary/profile.js";
import { isTemporal } from "../../../renderers/values/type-name.js";
import type { DataFrame } from "../dataframe.js";
import { col, type Expr, lit } from "../expr.js";
import type { RunOptions } from "../frame-options.js";
import { count, max, min } from "../functions/aggregate.js";
import { floor } from "../functions/math.js";
import { type BinLayout, calendarEdges, equalBins, type Grain, roundBins } from "./bins.js";

interface Tally {
  readonly key: number;
  readonly rows: number;
}

/** Keeps 0.3 in the bin that starts at 0.3, although 0.3 / 0.1 is just under 3. */
const epsilon = 1e-9;
const msPerDay = 86_400_000;

/**
 * Counts the finite values of a frame's one column, `value`, in two passes of the engine. It makes exactly
 * `bins` bins from the least value to the greatest, or else a few with round edges.
 */
export async function histogramOf(
  frame: DataFrame,
  bins: number | undefined,
  run: RunOptions | undefined,
): Promise<Bin[]> {
  const [{ type }] = frame.schema().fields;
  const finite = frame
    .select(position(col("value"), type).alias("at"))
    .filter(col("at").between(-Number.MAX_VALUE, Number.MAX_VALUE));
  const [{ low, high }] = await finite
    .aggregate([], [min(col("at")).alias("low"), max(col("at")).alias("high")])
    .toArray<{ low: number | null; high: number }>(run);
  if (low === null) return [];

  const grain = grainOf(type);
  const months = grain.time && !bins ? calendarEdges(low, high) : undefined;
  if (months) {
    // Months differ in length, so the engine counts days.
    const days = await countBy(finite, floor(col("at").div(msPerDay)), run);
    return fill(months, days, (day) => months.findIndex((time) => time > day * msPerDay) - 1);
  }
  const layout = bins ? equalBins(low, high, bins) : roundBins(low, high, grain);
  const edges = Array.from({ length: layout.count + 1 }, (_, bin) => edge(layout, bin));
  const found = await countBy(finite, binNumber(col("at"), layout), run);
  return fill(edges, found, (bin) => Math.max(0, Math.min(bin, layout.count - 1)));
}

function countBy(frame: DataFrame, key: Expr, run: RunOptions | undefined): Promise<Tally[]> {
  return frame.aggregate(key.alias("key"), count().alias("rows")).toArray<Tally>(run);
}

function fill(edges: number[], tallies: Tally[], binOf: (key: number) => number): Bin[] {
  const bins = edges.slice(1).map((end, at) => ({ start: edges[at], end, count: 0 }));
  for (const { key, rows } of tallies) bins[binOf(key)].count += rows;
  return bins;
}

function grainOf(type: DataType): Grain {
  const time = isTemporal(type);
  return { time, gap: DataType.isDate(type) ? msPerDay : time || DataType.isInt(type) ? 1 : 0 };
}

/** A number as a Float64, and a date or a timestamp as milliseconds from the epoch. */
function position(value: Expr, type: DataType): Expr {
  if (!isTemporal(type)) return value.cast("Float64");
  const ticks = value.cast("Int64").cast("Float64");
  if (DataType.isTimestamp(type)) {
    return type.unit === TimeUnit.SECOND ? ticks.mul(1000) : ticks.div(1000 ** (type.unit - 1));
  }
  return DataType.isDate(type) && type.unit === DateUnit.DAY ? ticks.mul(msPerDay) : ticks;
}

/** Everything is halved first, so that the widest range of doubles does not overflow. */
function binNumber(at: Expr, { start, step }: BinLayout): Expr {
  const half = (value: number): Expr => lit(value / 2, "Float64");
  return at.mul(0.5).sub(half(start)).div(half(step)).add(epsilon).cast("Int64");
}

function edge({ start, step }: BinLayout, bin: number): number {
  const exact = 2 * (start / 2 + bin * (step / 2));
  // Drops the noise of binary fractions, which lies far below the width of a bin.
  const decimals = 9 - Math.floor(Math.log10(step));
  return decimals > 0 && decimals <= 100 ? Number(exact.toFixed(decimals)) + 0 : exact;
}

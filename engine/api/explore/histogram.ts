import { DataType, DateUnit, TimeUnit } from "apache-arrow";
import type { Bin } from "../../../renderers/summary/profile.js";
import { isTemporal } from "../../../renderers/values/type-name.js";
import type { DataFrame } from "../dataframe.js";
import { col, type Expr, lit } from "../expr.js";
import type { RunOptions } from "../frame-options.js";
import { count, max, min } from "../functions/aggregate.js";
import { floor, least, when } from "../functions/index.js";
import { type BinLayout, calendarEdges, equalBins, type Grain, roundBins } from "./bins.js";

interface Tally {
  readonly key: number;
  readonly rows: number;
}

/** Keeps 0.3 in the bin that starts at 0.3, although 0.3 / 0.1 is just under 3. */
const epsilon = 1e-9;
const msPerDay = 86_400_000;

/** Bins side by side. */
export interface Binning {
  readonly edges: readonly number[];
  /** The number of the bin that holds a position. */
  indexOf(at: Expr): Expr;
  /** The same, quicker: the engine groups by a finer key, and counts are added up here. */
  readonly tally: { key(at: Expr): Expr; binOf(key: number): number };
}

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
  const finite = frame.select(position(col("value"), type).alias("at")).filter(isFinite(col("at")));
  const [{ low, high }] = await finite
    .aggregate([], [min(col("at")).alias("low"), max(col("at")).alias("high")])
    .toArray<{ low: number | null; high: number }>(run);
  if (low === null) return [];

  const { edges, tally } = chooseBins(low, high, type, bins);
  const tallies = await finite
    .aggregate(tally.key(col("at")).alias("key"), count().alias("rows"))
    .toArray<Tally>(run);
  const found = edges.slice(1).map((end, at) => ({ start: edges[at], end, count: 0 }));
  for (const { key, rows } of tallies) found[tally.binOf(key)].count += rows;
  return found;
}

/** Exactly `bins` bins from `low` to `high`, or else up to `most` with round edges. */
export function chooseBins(
  low: number,
  high: number,
  type: DataType,
  bins?: number,
  most?: number,
): Binning {
  const grain = grainOf(type);
  const months = grain.time && !bins ? calendarEdges(low, high, most) : undefined;
  if (months) return calendarBins(months);
  const layout = bins ? equalBins(low, high, bins) : roundBins(low, high, grain, most);
  const last = layout.count - 1;
  const key = (at: Expr): Expr => binNumber(at, layout);
  return {
    edges: Array.from({ length: layout.count + 1 }, (_, bin) => edge(layout, bin)),
    indexOf: (at) => least(key(at), lit(last)),
    tally: { key, binOf: (bin) => Math.max(0, Math.min(bin, last)) },
  };
}

/** Months differ in length, so no division finds their bins. */
function calendarBins(edges: number[]): Binning {
  const search = (at: Expr, from: number, to: number): Expr => {
    if (to - from === 1) return lit(from);
    const middle = (from + to) >> 1;
    const before = at.lt(lit(edges[middle], "Float64"));
    return when(before, search(at, from, middle)).otherwise(search(at, middle, to));
  };
  return {
    edges,
    indexOf: (at) => search(at, 0, edges.length - 1),
    tally: {
      key: (at) => floor(at.div(msPerDay)),
      binOf: (day) => edges.findIndex((time) => time > day * msPerDay) - 1,
    },
  };
}

export function isFinite(at: Expr): Expr {
  return at.between(-Number.MAX_VALUE, Number.MAX_VALUE);
}

function grainOf(type: DataType): Grain {
  const time = isTemporal(type);
  return { time, gap: DataType.isDate(type) ? msPerDay : time || DataType.isInt(type) ? 1 : 0 };
}

/** A number as a Float64, and a date or a timestamp as milliseconds from the epoch. */
export function position(value: Expr, type: DataType): Expr {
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

// Rows from deep in a sorted result, without sorting it all. As in Floyd and Rivest's selection, a
// sample of the first key gives two values that very likely enclose them. Exact counts then check that.
import { fromValues, reader, toValues } from "../../columns/values.js";
import { literal } from "../../expr/node.js";
import { scan } from "../../plan/basic.js";
import { MemorySource } from "../../tables/memory.js";
import type { DataFrame } from "../dataframe.js";
import { col, Expr } from "../expr.js";

const goldenRatio = (1 + Math.sqrt(5)) / 2;

export interface Ordering {
  /** The first key. Its nulls come last. */
  readonly key: Expr;
  readonly ascending: boolean;
  /** Sorts by all the keys, and keeps ties in order. */
  sort(rows: DataFrame): DataFrame;
}

/** The `length` rows from `start` of what `ordering` makes of `rows`, in memory. */
export async function sortedStretch(
  rows: DataFrame,
  ordering: Ordering,
  start: number,
  length: number,
  sampleSize = 20_000,
): Promise<DataFrame> {
  const { key, ascending, sort } = ordering;
  const total = await rows.count();
  if (total > sampleSize && start < total) {
    const pivots = await sortedSample(rows, ordering, total / sampleSize);
    // Four standard deviations of a rank in the sample, at the most.
    const margin = 2 * Math.sqrt(pivots.length);
    const rank = (row: number): number => (row / total) * pivots.length;
    const low = pivots[Math.floor(rank(start) - margin)];
    const high = pivots[Math.ceil(rank(start + length) + margin)];

    let [near, skipped] = [rows, 0];
    if (low !== undefined) {
      const isBefore = low === null ? key.isNotNull() : ascending ? key.lt(low) : key.gt(low);
      skipped = await rows.filter(isBefore).count();
      near = near.filter(high ? isBefore.not() : isBefore.not().or(key.isNull()));
    }
    if (high) near = near.filter(ascending ? key.le(high) : key.ge(high));
    if (skipped <= start) {
      const found = await sort(near)
        .limit(length, start - skipped)
        .cache();
      if ((await found.count()) === Math.min(length, total - start)) return found;
    }
  }
  return sort(rows).limit(length, start).cache();
}

/** About one key in every `gap`, in order. The gaps vary, so that periodic keys do not fool it. */
async function sortedSample(
  rows: DataFrame,
  { key, ascending }: Ordering,
  gap: number,
): Promise<(Expr | null)[]> {
  const keys = rows.select(key.alias("key"));
  const [{ type }] = keys.plan.columns;
  const values = [];
  let next = 0;
  for await (const { columns, length } of keys.query("sample").stream()) {
    const read = reader(columns[0]);
    for (; next < length; next += 2 * gap * ((values.length * goldenRatio) % 1))
      values.push(read(Math.floor(next)));
    next -= length;
  }
  const batch = { length: values.length, columns: [fromValues(type, values)] };
  const sample = rows.with(scan(new MemorySource([{ name: "key", type }], [batch])));
  const sorted = await sample.sort(col("key").sort({ ascending })).query("sample").collect();
  return sorted
    .flatMap(({ columns }) => toValues(columns[0]))
    .map((value) => (value === null ? null : new Expr(literal(type, value))));
}

import type { Column } from "../../../columns/column.js";
import { sortedRows } from "../../../columns/sort.js";
import { fromValues, reader, toValues } from "../../../columns/values.js";
import { compareNumbers } from "../../../types/compare.js";
import type { DataType } from "../../../types/data-type.js";
import type { Exact } from "../../../types/value.js";
import { plus, quotient } from "../../../cast/exact.js";
import type { Slider } from "../traits.js";
import type { Runs } from "./collected.js";
import { RankSet } from "./rank-set.js";
import { truncatedResults } from "./results.js";
import { moveNaNsLast, select } from "./select.js";
import { withinCentroid } from "./t-digest.js";

/** A quantile of one value or more, where `at(k)` is the value that sorts after `k` others. */
export type Quantile = (count: number, at: (k: number) => Exact) => Exact;

/** `between` gives the value `share` of the way from `low` to `high`, above 0 and below 1. */
function exactQuantile(
  fraction: number,
  between: (low: Exact, high: Exact, share: number) => Exact,
): Quantile {
  return (count, at) => {
    const position = fraction * (count - 1);
    const k = Math.floor(position);
    return k === position ? at(k) : between(at(k), at(k + 1), position - k);
  };
}

/** DataFusion steps between two neighbours in whole millionths, and so does this. */
const STEPS = 1e6;

export function interpolated(fraction: number): Quantile {
  return exactQuantile(fraction, (lower, upper, exactShare) => {
    const [low, high] = [Number(lower), Number(upper)];
    const share = Math.trunc(exactShare * STEPS) / STEPS;
    if (share === 0) return low;
    const gap = high - low;
    return Number.isFinite(gap) ? low + gap * share : low * (1 - share) + high * share;
  });
}

export const FLOAT_MEDIAN = exactQuantile(0.5, (low, high) => {
  const sum = Number(low) + Number(high);
  return Number.isFinite(sum) ? sum / 2 : Number(low) / 2 + Number(high) / 2;
});

export const DECIMAL_MEDIAN = exactQuantile(0.5, (low, high) => quotient(plus(low, high), 2));

/** What a t-digest gives if it has room to keep each value as a centroid of its own. */
export function uncompressedDigest(fraction: number): Quantile {
  return (count, at) => {
    const rank = fraction * count;
    const k = Math.min(Math.floor(rank), count - 1);
    const value = Number(at(k));
    if (rank === 0 || rank === count || !Number.isFinite(value)) return value;
    const left = k > 0 ? Number(at(k - 1)) : NaN;
    const right = k + 1 < count ? Number(at(k + 1)) : NaN;
    const estimate = withinCentroid(left, value, right, rank - k);
    const atEdge = !Number.isFinite(estimate < value ? left : right);
    return atEdge ? value : estimate;
  };
}

function toColumn(type: DataType, length: number, result: (i: number) => Exact | null): Column {
  if (type.kind === "float" || type.kind === "int") {
    return truncatedResults(type, length, result as (i: number) => number | null);
  }
  return fromValues(
    type,
    Array.from({ length }, (_, i) => result(i)),
  );
}

/**
 * Each group's quantile, which must ask for its values in ascending order. They are found by
 * selection; only decimals too wide for doubles are sorted.
 */
export function groupQuantiles(quantile: Quantile, { offsets, values: column }: Runs): Column {
  if (column.layout !== "number") {
    const values = toValues(column) as Exact[];
    return toColumn(column.type, offsets.length - 1, (group) => {
      const sorted = values.slice(offsets[group], offsets[group + 1]).sort(compareNumbers);
      return sorted.length === 0 ? null : quantile(sorted.length, (k) => sorted[k]);
    });
  }
  const { values } = column;
  return toColumn(column.type, offsets.length - 1, (group) => {
    const start = offsets[group];
    if (start === offsets[group + 1]) return null;
    const end = moveNaNsLast(values, start, offsets[group + 1]);
    let unsettled = start;
    return quantile(offsets[group + 1] - start, (k) => {
      if (start + k < end) select(values, unsettled, end, start + k);
      unsettled = start + k + 1;
      return values[start + k];
    });
  });
}

/** Sorts all rows once, and follows which of their ranks are in the frame. */
export function quantileSlider(quantile: Quantile, column: Column, returns: DataType): Slider {
  const order = sortedRows([column], [{ descending: false, nullsFirst: false }], column.length);
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  const read = reader(column);
  const present = new RankSet(order.length);
  const at = (k: number): Exact => read(order[present.at(k)]) as Exact;
  const results: (Exact | null)[] = [];
  return {
    add: (row) => present.change(ranks[row], 1),
    remove: (row) => present.change(ranks[row], -1),
    emit: () => results.push(present.size === 0 ? null : quantile(present.size, at)),
    finish: () => toColumn(returns, results.length, (frame) => results[frame]),
  };
}

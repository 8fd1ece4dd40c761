import type { Column } from "../../../columns/column.js";
import type { Buckets } from "../../../columns/grouped-rows.js";
import { sortedRows } from "../../../columns/sort.js";
import { take, takeNumbers } from "../../../columns/take.js";
import { fromValues, reader, toValues } from "../../../columns/values.js";
import { compareNumbers } from "../../../types/compare.js";
import type { DataType } from "../../../types/data-type.js";
import type { Exact } from "../../../types/value.js";
import { plus, quotient } from "../../cast/exact.js";
import type { Slider } from "../traits.js";
import { RankSet } from "./rank-set.js";
import { numberResults } from "./results.js";
import { moveNaNsLast, select } from "./select.js";

/** Which quantile is wanted, and how it lies between the two values on either side of it. */
export interface Quantile {
  readonly fraction: number;
  /** `share` of the way from `low` to `high`; it is above 0 and below 1. */
  between(low: Exact, high: Exact, share: number): Exact;
}

export function interpolated(fraction: number): Quantile {
  return {
    fraction,
    between(lower, upper, share) {
      const [low, high] = [Number(lower), Number(upper)];
      const gap = high - low;
      return Number.isFinite(gap) ? low + gap * share : low * (1 - share) + high * share;
    },
  };
}

export const FLOAT_MEDIAN: Quantile = {
  fraction: 0.5,
  between(low, high) {
    const sum = Number(low) + Number(high);
    return Number.isFinite(sum) ? sum / 2 : Number(low) / 2 + Number(high) / 2;
  },
};

export const DECIMAL_MEDIAN: Quantile = {
  fraction: 0.5,
  between: (low, high) => quotient(plus(low, high), 2),
};

/** The quantile of `count` values, where `at(k)` is the one that sorts after `k` others. */
function quantileOf(quantile: Quantile, count: number, at: (k: number) => Exact): Exact | null {
  if (count === 0) return null;
  const position = quantile.fraction * (count - 1);
  const k = Math.floor(position);
  return k === position ? at(k) : quantile.between(at(k), at(k + 1), position - k);
}

function toColumn(type: DataType, length: number, result: (i: number) => Exact | null): Column {
  if (type.kind === "float") return numberResults(type, length, result as (i: number) => number);
  return fromValues(
    type,
    Array.from({ length }, (_, i) => result(i)),
  );
}

/** Each group's quantile, by selection. Only decimals too wide for doubles are sorted. */
export function groupQuantiles(quantile: Quantile, column: Column, buckets: Buckets): Column {
  const { offsets, rows } = buckets;
  if (column.layout !== "number") {
    const values = toValues(take(column, rows)) as Exact[];
    return toColumn(column.type, offsets.length - 1, (group) => {
      const sorted = values.slice(offsets[group], offsets[group + 1]).sort(compareNumbers);
      return quantileOf(quantile, sorted.length, (k) => sorted[k]);
    });
  }
  const values = takeNumbers(column.values, rows);
  return toColumn(column.type, offsets.length - 1, (group) => {
    const start = offsets[group];
    const end = moveNaNsLast(values, start, offsets[group + 1]);
    let unsettled = start;
    return quantileOf(quantile, offsets[group + 1] - start, (k) => {
      if (start + k < end) select(values, unsettled, end, start + k);
      unsettled = start + k + 1;
      return values[start + k];
    });
  });
}

/** Sorts all rows once, and follows which of their ranks are in the frame. */
export function quantileSlider(quantile: Quantile, column: Column, frameCount: number): Slider {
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
    emit: (frame) => (results[frame] = quantileOf(quantile, present.size, at)),
    finish: () => toColumn(column.type, frameCount, (frame) => results[frame]),
  };
}

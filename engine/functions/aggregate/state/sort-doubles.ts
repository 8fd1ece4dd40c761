import { grow } from "../../../columns/grow.js";
import { eachRow, foldRows } from "../../../columns/loops.js";

/** An insertion sort is the quickest for this many values. */
const FEW = 24;
/** Values that still crowd together after this many spreads are left to a comparison sort. */
const MAX_DEPTH = 3;

const range = new Float64Array(2);
let spare = new Float64Array(0);
const bucketEnds = Array.from({ length: MAX_DEPTH }, () => new Int32Array(0));

/**
 * Sorts a short range in place, NaN last. It spreads the values over equal parts of their span and
 * then orders each part, which is several times quicker than the built-in sort.
 */
export function sortDoubles(values: Float64Array, start: number, end: number, depth = 0): void {
  const count = end - start;
  const hasNaN = findRange(count, 0, values, start, range.fill(Infinity)) > 0;
  const min = range[0];
  const max = -range[1];
  if (!hasNaN && min === max) return;
  if (!hasNaN && count <= FEW) return insertionSort(values, start, end);
  const scale = (count - 1) / (max - min);
  if (hasNaN || depth === MAX_DEPTH || !(scale > 0 && scale < Infinity)) {
    return void values.subarray(start, end).sort();
  }

  const ends = (bucketEnds[depth] = grow(bucketEnds[depth], count)).fill(0, 0, count);
  const copy = (spare = grow(spare, count));
  copy.set(values.subarray(start, end));
  countBuckets(count, copy, min, scale, ends);
  addUp(count, start, ends);
  spread(count, copy, min, scale, ends, values);
  for (let bucket = 0, from = start; bucket < count; from = ends[bucket++]) {
    if (ends[bucket] - from > FEW) sortDoubles(values, from, ends[bucket], depth + 1);
  }
  insertionSort(values, start, end);
}

/** Keeps the least value and the greatest, negated, in `range`, and counts the NaNs. */
const findRange = foldRows((i, nans, values: Float64Array, start: number, range: Float64Array) => {
  const value = values[start + i];
  if (value < range[0]) range[0] = value;
  if (-value < range[1]) range[1] = -value;
  return value === value ? nans : nans + 1;
});

const countBuckets = eachRow(
  (i, values: Float64Array, min: number, scale: number, sizes: Int32Array) => {
    sizes[((values[i] - min) * scale) | 0]++;
  },
);

/** Replaces each bucket's size by where it starts. */
const addUp = foldRows((bucket, at, sizes: Int32Array) => {
  const size = sizes[bucket];
  sizes[bucket] = at;
  return at + size;
});

const spread = eachRow(
  (i, values: Float64Array, min: number, scale: number, next: Int32Array, target: Float64Array) => {
    target[next[((values[i] - min) * scale) | 0]++] = values[i];
  },
);

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    if (values[i - 1] <= value) continue;
    let to = i;
    for (; to > start && values[to - 1] > value; to--) values[to] = values[to - 1];
    values[to] = value;
  }
}

import { grow } from "../../../columns/grow.js";

/** An insertion sort is the quickest for this many values. */
const FEW = 24;
/** Values that still crowd together after this many spreads are left to a comparison sort. */
const MAX_DEPTH = 3;

let spare = new Float64Array(0);
const bucketEnds = Array.from({ length: MAX_DEPTH }, () => new Int32Array(0));

/**
 * Sorts a short range in place, NaN last. It spreads the values over equal parts of their span and
 * then orders each part, which is several times quicker than the built-in sort.
 */
export function sortDoubles(values: Float64Array, start: number, end: number, depth = 0): void {
  let min = Infinity;
  let max = -Infinity;
  let hasNaN = false;
  for (let i = start; i < end; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
    if (values[i] !== values[i]) hasNaN = true;
  }
  const count = end - start;
  if (!hasNaN && min === max) return;
  if (!hasNaN && count <= FEW) return insertionSort(values, start, end);
  const scale = (count - 1) / (max - min);
  if (hasNaN || depth === MAX_DEPTH || !(scale > 0 && scale < Infinity)) {
    return void values.subarray(start, end).sort();
  }

  const ends = (bucketEnds[depth] = grow(bucketEnds[depth], count + 1)).fill(0, 0, count + 1);
  const copy = (spare = grow(spare, count));
  for (let i = 0; i < count; i++) ends[((((copy[i] = values[start + i]) - min) * scale) | 0) + 1]++;
  for (let bucket = 0; bucket < count; bucket++) ends[bucket + 1] += ends[bucket];
  for (let i = 0; i < count; i++) values[start + ends[((copy[i] - min) * scale) | 0]++] = copy[i];
  for (let bucket = 0, from = 0; bucket < count; from = ends[bucket++]) {
    if (ends[bucket] - from > FEW)
      sortDoubles(values, start + from, start + ends[bucket], depth + 1);
  }
  insertionSort(values, start, end);
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    if (values[i - 1] <= value) continue;
    let to = i;
    for (; to > start && values[to - 1] > value; to--) values[to] = values[to - 1];
    values[to] = value;
  }
}

import { foldRows } from "../../../columns/loops.js";

/**
 * Reorders `values[start..end]` so that `target` holds what sorting would put there, with nothing
 * greater before it and nothing less after it. None of the values may be NaN.
 */
export function select(values: Float64Array, start: number, end: number, target: number): void {
  if (target === start) return moveLeastFirst(values, start, end);
  let low = start;
  let high = end;
  // Input that defeats the choice of pivots is sorted instead, so the cost is never quadratic.
  for (let rounds = 0; high - low > 1; rounds++) {
    if (rounds === 96) return void values.subarray(low, high).sort();
    const pivot = middleOf(values[low], values[(low + high) >>> 1], values[high - 1]);
    const below = moveBelow(high - low, low, values, low, pivot);
    if (target < below) high = below;
    else if (below > low) low = below;
    // The pivot is the least value, so its copies are set apart, or the range would not shrink.
    else if ((low = moveEqual(high - low, low, values, low, pivot)) > target) return;
  }
}

// Neither partition branches on a value, since the outcome would be a coin toss.

const moveBelow = foldRows((i, kept, values: Float64Array, start: number, pivot: number) => {
  const value = values[start + i];
  values[start + i] = values[kept];
  values[kept] = value;
  return kept + +(value < pivot);
});

const moveEqual = foldRows((i, kept, values: Float64Array, start: number, pivot: number) => {
  const value = values[start + i];
  values[start + i] = values[kept];
  values[kept] = value;
  return kept + +(value <= pivot);
});

function moveLeastFirst(values: Float64Array, start: number, end: number): void {
  let least = start;
  for (let i = start + 1; i < end; i++) if (values[i] < values[least]) least = i;
  const value = values[least];
  values[least] = values[start];
  values[start] = value;
}

function middleOf(a: number, b: number, c: number): number {
  if (a < b) return b < c ? b : a < c ? c : a;
  return a < c ? a : b < c ? c : b;
}

/** Moves each NaN of the range to its end, where it sorts, and says where the others end. */
export function moveNaNsLast(values: Float64Array, start: number, end: number): number {
  let kept = start;
  for (let i = start; i < end; i++) if (values[i] === values[i]) values[kept++] = values[i];
  for (let i = kept; i < end; i++) values[i] = NaN;
  return kept;
}

/**
 * Reorders `values[start..end]` so that `target` holds what sorting would put there, with nothing
 * greater before it and nothing less after it. None of the values may be NaN.
 */
export function select(values: Float64Array, start: number, end: number, target: number): void {
  let low = start;
  let high = end - 1;
  // Input that defeats the choice of pivots is sorted instead, so the cost is never quadratic.
  for (let rounds = 0; low < high; rounds++) {
    if (rounds === 64) return void values.subarray(low, high + 1).sort();
    const pivot = middleOf(values[low], values[(low + high) >>> 1], values[high]);
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (target <= right) high = right;
    else if (target >= left) low = left;
    else return;
  }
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

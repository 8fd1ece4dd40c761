/** A longer array is not kept, so that one huge batch does not hold its memory for good. */
const MAX_KEPT_ROWS = 2 ** 18;

/** A source of arrays that each hold only until the next is asked for. They are not cleared. */
export function spareArrays<T extends Float64Array | Int32Array>(
  Type: new (length: number) => T,
): (length: number) => T {
  let kept: T | undefined;
  return (length) => {
    if (length > MAX_KEPT_ROWS) return new Type(length);
    if (!kept || length > kept.length) kept = new Type(length);
    return kept.subarray(0, length) as T;
  };
}

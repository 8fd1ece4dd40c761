import type { BigColumn } from "./column.js";

/** Up to this many digits, the two parts of `splitBig` add up to the value exactly. */
export const SPLIT_DIGITS = 31;

/** Each value as the nearest double and what that leaves over, which is 0 for a safe integer. */
export function splitBig({ values }: BigColumn): { near: Float64Array; rest: Float64Array } {
  const near = new Float64Array(values.length);
  const rest = new Float64Array(values.length);
  if (Array.isArray(values)) {
    for (let i = 0; i < values.length; i++) {
      near[i] = Number(values[i]);
      if (!Number.isSafeInteger(near[i])) rest[i] = Number(values[i] - BigInt(near[i]));
    }
    return { near, rest };
  }
  const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const signed = values instanceof BigInt64Array;
  for (let i = 0; i < values.length; i++) {
    const low = halves[2 * i] >>> 0;
    const high = (signed ? halves[2 * i + 1] : halves[2 * i + 1] >>> 0) * 2 ** 32;
    near[i] = high + low;
    rest[i] = high - near[i] + low;
  }
  return { near, rest };
}

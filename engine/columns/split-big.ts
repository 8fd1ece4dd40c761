import type { BigColumn } from "./column.js";
import { isWide, wideAt, type WideValues } from "./wide.js";

/** Up to this many digits, the two parts of `splitBig` add up to the value exactly. */
export const SPLIT_DIGITS = 31;

/** Each value as the nearest double and what that leaves over, which is 0 for a safe integer. */
export function splitBig({ values }: BigColumn): { near: Float64Array; rest: Float64Array } {
  const near = new Float64Array(values.length);
  const rest = new Float64Array(values.length);
  if (isWide(values)) {
    splitWide(values, near, rest);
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

/** Up to 106 bits, a value is the sum of two doubles, so one addition rounds it as it should. */
function splitWide(values: WideValues, near: Float64Array, rest: Float64Array): void {
  const { words, stride } = values;
  for (let row = 0, at = 0; row < near.length; row++, at += stride) {
    const sign = words[at + 3] >> 31;
    let isShort = words[at + 3] >> 10 === sign;
    for (let k = 4; k < stride; k++) isShort &&= words[at + k] === sign;
    if (isShort) {
      const low = (words[at + 1] & 0x1fffff) * 2 ** 32 + (words[at] >>> 0);
      const top = words[at + 3] * 2 ** 32 + (words[at + 2] >>> 0);
      const high = (top * 2 ** 11 + (words[at + 1] >>> 21)) * 2 ** 53;
      near[row] = high + low;
      rest[row] = high - near[row] + low;
    } else {
      const value = wideAt(values, row);
      near[row] = Number(value);
      rest[row] = Number(value - BigInt(near[row]));
    }
  }
}

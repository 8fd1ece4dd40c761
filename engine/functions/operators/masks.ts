import type { Column } from "../../columns/column.js";

// A mask has one byte a row, 0 or 1. These loops take four rows at a time.

const ONES = 0x01010101;

/** 1 where a column has a value. */
export function presence({ valid, length }: Column): Uint8Array {
  return valid ?? new Uint8Array(length).fill(1);
}

export function flipped(mask: Uint8Array): Uint8Array {
  const words = asWords(mask);
  const out = new Int32Array(words.length);
  for (let i = 0; i < out.length; i++) out[i] = words[i] ^ ONES;
  return new Uint8Array(out.buffer, 0, mask.length);
}

export function both(a: Uint8Array, b: Uint8Array): Uint8Array {
  const [x, y] = [asWords(a), asWords(b)];
  const out = new Int32Array(x.length);
  for (let i = 0; i < out.length; i++) out[i] = x[i] & y[i];
  return new Uint8Array(out.buffer, 0, a.length);
}

export function either(a: Uint8Array, b: Uint8Array): Uint8Array {
  const [x, y] = [asWords(a), asWords(b)];
  const out = new Int32Array(x.length);
  for (let i = 0; i < out.length; i++) out[i] = x[i] | y[i];
  return new Uint8Array(out.buffer, 0, a.length);
}

/** Zero-copy when the mask is aligned. The last word may reach past it, into bytes no one reads. */
function asWords(mask: Uint8Array): Int32Array {
  const { buffer, byteOffset } = mask;
  const count = Math.ceil(mask.length / 4);
  if (byteOffset % 4 === 0 && byteOffset + count * 4 <= buffer.byteLength) {
    return new Int32Array(buffer, byteOffset, count);
  }
  const words = new Int32Array(count);
  new Uint8Array(words.buffer).set(mask);
  return words;
}

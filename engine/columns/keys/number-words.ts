import { bigColumn, type BigColumn, halvesOf, type NumberColumn, writeHalves } from "../column.js";
import type { Interner } from "../interner.js";
import { splitBig } from "../split-big.js";
import { isWide, strideOf, widened } from "../wide.js";

/** Far above the safe integers, where doubles lie this far apart. */
const HUGE = 2 ** 62;
const HUGE_STEP = 2 ** 10;

/**
 * Two words a value, low then high, that are equal just when the values are, in either layout.
 * A decimal past the safe integers is known by its code in `huge`.
 */
export function wordsOf({ type, values }: NumberColumn | BigColumn, huge?: Interner): Int32Array {
  if (values instanceof Float64Array)
    return type.kind === "float" ? floatWords(values) : wholeWords(values);
  if (!isWide(values)) return halvesOf(values);
  if (!huge) throw new Error("Wide decimals have no words of their own.");
  const { near } = splitBig(bigColumn(type, values));
  const { words, stride } = widened(values, strideOf(type));
  const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  for (let row = 0, at = 0; row < near.length; row++, at += stride * 4) {
    if (Math.abs(near[row]) > Number.MAX_SAFE_INTEGER)
      near[row] = HUGE + huge.code(bytes, at, at + stride * 4, true) * HUGE_STEP;
  }
  return wholeWords(near);
}

/** Undoes `wordsOf` for the number layout. */
export function numbersOf(words: Int32Array, isFloat: boolean): Float64Array {
  if (isFloat) return new Float64Array(words.buffer);
  return new Float64Array(words.length / 2).map(
    (_, i) => words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0),
  );
}

function wholeWords(values: Float64Array): Int32Array {
  return writeHalves(values, new Int32Array(values.length * 2));
}

/** Zero and NaN each have several bit patterns. */
function floatWords(values: Float64Array): Int32Array {
  const words = halvesOf(values).slice();
  for (let i = 0; i < values.length; i++) {
    if (!values[i]) words[2 * i] = words[2 * i + 1] = values[i] === 0 ? 0 : -1;
  }
  return words;
}

import { toExact } from "../../types/value.js";
import { type BigColumn, halvesOf, type NumberColumn, writeHalves } from "../column.js";
import type { Interner } from "../interner.js";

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
  if (!Array.isArray(values)) return halvesOf(values);
  if (!huge) throw new Error("Wide decimals have no words of their own.");
  const standIn = (value: bigint): number => {
    const exact = toExact(value);
    if (typeof exact === "number") return exact;
    const digits = Buffer.from(exact.toString(32), "latin1");
    return HUGE + huge.code(digits, 0, digits.length, true) * HUGE_STEP;
  };
  return wholeWords(Float64Array.from(values, standIn));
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

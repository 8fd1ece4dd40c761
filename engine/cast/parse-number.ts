import { type Exact, toExact } from "../types/value.js";
import { plus, times } from "./exact.js";

// Each parser gives undefined for text that it cannot read. Space around the text is ignored.

const INTEGER = /^\s*[+-]?\d+\s*$/;
const FLOAT = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;
const SPECIAL_FLOAT = /^\s*([+-]?)(?:(nan)|inf|infinity)\s*$/i;
const DECIMAL = /^\s*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?\s*$/;

/** A whole number of any size: the caller checks the range of its type. */
export function parseInteger(text: string): Exact | undefined {
  if (!INTEGER.test(text)) return undefined;
  const value = Number(text);
  return Number.isSafeInteger(value) ? value + 0 : toExact(BigInt(text));
}

/** Also `NaN`, `inf` and `Infinity`, in any letter case. */
export function parseDouble(text: string): number | undefined {
  if (FLOAT.test(text)) return Number(text);
  const special = SPECIAL_FLOAT.exec(text);
  if (!special) return undefined;
  return special[2] ? NaN : special[1] === "-" ? -Infinity : Infinity;
}

/** The unscaled value, rounded half away from zero. The caller checks the precision. */
export function parseDecimal(text: string, scale: number): Exact | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = ""] = match;
  const kept = whole.length + scale;
  if (kept < 0) return 0;
  const digits = (whole + fraction).padEnd(kept + 1, "0");
  const size = plus(parseInteger(digits.slice(0, kept)) ?? 0, digits[kept] >= "5" ? 1 : 0);
  return sign === "-" ? times(size, -1) : size;
}

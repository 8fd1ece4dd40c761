import { distance } from "fastest-levenshtein";
import { numberColumn } from "../../columns/column.js";
import { ExecutionError } from "../../errors.js";
import { INT32 } from "../../types/data-type.js";
import { TEXT } from "../signature.js";
import { withAsciiPath } from "./ascii-run.js";
import { type Step, stringFunction } from "./entrywise.js";
import { AS_TEXT } from "./parameters.js";
import { codePointAt, countCodePoints } from "./utf8.js";

const codePoints: Step = ({ bytes, start, end }) => countCodePoints(bytes, start, end);
const octets: Step = ({ start, end }) => end - start;
const firstCodePoint: Step = ({ bytes, start, end }) =>
  start < end ? codePointAt(bytes, start) : 0;

const bits: Step = ({ start, end }) => {
  if (end - start < 2 ** 28) return (end - start) * 8;
  throw new ExecutionError("bit_length would overflow Int32. Use octet_length.");
};

export const characterLength = withAsciiPath(
  stringFunction("character_length", [AS_TEXT], INT32, () => codePoints, {
    aliases: ["length", "char_length"],
  }),
  ({ codes, valid }, { first, offsets }) => {
    const lengths = new Float64Array(codes.length);
    for (let row = 0; row < lengths.length; row++) {
      if (valid !== null && !valid[row]) continue;
      lengths[row] = offsets[codes[row] - first + 1] - offsets[codes[row] - first];
    }
    return numberColumn(INT32, lengths, valid);
  },
);

export const octetLength = stringFunction("octet_length", [TEXT], INT32, () => octets);

export const bitLength = stringFunction("bit_length", [TEXT], INT32, () => bits);

export const ascii = stringFunction("ascii", [TEXT], INT32, () => firstCodePoint);

export const levenshtein = stringFunction(
  "levenshtein",
  [TEXT, TEXT],
  INT32,
  (other: string) => (entry) => editDistance(entry.text(), other),
);

const ASTRAL = /[\u{10000}-\u{10ffff}]/u;

/** The library counts UTF-16 units, so characters that take two are first renamed to take one. */
function editDistance(a: string, b: string): number {
  if (!ASTRAL.test(a) && !ASTRAL.test(b)) return distance(a, b);
  const names = new Map([...new Set(a + b)].map((char, k) => [char, String.fromCharCode(k)]));
  if (names.size > 2 ** 16) {
    throw new ExecutionError("levenshtein cannot compare more than 65,536 different characters.");
  }
  const rename = (text: string): string => Array.from(text, (char) => names.get(char)).join("");
  return distance(rename(a), rename(b));
}

import { distance } from "fastest-levenshtein";
import { numberColumn, type PooledColumn } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { ExecutionError } from "../../errors.js";
import { INT32 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { takes, TEXT } from "../signature.js";
import { entrywise } from "./entrywise.js";
import { textFunction } from "./kernel.js";
import { AS_TEXT } from "./parameters.js";

export const characterLength = textFunction(
  "character_length",
  "characterLength",
  [AS_TEXT],
  INT32,
  {
    aliases: ["length", "char_length"],
  },
);

export const ascii: ScalarFunction = {
  kind: "scalar",
  name: "ascii",
  strict: true,
  signature: takes([TEXT], INT32),
  kernel:
    () =>
    ([column], length) => {
      const { codes, pool, valid } = column as PooledColumn;
      const points = new Float64Array(length);
      firstPoints(length, codes, pool.offsets, pool.bytes, points);
      return numberColumn(INT32, points, valid);
    },
};

const firstPoints = eachRow(
  (row, codes: Int32Array, offsets: Int32Array, bytes: Uint8Array, points: Float64Array) => {
    const start = offsets[codes[row]];
    if (!(start < offsets[codes[row] + 1])) return;
    points[row] = bytes[start] < 0x80 ? bytes[start] : longPointAt(bytes, start);
  },
);

/** The character of two to four bytes that starts at `start`. */
function longPointAt(bytes: Uint8Array, start: number): number {
  const width = Math.clz32(~bytes[start] << 24);
  let point = bytes[start] & (0x7f >> width);
  for (let k = 1; k < width; k++) point = (point << 6) | (bytes[start + k] & 0x3f);
  return point;
}

/** A string's size needs only its offsets. */
function sizeIn(name: string, unitsPerByte: number): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    signature: takes([TEXT], INT32),
    kernel:
      () =>
      ([column], length) => {
        const { codes, pool, valid } = column as PooledColumn;
        const sizes = new Float64Array(length);
        measure(length, codes, pool.offsets, unitsPerByte, sizes);
        const isTooLarge = (size: number, row: number): boolean =>
          size >= 2 ** 31 && valid?.[row] !== 0;
        if (pool.byteSize * unitsPerByte >= 2 ** 31 && sizes.some(isTooLarge)) {
          throw new ExecutionError(`${name} would overflow Int32. Use octet_length.`);
        }
        return numberColumn(INT32, sizes, valid);
      },
  };
}

const measure = eachRow(
  (row, codes: Int32Array, offsets: Int32Array, scale: number, sizes: Float64Array) => {
    sizes[row] = ((offsets[codes[row] + 1] - offsets[codes[row]]) | 0) * scale;
  },
);

export const octetLength = sizeIn("octet_length", 1);
export const bitLength = sizeIn("bit_length", 8);

export const levenshtein: ScalarFunction = {
  kind: "scalar",
  name: "levenshtein",
  strict: true,
  signature: takes([TEXT, TEXT], INT32),
  kernel: (call) =>
    entrywise(call, (other: string) => (entry) => editDistance(entry.text(), other)),
};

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

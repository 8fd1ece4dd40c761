import { type Column, pooledColumn, type PooledColumn } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { TEXT } from "../signature.js";
import { type AsciiRun, withAsciiPath } from "./ascii-run.js";
import { type Step, stringFunction } from "./entrywise.js";

// Unicode's own mappings, which no locale changes.

const converted = new Uint8Array(1024);

/** Short ASCII text is not decoded: each of the 26 letters from `first` has its case bit flipped. */
function changeCase(
  name: string,
  first: string,
  convert: (text: string) => string,
): ScalarFunction {
  const least = first.charCodeAt(0);
  const table = new Uint8Array(128).map((_, byte) =>
    byte >= least && byte < least + 26 ? byte ^ 0x20 : byte,
  );
  const step: Step = (entry) => {
    const { bytes, start, end } = entry;
    if (end - start > converted.length) return entry.write(convert(entry.text()));
    for (let i = start; i < end; i++) {
      if (bytes[i] >= 0x80) return entry.write(convert(entry.text()));
      converted[i - start] = table[bytes[i]];
    }
    return entry.writeBytes(converted, end - start);
  };
  return withAsciiPath(
    stringFunction(name, [TEXT], UTF8, () => step),
    (column, run) => flipLetters(column, run, least),
  );
}

/** Works on four bytes at a time: ASCII leaves each byte's top bit free for a comparison's carry. */
function flipLetters({ codes, valid }: PooledColumn, run: AsciiRun, least: number): Column {
  const words = new Int32Array(Math.ceil(run.bytes.length / 4));
  const bytes = new Uint8Array(words.buffer);
  bytes.set(run.bytes);
  const fromFirst = (0x80 - least) * 0x01010101;
  const pastLast = (0x80 - least - 26) * 0x01010101;
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    words[i] = word ^ (((word + fromFirst) & ~(word + pastLast) & 0x80808080) >>> 2);
  }
  const offsets = run.offsets.slice();
  for (let i = 0; i < offsets.length; i++) offsets[i] -= run.offsets[0];
  const places = new Int32Array(codes.length);
  for (let row = 0; row < places.length; row++) {
    if (valid === null || valid[row]) places[row] = codes[row] - run.first;
  }
  return pooledColumn(UTF8, places, Pool.ofBytes(bytes, offsets), valid);
}

export const upper = changeCase("upper", "a", (text) => text.toUpperCase());
export const lower = changeCase("lower", "A", (text) => text.toLowerCase());

const WORD_CHARACTER = /[\p{Alphabetic}\p{N}]/u;

const capitalize: Step = (entry) => {
  let result = "";
  let inWord = false;
  for (const char of entry.text()) {
    result += inWord ? char.toLowerCase() : char.toUpperCase();
    inWord = WORD_CHARACTER.test(char);
  }
  return entry.write(result);
};

export const initcap = stringFunction("initcap", [TEXT], UTF8, () => capitalize);

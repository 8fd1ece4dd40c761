import { ExecutionError } from "../../errors.js";
import { UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { INTEGER, TEXT } from "../signature.js";
import { type Entry, type Step, stringFunction } from "./entrywise.js";
import { AS_TEXT } from "./parameters.js";
import { backward, codePointAt, find, findLast, forward } from "./utf8.js";

// Functions whose result is a stretch of their argument, which is never decoded.

export const substr = stringFunction(
  "substr",
  { required: [TEXT, INTEGER], optional: [INTEGER] },
  UTF8,
  (position: number, length: number = Infinity) => {
    if (length < 0) throw new ExecutionError(`substr cannot take a negative length: ${length}.`);
    // Positions before the first use up some of the length.
    const count = length + Math.min(position - 1, 0);
    return (entry) => {
      const from = forward(entry.bytes, entry.start, entry.end, position - 1);
      return entry.slice(from, count > 0 ? forward(entry.bytes, from, entry.end, count) : from);
    };
  },
  { aliases: ["substring"] },
);

export const left = stringFunction("left", [AS_TEXT, INTEGER], UTF8, (count: number) => (entry) => {
  const move = count < 0 ? backward : forward;
  return entry.slice(entry.start, move(entry.bytes, entry.start, entry.end, Math.abs(count)));
});

export const right = stringFunction(
  "right",
  [AS_TEXT, INTEGER],
  UTF8,
  (count: number) => (entry) => {
    const move = count < 0 ? forward : backward;
    return entry.slice(move(entry.bytes, entry.start, entry.end, Math.abs(count)), entry.end);
  },
);

function trimming(
  name: string,
  side: "start" | "end" | "both",
  aliases?: string[],
): ScalarFunction {
  const prepare = (characters: string = " "): Step => {
    const unwanted = Array.from(characters, (char) => char.codePointAt(0));
    return (entry) => {
      const { bytes } = entry;
      let { start, end } = entry;
      while (side !== "end" && start < end && unwanted.includes(codePointAt(bytes, start))) {
        start = forward(bytes, start, end, 1);
      }
      while (side !== "start" && start < end) {
        const last = backward(bytes, start, end, 1);
        if (!unwanted.includes(codePointAt(bytes, last))) break;
        end = last;
      }
      return entry.slice(start, end);
    };
  };
  const parameters = { required: [TEXT], optional: [TEXT] };
  return stringFunction(name, parameters, UTF8, prepare, { aliases });
}

export const btrim = trimming("btrim", "both", ["trim"]);
export const ltrim = trimming("ltrim", "start");
export const rtrim = trimming("rtrim", "end");

/** The offset of the nth delimiter, from the end if `n` is negative; -1 if there are fewer. */
function nthDelimiter({ bytes, start, end }: Entry, delimiter: Uint8Array, n: number): number {
  if (delimiter.length === 0) return -1;
  let at = n > 0 ? start - delimiter.length : end;
  for (let remaining = Math.abs(n); remaining > 0; remaining--) {
    at =
      n > 0
        ? find(bytes, at + delimiter.length, end, delimiter)
        : findLast(bytes, start, at, delimiter);
    if (at < 0) break;
  }
  return at;
}

export const splitPart = stringFunction(
  "split_part",
  [TEXT, TEXT, INTEGER],
  UTF8,
  (text: string, n: number) => {
    if (n === 0) {
      throw new ExecutionError("split_part has no part 0. The first is 1, and the last is -1.");
    }
    const delimiter = Buffer.from(text);
    return (entry) => {
      if (Math.abs(n) > 1) {
        const at = nthDelimiter(entry, delimiter, n - Math.sign(n));
        if (at < 0) return entry.slice(0, 0);
        if (n > 0) entry.start = at + delimiter.length;
        else entry.end = at;
      }
      return upToDelimiter(entry, delimiter, Math.sign(n));
    };
  },
);

export const substrIndex = stringFunction(
  "substr_index",
  [AS_TEXT, AS_TEXT, INTEGER],
  UTF8,
  (text: string, n: number) => {
    const delimiter = Buffer.from(text);
    return (entry) =>
      n === 0 || text === "" ? entry.slice(0, 0) : upToDelimiter(entry, delimiter, n);
  },
  { aliases: ["substring_index"] },
);

function upToDelimiter(entry: Entry, delimiter: Uint8Array, n: number): number {
  const at = nthDelimiter(entry, delimiter, n);
  if (at < 0) return entry.slice(entry.start, entry.end);
  return n > 0 ? entry.slice(entry.start, at) : entry.slice(at + delimiter.length, entry.end);
}

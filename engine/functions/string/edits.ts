import { ExecutionError } from "../../errors.js";
import { UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { INTEGER, TEXT } from "../signature.js";
import { checkLength, type Step, stringFunction } from "./entrywise.js";
import { AS_TEXT } from "./parameters.js";
import { countCodePoints, forward } from "./utf8.js";

function padding(name: string, join: (text: string, fill: string) => string): ScalarFunction {
  const prepare = (width: number, characters: string = " "): Step => {
    const fill = [...characters];
    checkLength(name, width * Math.ceil(characters.length / (fill.length || 1)));
    return (entry) => {
      const { bytes, start, end } = entry;
      const missing = width - countCodePoints(bytes, start, end);
      if (missing <= 0 || fill.length === 0) {
        return entry.slice(start, width > 0 ? forward(bytes, start, end, width) : start);
      }
      const whole = characters.repeat(Math.floor(missing / fill.length));
      return entry.write(join(entry.text(), whole + fill.slice(0, missing % fill.length).join("")));
    };
  };
  return stringFunction(name, { required: [AS_TEXT, INTEGER], optional: [AS_TEXT] }, UTF8, prepare);
}

export const lpad = padding("lpad", (text, fill) => fill + text);
export const rpad = padding("rpad", (text, fill) => text + fill);

export const repeat = stringFunction(
  "repeat",
  [TEXT, INTEGER],
  UTF8,
  (count: number) => (entry) => {
    const text = entry.text();
    checkLength("repeat", text.length * count);
    return entry.write(text && count > 0 ? text.repeat(count) : "");
  },
);

export const replace = stringFunction(
  "replace",
  [TEXT, TEXT, TEXT],
  UTF8,
  (from: string, to: string) => (entry) => {
    const text = entry.text();
    const parts = from === "" ? [text] : text.split(from);
    checkLength("replace", text.length + (parts.length - 1) * (to.length - from.length));
    return entry.write(parts.join(to));
  },
);

export const reverse = stringFunction(
  "reverse",
  [AS_TEXT],
  UTF8,
  () => (entry) => entry.write([...entry.text()].reverse().join("")),
);

export const translate = stringFunction(
  "translate",
  [AS_TEXT, AS_TEXT, AS_TEXT],
  UTF8,
  (from: string, to: string) => {
    const targets = [...to];
    // Reversed, so that the first mention of a character decides.
    const map = new Map([...from].map((char, k) => [char, targets[k] ?? ""] as const).reverse());
    return (entry) => {
      let result = "";
      for (const char of entry.text()) result += map.get(char) ?? char;
      return entry.write(result);
    };
  },
);

export const overlay = stringFunction(
  "overlay",
  { required: [AS_TEXT, AS_TEXT, INTEGER], optional: [INTEGER] },
  UTF8,
  (insert: string, position: number, length: number = [...insert].length) => {
    if (position < 1) {
      throw new ExecutionError(`overlay counts positions from 1, but got ${position}.`);
    }
    return (entry) => {
      const chars = [...entry.text()];
      const after = chars.slice(Math.max(0, position - 1 + length));
      return entry.write(chars.slice(0, position - 1).join("") + insert + after.join(""));
    };
  },
);

// JSON as Jupyter lays it out, so that saving a notebook there and here gives the same bytes.
import { wellFormedJson } from "../well-formed.js";

/** A number that JavaScript would respell, such as 1.0 or a 20-digit ID. */
class Numeral {
  constructor(readonly text: string) {}
}

const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const numeralKey = "\0numeral";

export function parseJson(text: string): unknown {
  JSON.parse(text); // So that an error's position is one in the file.
  const marked = text.replace(stringOrNumber, (token) =>
    token.startsWith('"') || String(Number(token)) === token
      ? token
      : JSON.stringify({ [numeralKey]: token }),
  );
  return JSON.parse(marked, (_key, value) =>
    numeralKey in Object(value) ? new Numeral(value[numeralKey]) : value,
  );
}

/** Sorted keys and an indent of one space. */
export function printJson(value: unknown, indent = ""): string {
  if (value instanceof Numeral) return value.text;
  if (typeof value !== "object" || value === null) return wellFormedJson(value ?? null);
  const inner = indent + " ";
  const items = Array.isArray(value)
    ? value.map((item) => printJson(item, inner))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
        .map(([key, item]) => `${wellFormedJson(key)}: ${printJson(item, inner)}`);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  if (items.length === 0) return open + close;
  return `${open}\n${items.map((item) => inner + item).join(",\n")}\n${indent}${close}`;
}

/** Besides a lone CR, the characters after which Python, and so Jupyter, splits text. */
const lineBreaks = String.fromCharCode(0x0a, 0x0b, 0x0c, 0x1c, 0x1d, 0x1e, 0x85, 0x2028, 0x2029);
const afterLineBreak = new RegExp(`(?<=[${lineBreaks}]|\\r(?!\\n))`);

export function splitLines(text: string): string[] {
  return text === "" ? [] : text.split(afterLineBreak);
}

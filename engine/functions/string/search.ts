import { BOOLEAN, INT32 } from "../../types/data-type.js";
import { TEXT } from "../signature.js";
import { type Step, stringFunction } from "./entrywise.js";
import { AS_TEXT } from "./parameters.js";
import { countCodePoints, find, standsAt } from "./utf8.js";

function withNeedle(search: (needle: Uint8Array) => Step): (text: string) => Step {
  return (text) => search(Buffer.from(text));
}

export const startsWith = stringFunction(
  "starts_with",
  [TEXT, TEXT],
  BOOLEAN,
  withNeedle((prefix) => ({ bytes, start, end }) => {
    return +(end - start >= prefix.length && standsAt(bytes, start, prefix));
  }),
);

export const endsWith = stringFunction(
  "ends_with",
  [TEXT, TEXT],
  BOOLEAN,
  withNeedle((suffix) => ({ bytes, start, end }) => {
    return +(end - start >= suffix.length && standsAt(bytes, end - suffix.length, suffix));
  }),
);

export const contains = stringFunction(
  "contains",
  [TEXT, TEXT],
  BOOLEAN,
  withNeedle((needle) => ({ bytes, start, end }) => {
    return +(find(bytes, start, end, needle) >= 0);
  }),
);

export const strpos = stringFunction(
  "strpos",
  [TEXT, TEXT],
  INT32,
  withNeedle((needle) => ({ bytes, start, end }) => {
    const at = find(bytes, start, end, needle);
    return at < 0 ? 0 : countCodePoints(bytes, start, at) + 1;
  }),
  { aliases: ["instr", "position"] },
);

export const findInSet = stringFunction(
  "find_in_set",
  [AS_TEXT, AS_TEXT],
  INT32,
  (list: string) => {
    const items = list.split(",");
    return (entry) => items.indexOf(entry.text()) + 1;
  },
);

import { constants } from "node:buffer";
import { UTF8 } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import type { ScalarFunction } from "../definition.js";
import { INTEGER, TEXT } from "../signature.js";
import { textFunction } from "./kernel.js";
import { AS_TEXT } from "./parameters.js";

function tooLong(name: string, length: Exact): string {
  return `${name} would make a string of ${length} characters, and the limit is ${constants.MAX_STRING_LENGTH}.`;
}

function padding(name: "lpad" | "rpad"): ScalarFunction {
  return textFunction(name, name, { required: [AS_TEXT, INTEGER], optional: [AS_TEXT] }, UTF8, {
    problem: (_: string, width: Exact) => tooLong(name, width),
  });
}

export const lpad = padding("lpad");
export const rpad = padding("rpad");

export const repeat = textFunction("repeat", "repeat", [TEXT, INTEGER], UTF8, {
  problem: (text: string, count: Exact) => tooLong("repeat", [...text].length * Number(count)),
});

export const replace = textFunction("replace", "replace", [TEXT, TEXT, TEXT], UTF8);
export const reverse = textFunction("reverse", "reverse", [AS_TEXT], UTF8);
export const translate = textFunction("translate", "translate", [AS_TEXT, AS_TEXT, AS_TEXT], UTF8);

export const overlay = textFunction(
  "overlay",
  "overlay",
  { required: [AS_TEXT, AS_TEXT, INTEGER], optional: [INTEGER] },
  UTF8,
  {
    problem: (_text: string, _insert: string, position: Exact) =>
      `overlay counts positions from 1, but got ${position}.`,
  },
);

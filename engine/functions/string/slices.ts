import { UTF8 } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { INTEGER, TEXT } from "../signature.js";
import { textFunction } from "./kernel.js";
import { AS_TEXT } from "./parameters.js";

// Functions whose result is a stretch of their argument.

export const substr = textFunction(
  "substr",
  "substr",
  { required: [TEXT, INTEGER], optional: [INTEGER] },
  UTF8,
  {
    aliases: ["substring"],
    problem: (_text: string, _position: Exact, length: Exact) =>
      `substr cannot take a negative length: ${length}.`,
  },
);

export const left = textFunction("left", "left", [AS_TEXT, INTEGER], UTF8);
export const right = textFunction("right", "right", [AS_TEXT, INTEGER], UTF8);

const TRIMMED = { required: [TEXT], optional: [TEXT] };

export const btrim = textFunction("btrim", "btrim", TRIMMED, UTF8, { aliases: ["trim"] });
export const ltrim = textFunction("ltrim", "ltrim", TRIMMED, UTF8);
export const rtrim = textFunction("rtrim", "rtrim", TRIMMED, UTF8);

export const splitPart = textFunction("split_part", "splitPart", [TEXT, TEXT, INTEGER], UTF8, {
  problem: () => "split_part has no part 0. The first is 1, and the last is -1.",
});

export const substrIndex = textFunction(
  "substr_index",
  "substrIndex",
  [AS_TEXT, AS_TEXT, INTEGER],
  UTF8,
  {
    aliases: ["substring_index"],
  },
);

import { quote } from "../../errors.js";
import { looksLikeSerials } from "../csv/serial-dates.js";
import { excerpt } from "../files/input-file.js";
import type { TypedColumn } from "./columns.js";

// A cell's kind is believed. Where a whole column looks like another kind, the user is told.

const SAMPLED_CELLS = 100;

/** The first whose pattern fits all of a column's text applies. Without a type, a cast needs a format. */
const DISGUISES: readonly (readonly [pattern: RegExp, what: string, type?: string])[] = [
  [/^-?(0|[1-9]\d{0,14})$/, "numbers", "Int64"],
  [/^-?(?![1-9]\d{0,2}\.\d{3}$)(0|[1-9]\d{0,14})(\.\d+)?$/, "numbers", "Float64"],
  [/^\d{4}-\d\d-\d\d$/, "dates", "Date32"],
  [/^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?$/, "timestamps", "Timestamp(ms)"],
  [
    /^(\d{4}([/.])\d\d?\2\d\d?|\d\d?([/.-])\d\d?\3\d{4}|\d\d?[ -]\p{L}{3,9}[ -]\d{4}|\p{L}{3,9} \d\d?, \d{4})$/u,
    "dates",
  ],
  [/^-?\p{Sc}? ?(0|[1-9]\d{0,14})([,.'\s]\d{3})*([.,]\d+)? ?[\p{Sc}%]?$/u, "numbers"],
];

/** Follows the column's name in a warning. */
export function disguiseAdvice(
  name: string,
  { type, valueAt }: TypedColumn,
  start: number,
  end: number,
): string | undefined {
  const step = Math.ceil((end - start) / SAMPLED_CELLS);
  const values = Array.from({ length: Math.ceil((end - start) / step) || 0 }, (_, k) =>
    valueAt(start + k * step),
  ).filter((value) => value !== null);
  if (values.length === 0) return undefined;
  const option = (to: string): string => `types: { ${quote(name)}: "${to}" }`;
  if (type.kind === "int") {
    const numbers = values.map(Number);
    const range = {
      least: Math.min(...numbers),
      greatest: Math.max(...numbers),
      hasSubseconds: false,
    };
    if (!looksLikeSerials(name, range, numbers.length)) return undefined;
    return `has numbers such as ${numbers[0]} that look like dates. To read them so, set ${option("Date32")}.`;
  }
  if (type.kind !== "utf8") return undefined;
  const texts = values.map((value) => String(value).trim());
  const [, what, to] =
    DISGUISES.find(([pattern]) => texts.every((text) => pattern.test(text))) ?? [];
  if (!what) return undefined;
  const fix = to ? `set ${option(to)}` : "save the sheet as CSV, whose reader knows local formats";
  return `has ${what} stored as text, such as ${excerpt(texts[0])}. To convert them, ${fix}; to keep them, set ${option("Utf8")}.`;
}

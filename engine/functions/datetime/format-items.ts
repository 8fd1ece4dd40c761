import { ExecutionError, quote } from "../../errors.js";
import * as calendar from "./calendar-fields.js";

// The strftime formats of Rust's chrono, which DataFusion uses to write and to read times.

/** Numbers that depend on the day. */
export const DATE_FIELDS = {
  year: calendar.year,
  century: (day: number): number => Math.floor(calendar.year(day) / 100),
  shortYear: (day: number): number => calendar.modulo(calendar.year(day), 100),
  isoYear: calendar.isoYear,
  shortIsoYear: (day: number): number => calendar.modulo(calendar.isoYear(day), 100),
  quarter: calendar.quarter,
  month: calendar.month,
  day: calendar.dayOfMonth,
  dayOfYear: calendar.dayOfYear,
  isoWeek: calendar.isoWeek,
  sundayWeek: (day: number): number =>
    Math.ceil((calendar.dayOfYear(day) - calendar.weekday(day)) / 7),
  mondayWeek: (day: number): number =>
    Math.ceil((calendar.dayOfYear(day) + 1 - calendar.isoWeekday(day)) / 7),
  weekday: calendar.weekday,
  isoWeekday: calendar.isoWeekday,
};

/** Numbers that depend on the seconds since midnight. */
export const TIME_FIELDS = {
  hour: (second: number): number => Math.floor(second / 3600),
  hour12: (second: number): number => Math.floor(second / 3600) % 12 || 12,
  afternoon: (second: number): number => +(second >= 43_200),
  minute: (second: number): number => Math.floor(second / 60) % 60,
  second: (second: number): number => second % 60,
};

export type DateField = keyof typeof DATE_FIELDS;
export type TimeField = keyof typeof TIME_FIELDS;
export type FormatField = DateField | TimeField | "nanos" | "epoch";

export type FormatItem =
  | Readonly<{ kind: "literal" | "space"; text: string }>
  | Readonly<{ kind: "number"; field: FormatField; width: number; pad: string }>
  /** `names[0]` stands for the value `first`. */
  | Readonly<{ kind: "name"; field: FormatField; names: readonly string[]; first: number }>
  /** With no `digits`, as many as are needed. */
  | Readonly<{ kind: "fraction"; dot: boolean; digits?: number }>
  /** `spelling` is what stands between % and z. */
  | Readonly<{ kind: "offset"; spelling: string }>
  | Readonly<{ kind: "zone" }>;

const number = (field: FormatField, width: number, pad = "0"): FormatItem => ({
  kind: "number",
  field,
  width,
  pad,
});

const named = (field: FormatField, names: string, first: number, length?: number): FormatItem => ({
  kind: "name",
  field,
  names: names.split(" ").map((name) => name.slice(0, length)),
  first,
});

const MONTHS =
  "January February March April May June July August September October November December";
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday";

/** A string is short for that format. */
const SPECIFIERS: Readonly<Record<string, FormatItem | string>> = {
  Y: number("year", 4),
  C: number("century", 2),
  y: number("shortYear", 2),
  G: number("isoYear", 4),
  g: number("shortIsoYear", 2),
  q: number("quarter", 1),
  m: number("month", 2),
  b: named("month", MONTHS, 1, 3),
  h: "%b",
  B: named("month", MONTHS, 1),
  d: number("day", 2),
  e: number("day", 2, " "),
  j: number("dayOfYear", 3),
  V: number("isoWeek", 2),
  U: number("sundayWeek", 2),
  W: number("mondayWeek", 2),
  w: number("weekday", 1),
  u: number("isoWeekday", 1),
  a: named("weekday", WEEKDAYS, 0, 3),
  A: named("weekday", WEEKDAYS, 0),
  H: number("hour", 2),
  k: number("hour", 2, " "),
  I: number("hour12", 2),
  l: number("hour12", 2, " "),
  p: named("afternoon", "AM PM", 0),
  P: named("afternoon", "am pm", 0),
  M: number("minute", 2),
  S: number("second", 2),
  f: number("nanos", 9),
  s: number("epoch", 1),
  Z: { kind: "zone" },
  D: "%m/%d/%y",
  x: "%D",
  F: "%Y-%m-%d",
  v: "%e-%b-%Y",
  R: "%H:%M",
  T: "%H:%M:%S",
  X: "%T",
  r: "%I:%M:%S %p",
  c: "%a %b %e %T %Y",
  "+": "%FT%T%.f%#z",
  t: "\t",
  n: "\n",
  "%": { kind: "literal", text: "%" },
};

const PADS: Readonly<Record<string, string>> = { "-": "", _: " ", 0: "0" };

function itemsOf(token: string, format: string): FormatItem | FormatItem[] {
  if (token[0] !== "%") return { kind: token.trim() ? "literal" : "space", text: token };
  if (/^%(:+|#)?z$/.test(token)) return { kind: "offset", spelling: token.slice(1, -1) };
  if (/^%(\.|\.?[369])f$/.test(token)) {
    return { kind: "fraction", dot: token[1] === ".", digits: Number(token.at(-2)) || undefined };
  }
  const item = token.length > 1 ? SPECIFIERS[token[token.length - 1]] : undefined;
  if (item && token.length === 2) return typeof item === "string" ? formatItems(item) : item;
  if (typeof item === "object" && item.kind === "number") return { ...item, pad: PADS[token[1]] };
  throw new ExecutionError(
    `The format ${quote(format)} has ${quote(token)}, which is not a specifier such as %Y, %m, %d, %H, %M or %S. For a percent sign, write %%.`,
  );
}

export function formatItems(format: string): FormatItem[] {
  const tokens = format.match(/%(?::{1,3}|#)z|%(?:\.|\.?[369])f|%[-_0]?.?|\s+|[^%\s]+/gs) ?? [];
  return tokens.flatMap((token) => itemsOf(token, format));
}

/** Keeps what `compile` makes of the last few formats, for a format that is a column. */
export function formatCache<T>(compile: (format: string) => T): (format: string) => T {
  const known = new Map<string, T>();
  return (format) => {
    let compiled = known.get(format);
    if (compiled === undefined) {
      if (known.size >= 256) known.clear();
      known.set(format, (compiled = compile(format)));
    }
    return compiled;
  };
}

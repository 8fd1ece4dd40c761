import { partNamed } from "../../functions/datetime/date-part.js";
import * as t from "../../types/data-type.js";
import type { TimestampType } from "../../types/data-type.js";
import { type CallSite, type Rule, spell, type Spellings, strictly } from "../call-site.js";
import { castTemplate } from "../cast.js";
import { nested, type Template } from "../term.js";
import { CLOCK, fromTicks, fromWallClock, wallClock } from "../time.js";

/** Spark's names for the parts that it calls something else, or counts differently. */
const SPARK_PARTS: Readonly<Record<string, (clock: Template) => Template>> = {
  dow: (clock) => `dayofweek(${clock}) - 1`,
  isodow: (clock) => `weekday(${clock}) + 1`,
  isoyear: (clock) => `extract(yearofweek FROM ${clock})`,
};

const MICROS_IN = new Map([
  ["second", "1000000"],
  ["millisecond", "1000"],
  ["microsecond", "1"],
]);

function datePart(site: CallSite): Template | null {
  const { dialect } = site;
  const [part, type] = [partNamed(site.constant(0)), site.types[1]];
  if (
    type.kind !== "date" &&
    type.kind !== "timestamp" &&
    (type.kind !== "duration" || part !== "epoch")
  )
    return null;
  if (part === "epoch") {
    const micros =
      type.kind === "date"
        ? dialect.toMicros(site.cast("$1", CLOCK), CLOCK)
        : dialect.toMicros("$1", type);
    return `${site.cast(micros)} / 1000000`;
  }
  const clock = wallClock(site, "$1", type);
  const isSpark = dialect.name === "spark";
  const micros = site.cast(
    isSpark ? `extract(second FROM ${clock}) * 1000000` : `extract(microseconds FROM ${clock})`,
    t.INT64,
  );
  if (part === "nanosecond") return `${micros} * 1000`;
  const size = MICROS_IN.get(part);
  if (size) return site.cast(dialect.quotient(micros, size, false));
  return site.cast((isSpark && SPARK_PARTS[part]?.(clock)) || `extract(${part} FROM ${clock})`);
}

function dateTrunc(site: CallSite): Template | null {
  const [type, unit] = [site.returns, String(site.constant(0)).toLowerCase()];
  if (type.kind !== "timestamp") return null;
  const start = site.cast(`date_trunc(${site.text(unit)}, ${wallClock(site, "$1", type)})`, CLOCK);
  return fromWallClock(site, start, type);
}

/** Of a stride without months, from a constant origin. */
function dateBin(site: CallSite): Template | null {
  const { dialect, returns } = site;
  const stride = site.constant(0) as readonly number[] | null | undefined;
  if (returns.kind !== "timestamp" || !stride || stride[0] !== 0) return null;
  const nanoseconds = BigInt(stride[1]) * 86_400_000_000_000n + BigInt(stride[2]);
  const tick = BigInt(1e9 / Math.min(t.TICKS_PER_SECOND[returns.unit], 1e6));
  if (nanoseconds <= 0n || nanoseconds % tick !== 0n || site.args.length > 2) return null;
  const [micros, size] = [nested(dialect.toMicros("$1", returns)), nanoseconds / 1000n];
  return fromTicks(site, `${micros} - (${micros} % ${size} + ${size}) % ${size}`, {
    ...returns,
    unit: "us",
  });
}

/** With no format, these are casts. An integer counts `unit`. */
function conversion(unit?: t.TimeUnit): Rule {
  return (site) => {
    const [from] = site.types;
    const to = site.returns;
    if (site.args.length > 1) return null;
    if (from.kind === "int" && to.kind === "timestamp" && unit) {
      return fromTicks(site, site.cast("$0", t.INT64), { ...to, unit });
    }
    if (from.kind === "date" && to.kind === "date") return "$0";
    const isZoned = from.kind === "timestamp" && from.timezone !== null;
    const isPlain =
      from.kind === "utf8" || from.kind === "date" || (from.kind === "timestamp" && !isZoned);
    return isPlain ? castTemplate(site, from, false) : null;
  };
}

/** The strftime items that every engine has, in PostgreSQL's and in Spark's spelling. */
const FORMAT_ITEMS = new Map([
  ["%Y", ["YYYY", "yyyy"]],
  ["%y", ["YY", "yy"]],
  ["%m", ["MM", "MM"]],
  ["%d", ["DD", "dd"]],
  ["%j", ["DDD", "DDD"]],
  ["%H", ["HH24", "HH"]],
  ["%M", ["MI", "mm"]],
  ["%S", ["SS", "ss"]],
  ["%b", ["Mon", "MMM"]],
  ["%B", ["FMMonth", "MMMM"]],
  ["%a", ["Dy", "EEE"]],
  ["%A", ["FMDay", "EEEE"]],
]);

/** An item at a time, so that the text between them needs no engine's way of quoting. */
function toChar(site: CallSite): Template | null {
  const [format, [type]] = [site.constant(1), site.types];
  if (typeof format !== "string" || (type.kind !== "date" && type.kind !== "timestamp"))
    return null;
  const clock = wallClock(site, "$0", type);
  const pieces = format
    .split(/(%.?)/s)
    .filter(Boolean)
    .map((piece) => {
      if (!piece.startsWith("%")) return site.text(piece);
      const [postgres, spark] = FORMAT_ITEMS.get(piece) ?? [];
      const spelling = {
        duckdb: `strftime(${clock}, '${piece}')`,
        postgres: `to_char(${clock}, '${postgres}')`,
        spark: `date_format(${clock}, '${spark}')`,
      };
      return postgres && spell(spelling, site);
    });
  if (pieces.length === 0 || !pieces.every(Boolean)) return null;
  return strictly(site, pieces.join(" || "));
}

function now(site: CallSite): Template {
  const isZoned = (site.returns as TimestampType).timezone !== null;
  return isZoned ? "now()" : site.dialect.wallClock("now()", "'UTC'");
}

export const DATETIME: Spellings = {
  date_part: datePart,
  date_trunc: dateTrunc,
  date_bin: dateBin,
  make_date: (site) => site.guard("$0 > 0", "make_date($0, $1, $2)", "A year before 1"),
  from_unixtime: (site) => fromTicks(site, "$0", site.returns as TimestampType),
  to_local_time: (site) => wallClock(site, "$0", site.types[0]),
  to_char: toChar,
  to_date: conversion(),
  to_timestamp: conversion("s"),
  to_timestamp_seconds: conversion("s"),
  to_timestamp_millis: conversion("ms"),
  to_timestamp_micros: conversion("us"),
  to_timestamp_nanos: conversion("ns"),
  now: { standard: now, datafusion: (site) => site.cast("now()") },
};

import { zoneOffsetSeconds } from "../../values/time-zone.js";
import * as t from "../types/data-type.js";
import type { DataType, TimestampType } from "../types/data-type.js";
import type { Exact } from "../types/value.js";
import type { CallSite } from "./call-site.js";
import { inMicros } from "./literal.js";
import { nested, type Template } from "./term.js";

// Steps on dates and timestamps. The other engines hold every unit as microseconds.

export const CLOCK = t.timestampType("us");
export const EPOCH_DAY = "DATE '1970-01-01'";

/** Seconds ahead of UTC; undefined for a zone whose clocks change. */
export function fixedOffset(zone: string): number | undefined {
  return /^(?:[+-]|(?:Etc\/)?UTC$|Z$)/.test(zone) ? zoneOffsetSeconds(zone, 0) : undefined;
}

function shifted(site: CallSite, clock: Template, seconds: number): Template {
  if (seconds === 0) return clock;
  return `${nested(clock)} + ${site.dialect.interval(BigInt(seconds) * 1_000_000n, "MICROSECOND")}`;
}

/** A date or a timestamp as a timestamp without a zone, which shows what its zone's clocks do. */
export function wallClock(site: CallSite, value: Template, type: DataType): Template {
  if (type.kind !== "timestamp") return site.cast(value, CLOCK);
  if (type.timezone === null) return value;
  const offset = fixedOffset(type.timezone);
  if (offset === undefined) return site.dialect.wallClock(value, site.text(type.timezone));
  return shifted(site, site.dialect.wallClock(value, "'UTC'"), offset);
}

/** The reverse. Null where clocks change, since engines read a skipped or repeated hour differently. */
export function fromWallClock(
  site: CallSite,
  clock: Template,
  type: TimestampType,
): Template | null {
  if (type.timezone === null) return clock;
  const offset = fixedOffset(type.timezone);
  return offset === undefined ? null : site.dialect.fromUtc(shifted(site, clock, -offset));
}

/** A timestamp's or a duration's count of its own unit, or of a coarser one, toward zero. */
export function ticksOf(
  site: CallSite,
  value: Template,
  type: DataType,
  unit: t.TimeUnit,
): Template {
  const micros = nested(site.dialect.toMicros(value, type));
  if (unit === "us" || unit === "ns") return unit === "us" ? micros : `${micros} * 1000`;
  return site.dialect.quotient(micros, String(1e6 / t.TICKS_PER_SECOND[unit]), false);
}

/** The timestamp or duration of an Int64 count of its unit. */
export function fromTicks(
  site: CallSite,
  ticks: Template,
  type: TimestampType | t.DurationType,
): Template {
  const { dialect } = site;
  const count = nested(ticks);
  const micros =
    type.unit === "ns"
      ? dialect.quotient(count, "1000", false)
      : `${count} * ${1e6 / t.TICKS_PER_SECOND[type.unit]}`;
  let result = dialect.micros(micros);
  if (type.kind === "timestamp") {
    result = `${site.cast(EPOCH_DAY, CLOCK)} + ${result}`;
    if (type.timezone !== null) result = dialect.fromUtc(result);
  }
  if (type.unit !== "ns") return result;
  return site.unless(`${count} % 1000 <> 0`, result, "nanoseconds", count);
}

/** A date or timestamp plus a constant interval: months, then days, then the rest. */
export function moved(
  site: CallSite,
  value: Template,
  type: t.DateType | TimestampType,
  [months, days, nanoseconds]: readonly bigint[],
): Template | null {
  const { dialect } = site;
  const plus = (start: Template, count: bigint, unit: "MONTH" | "DAY" | "MICROSECOND"): Template =>
    count === 0n ? start : `${nested(start)} + ${dialect.interval(count, unit)}`;
  const onCalendar = (start: Template): Template => plus(plus(start, months, "MONTH"), days, "DAY");
  if (type.kind === "date") {
    return site.cast(plus(onCalendar(value), nanoseconds / 86_400_000_000_000n, "DAY"), type);
  }
  const tick = BigInt(1e9 / t.TICKS_PER_SECOND[type.unit]);
  const micros = inMicros(nanoseconds as Exact, "ns");
  if (micros === undefined || nanoseconds % tick !== 0n) return null;
  const start =
    months === 0n && days === 0n
      ? value
      : fromWallClock(site, onCalendar(wallClock(site, value, type)), type);
  return start && plus(start, micros, "MICROSECOND");
}

import { civilFromDays, daysFromCivil } from "../../../values/calendar.js";
import { zoneOffsetSeconds } from "../../../values/time-zone.js";
import { safeRange } from "../../cast/exact.js";
import { int64Floors } from "../../cast/int64.js";
import { countOutside } from "../../columns/bounds.js";
import {
  bigColumn,
  type BigColumn,
  type Column,
  numberColumn,
  type NumberColumn,
} from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import {
  TICKS_PER_SECOND,
  type TimestampType,
  timestampType,
  type TimeType,
} from "../../types/data-type.js";
import { resolveWallClock, SECONDS_PER_DAY } from "../../cast/local-time.js";
import type { Argument, ScalarFunction } from "../definition.js";
import { matchParameters, TEXT } from "../signature.js";
import { constantChoice, constantText } from "../string/parameters.js";
import { isoWeekday } from "./calendar-fields.js";
import { byDay, daysOf, fromMoments, toMoments, zoneOf } from "./moments.js";
import { temporal } from "./parameters.js";

/** In nanoseconds. */
const CLOCK_UNITS: Readonly<Record<string, number>> = {
  hour: 3600e9,
  minute: 60e9,
  second: 1e9,
  millisecond: 1e6,
  microsecond: 1e3,
};

/** The day on which the period around a day starts. */
const CALENDAR_UNITS: Readonly<Record<string, (day: number) => number>> = {
  year: startOfMonths(12),
  quarter: startOfMonths(3),
  month: startOfMonths(1),
  week: (day) => day + 1 - isoWeekday(day),
  day: (day) => day,
};

function startOfMonths(count: number): (day: number) => number {
  return (day) => {
    const { year, month } = civilFromDays(day);
    return daysFromCivil(year, month - ((month - 1) % count), 1);
  };
}

function unitOf([{ constant }, { type }]: readonly Argument[]): string {
  const isTime = type.kind === "time";
  const units = Object.keys(isTime ? CLOCK_UNITS : { ...CALENDAR_UNITS, ...CLOCK_UNITS });
  const name = constantText("date_trunc", "unit", constant).toLowerCase();
  return constantChoice(isTime ? "date_trunc of a time" : "date_trunc", "unit", name, units);
}

export const POINT_IN_TIME = temporal(
  "a date, a time or a timestamp",
  ["time", "timestamp"],
  ["date", "utf8"],
);

export const dateTrunc: ScalarFunction = {
  kind: "scalar",
  name: "date_trunc",
  aliases: ["datetrunc"],
  strict: true,
  signature(args) {
    const types = matchParameters("date_trunc", args, { required: [TEXT, POINT_IN_TIME] });
    unitOf(args);
    return { args: types, returns: types[1] };
  },
  kernel({ args, returns }) {
    const unit = unitOf(args);
    const size = CLOCK_UNITS[unit] ?? Infinity;
    const zone = size >= CLOCK_UNITS.hour ? zoneOf(returns) : null;
    const truncate = truncation(unit);
    const tick = 1e9 / TICKS_PER_SECOND[(returns as TimeType | TimestampType).unit];
    const step = zone === null ? (unit === "day" ? SECONDS_PER_DAY * 1e9 : size) / tick : Infinity;
    return ([, column]) => {
      if (step <= 1) return column;
      const floored = step < Infinity && floorToMultiple(column as NumberColumn | BigColumn, step);
      if (floored) return floored;
      const moments = toMoments(column);
      const { seconds, nanos } = moments;
      if (size < 1e9) for (let i = 0; i < nanos.length; i++) nanos[i] -= nanos[i] % size;
      else {
        nanos.fill(0);
        if (zone === null) truncate(seconds);
        else truncateInZone(seconds, truncate, zone);
      }
      return fromMoments(returns as TimeType | TimestampType, moments);
    };
  },
};

/** For a period of `step` ticks. Undefined if a value is near the end of what its layout holds. */
function floorToMultiple(
  { type, values, valid, length }: NumberColumn | BigColumn,
  step: number,
): Column | undefined {
  if (values instanceof BigInt64Array) {
    // So many seconds may lie beyond the calendar, which is an error.
    if (type.kind === "timestamp" && type.unit === "s") return undefined;
    const starts = int64Floors(values, BigInt(step));
    return starts && bigColumn(type, starts, valid);
  }
  const starts = new Float64Array(length);
  floorAll(length, values as Float64Array, step, starts);
  const [least, greatest] = safeRange(type);
  return countOutside(length, 0, starts, least, greatest) === 0
    ? numberColumn(type, starts, valid)
    : undefined;
}

const floorAll = eachRow((i, values: Float64Array, step: number, out: Float64Array) => {
  out[i] = Math.floor(values[i] / step) * step + 0;
});

/** Changes seconds since the epoch in place. */
type Truncation = (seconds: Float64Array) => void;

function truncation(unit: string): Truncation {
  if (unit in CLOCK_UNITS) {
    const size = CLOCK_UNITS[unit] / 1e9;
    return (seconds) => {
      for (let i = 0; i < seconds.length; i++) seconds[i] = Math.floor(seconds[i] / size) * size;
    };
  }
  const startsOf = byDay(CALENDAR_UNITS[unit]);
  return (seconds) => {
    const starts = startsOf(daysOf(seconds));
    for (let i = 0; i < seconds.length; i++) seconds[i] = starts[i] * SECONDS_PER_DAY;
  };
}

/** A start that the clocks show twice keeps the value's own offset; one they skip follows the gap. */
function truncateInZone(seconds: Float64Array, truncate: Truncation, zone: string): void {
  const type = timestampType("s", zone);
  const offsets = seconds.map((instant) => zoneOffsetSeconds(zone, instant));
  for (let i = 0; i < seconds.length; i++) seconds[i] += offsets[i];
  truncate(seconds);
  for (let i = 0; i < seconds.length; i++) {
    const instant = seconds[i] - offsets[i];
    const sameOffset = zoneOffsetSeconds(zone, instant) === offsets[i];
    seconds[i] = sameOffset ? instant : Number(resolveWallClock(seconds[i], type));
  }
}

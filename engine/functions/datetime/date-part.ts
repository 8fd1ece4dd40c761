import { type Column, numberColumn, type NumberColumn } from "../../columns/column.js";
import { PlanError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Exact, Value } from "../../types/value.js";
import { quotient, rangeTest, remainder, times } from "../../cast/exact.js";
import { nearestDoubles } from "../../cast/int64.js";
import { SECONDS_PER_DAY } from "../../cast/local-time.js";
import type { Interval } from "../../cast/parse-interval.js";
import type { Call, Kernel, ScalarFunction } from "../definition.js";
import { rowwise } from "../../columns/rowwise.js";
import { matchParameters, TEXT } from "../signature.js";
import { constantChoice, constantText } from "../string/parameters.js";
import * as calendar from "./calendar-fields.js";
import { byDay, daysOf, type MomentType, toLocalMoments } from "./moments.js";
import { temporal } from "./parameters.js";

const CALENDAR_PARTS: Readonly<Record<string, (day: number) => number>> = {
  year: calendar.year,
  quarter: calendar.quarter,
  month: calendar.month,
  week: calendar.isoWeek,
  day: calendar.dayOfMonth,
  doy: calendar.dayOfYear,
  dow: calendar.weekday,
  isodow: calendar.isoWeekday,
  isoyear: calendar.isoYear,
};

/** The nanoseconds in each part of a clock. Those below a second count from the whole minute. */
const CLOCK_PARTS: Readonly<Record<string, number>> = {
  hour: 3600e9,
  minute: 60e9,
  second: 1e9,
  millisecond: 1e6,
  microsecond: 1e3,
  nanosecond: 1,
};

const DURATION_PARTS: Readonly<Record<string, number>> = {
  week: 7 * 86_400e9,
  day: 86_400e9,
  ...CLOCK_PARTS,
};

const INTERVAL_PARTS: Readonly<Record<string, (interval: Interval) => Exact>> = {
  year: ([months]) => quotient(months, 12),
  month: ([months]) => remainder(months, 12),
  week: ([, days]) => quotient(days, 7),
  day: ([, days]) => days,
  hour: ([, , nanos]) => quotient(nanos, 3600e9),
  minute: ([, , nanos]) => remainder(quotient(nanos, 60e9), 60),
  epoch: ([months, days, nanos]) => (months * 30 + days) * SECONDS_PER_DAY + Number(nanos) / 1e9,
};

const OTHER_SPELLINGS = new Map(
  Object.entries({
    year: "years yr yrs y",
    quarter: "qtr",
    month: "months mon mons",
    week: "weeks w",
    day: "days d",
    hour: "hours hr hrs h",
    minute: "minutes min mins m",
    second: "seconds sec secs s",
    millisecond: "milliseconds msecond mseconds msec msecs ms",
    microsecond: "microseconds usecond useconds usec usecs us",
    nanosecond: "nanoseconds",
  }).flatMap(([part, spellings]) => spellings.split(" ").map((each) => [each, part] as const)),
);

export function partNamed(constant: Value | undefined): string {
  const name = constantText("date_part", "part", constant)
    .replace(/^['"](.*)['"]$/, "$1")
    .toLowerCase();
  const all = [...Object.keys({ ...CALENDAR_PARTS, ...CLOCK_PARTS }), "epoch"];
  return constantChoice("date_part", "part", OTHER_SPELLINGS.get(name) ?? name, all);
}

function hasPart({ kind }: t.DataType, part: string): boolean {
  if (kind === "date" || kind === "timestamp" || part === "epoch" || part in CLOCK_PARTS)
    return true;
  return kind !== "time" && part in (kind === "interval" ? INTERVAL_PARTS : DURATION_PARTS);
}

const SOURCE = temporal(
  "a date, a time, a timestamp, an interval or a duration",
  ["date", "time", "timestamp", "interval", "duration"],
  ["utf8"],
);

export const datePart: ScalarFunction = {
  kind: "scalar",
  name: "date_part",
  aliases: ["datepart"],
  strict: true,
  signature(args) {
    const types = matchParameters("date_part", args, { required: [TEXT, SOURCE] });
    const part = partNamed(args[0].constant);
    if (!hasPart(types[1], part)) {
      throw new PlanError(`date_part cannot take the ${part} of ${typeName(types[1])}.`);
    }
    const returns = part === "epoch" ? t.FLOAT64 : part === "nanosecond" ? t.INT64 : t.INT32;
    return { args: types, returns };
  },
  kernel(call) {
    const [{ constant }, { type }] = call.args;
    const part = partNamed(constant);
    if (type.kind === "interval") return ofIntervals(call, part);
    if (type.kind === "duration" && part !== "epoch") return ofDurations(call, type, part);
    const compute = part === "epoch" ? epochSeconds : partOfMoments(part);
    return ([, column]) => numberColumn(call.returns, compute(column), column.valid);
  },
};

function partOfMoments(part: string): (column: Column) => Float64Array {
  if (part in CLOCK_PARTS) return (column) => clockPart(column, CLOCK_PARTS[part]);
  const ofDays = byDay(CALENDAR_PARTS[part]);
  return (column) => ofDays(localDays(column));
}

function localDays(column: Column): Float64Array {
  const inDays = (column.type as MomentType).unit === "day";
  if (inDays && column.layout === "number" && column.valid === null) return column.values;
  return daysOf(toLocalMoments(column).seconds);
}

function clockPart(column: Column, size: number): Float64Array {
  const { seconds, nanos } = toLocalMoments(column);
  const period = size === CLOCK_PARTS.hour ? SECONDS_PER_DAY : size > 1e9 ? 3600 : 60;
  for (let i = 0; i < seconds.length; i++) {
    seconds[i] = Math.floor((calendar.modulo(seconds[i], period) * 1e9 + nanos[i]) / size);
  }
  return seconds;
}

function epochSeconds(column: Column): Float64Array {
  const { unit } = column.type as MomentType;
  const ticks = column.layout === "big" ? nearestDoubles(column) : (column as NumberColumn).values;
  const [scale, divisor] = unit === "day" ? [SECONDS_PER_DAY, 1] : [1, t.TICKS_PER_SECOND[unit]];
  const seconds = new Float64Array(ticks.length);
  for (let i = 0; i < seconds.length; i++) seconds[i] = (ticks[i] * scale) / divisor;
  return seconds;
}

function ofIntervals(call: Call, part: string): Kernel {
  const compute =
    INTERVAL_PARTS[part] ??
    (([, , nanos]: Interval) => quotient(remainder(nanos, 60e9), CLOCK_PARTS[part]));
  return rowwise(call, (_: string, interval: Interval) => compute(interval));
}

/** A duration gives its whole length in the part's unit, or null if that does not fit. */
function ofDurations(call: Call, { unit }: t.DurationType, part: string): Kernel {
  const fits = rangeTest(call.returns);
  const tick = 1e9 / t.TICKS_PER_SECOND[unit];
  return rowwise(call, (_: string, ticks: Exact) => {
    const count = quotient(times(ticks, tick), DURATION_PARTS[part]);
    return fits(count) ? count : null;
  });
}

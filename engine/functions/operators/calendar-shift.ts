import { civilFromDays, daysFromCivil } from "../../../values/calendar.js";
import type { DateType, TimestampType } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { floorQuotient, plus, quotient, times } from "../../cast/exact.js";
import { daysInMonth, resolveWallClock, toWallClock } from "../../cast/local-time.js";
import type { Interval } from "../../cast/parse-interval.js";
import { ticksPerDay } from "../../cast/temporal.js";

export const NANOSECONDS_PER_DAY = 86_400e9;

/**
 * Adds an interval to a date or a timestamp; the caller checks the range. Months come first, and
 * stop at the end of a shorter month. Months and days move the wall clock of a timestamp's zone,
 * and the rest is elapsed time.
 */
export function addInterval(
  value: Exact,
  type: DateType | TimestampType,
  [months, days, nanoseconds]: Interval,
): Exact {
  let moved = value;
  if (months !== 0 || days !== 0) {
    const day = ticksPerDay(type);
    const local = type.kind === "timestamp" ? toWallClock(value, type) : value;
    const date = Number(floorQuotient(local, day));
    moved = plus(local, times(addMonths(date, months) + days - date, day));
    if (type.kind === "timestamp") moved = resolveWallClock(moved, type);
  }
  return nanoseconds === 0 ? moved : plus(moved, elapsedTicks(type, nanoseconds));
}

/** A date moves by whole days only. */
export function elapsedTicks(type: DateType | TimestampType, nanoseconds: Exact): Exact {
  const day = ticksPerDay(type);
  if (type.kind === "date") return times(quotient(nanoseconds, NANOSECONDS_PER_DAY), day);
  return floorQuotient(nanoseconds, NANOSECONDS_PER_DAY / day);
}

export function negateInterval([months, days, nanoseconds]: Interval): Interval {
  return [0 - months, 0 - days, times(nanoseconds, -1)];
}

function addMonths(days: number, months: number): number {
  if (months === 0) return days;
  const start = civilFromDays(days);
  const index = start.year * 12 + start.month - 1 + months;
  const year = Math.floor(index / 12);
  const month = index - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(start.day, daysInMonth(year, month)));
}

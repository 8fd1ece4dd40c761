import { daysFromCivil } from "../../../values/calendar.js";
import { timestampType } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { plus, times } from "../../cast/exact.js";
import { fromWallClock, isTimeZone, SECONDS_PER_DAY } from "../../cast/local-time.js";
import { isoWeekday, modulo, weekday } from "./calendar-fields.js";
import { DATE_FIELDS, type DateField, TIME_FIELDS, type TimeField } from "./format-items.js";
import type { Fields } from "./scan-format.js";

// Each resolver finds a value from the fields that suffice, and then checks every field against it.
// So February 30, hour 25 and a wrong weekday all give undefined.

/** Nanoseconds since the epoch. Fields that name no zone or offset are a wall clock in `zone`. */
export function resolveInstant(fields: Fields, zone: string | null): Exact | undefined {
  const nanos = fields.nanos ?? 0;
  if (fields.epoch !== undefined) {
    return Number.isSafeInteger(fields.epoch) ? plus(times(fields.epoch, 1e9), nanos) : undefined;
  }
  const day = resolveDay(fields);
  if (day === undefined || (fields.zone && !isTimeZone(fields.zone))) return undefined;
  const hasTime = hourOf(fields) !== undefined && fields.minute !== undefined;
  // As in DataFusion, half a time is no time, and an offset counts only beside one.
  const second = hasTime ? resolveSecond(fields) : 0;
  if (second === undefined) return undefined;
  const local = day * SECONDS_PER_DAY + second;
  const seconds =
    hasTime && fields.offset !== undefined
      ? local - fields.offset
      : fromWallClock(local, timestampType("s", (hasTime && fields.zone) || zone));
  return seconds === undefined ? undefined : plus(times(seconds, 1e9), hasTime ? nanos : 0);
}

/** Seconds since midnight. A leap second is the first of the next minute. */
export function resolveSecond(fields: Fields): number | undefined {
  const [hour, { minute, second = 0 }] = [hourOf(fields), fields];
  if (hour === undefined || minute === undefined || hour > 23 || second > 60) return undefined;
  const start = hour * 3600 + minute * 60;
  const agrees = (field: TimeField): boolean =>
    field === "second" ||
    fields[field] === undefined ||
    TIME_FIELDS[field](start) === fields[field];
  return TIME_NAMES.every(agrees) ? start + second : undefined;
}

const TIME_NAMES = Object.keys(TIME_FIELDS) as TimeField[];
const DATE_NAMES = Object.keys(DATE_FIELDS) as DateField[];

function hourOf({ hour, hour12, afternoon }: Fields): number | undefined {
  if (hour12 === undefined || afternoon === undefined) return hour;
  return (hour12 % 12) + afternoon * 12;
}

function resolveDay(fields: Fields): number | undefined {
  const day = candidateDay(fields);
  if (day === undefined || !(Math.abs(day) < 2 ** 31)) return undefined;
  const agrees = (field: DateField): boolean =>
    fields[field] === undefined || DATE_FIELDS[field](day) === fields[field];
  return DATE_NAMES.every(agrees) ? day : undefined;
}

function candidateDay(fields: Fields): number | undefined {
  const { month, day, dayOfYear, sundayWeek, mondayWeek, isoWeek } = fields;
  const year = fields.year ?? fullYear(fields.shortYear, fields.century);
  const isoYear = fields.isoYear ?? fullYear(fields.shortIsoYear);
  const fromSunday = fields.weekday ?? fields.isoWeekday;
  if (year !== undefined) {
    if (month !== undefined && day !== undefined) return daysFromCivil(year, month, day);
    const first = daysFromCivil(year, 1, 1);
    if (dayOfYear !== undefined) return first + dayOfYear - 1;
    const week = sundayWeek ?? mondayWeek;
    if (week !== undefined && fromSunday !== undefined) {
      // Week 1 starts on the year's first Sunday, or its first Monday.
      const start = sundayWeek === undefined ? 1 : 0;
      const weekOne = first + modulo(start - weekday(first), 7);
      return weekOne + (week - 1) * 7 + modulo(fromSunday - start, 7);
    }
  }
  if (isoYear === undefined || isoWeek === undefined || fromSunday === undefined) return undefined;
  // January 4 is always in ISO week 1.
  const fourth = daysFromCivil(isoYear, 1, 4);
  return fourth + 1 - isoWeekday(fourth) + (isoWeek - 1) * 7 + modulo(fromSunday - 1, 7);
}

/** Two digits alone are a year from 1970 to 2069. */
function fullYear(short: number | undefined, century?: number): number | undefined {
  return short === undefined ? undefined : (century ?? (short < 70 ? 20 : 19)) * 100 + short;
}

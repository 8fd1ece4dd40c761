import * as definitions from "../../functions/datetime/index.js";
import type { Operand } from "../expr.js";
import { scalar } from "./builder.js";

/** When the query started, the same for every row, in the session's time zone if it has one. */
export const now = scalar<[]>(definitions.now);

/** Another name for `now`. */
export const currentTimestamp = now;

/** The date when the query started, in the session's time zone or else in UTC. */
export const currentDate = scalar<[]>(definitions.currentDate);

/** Another name for `currentDate`. */
export const today = currentDate;

/** The time of day when the query started, in the session's time zone or else in UTC. */
export const currentTime = scalar<[]>(definitions.currentTime);

/**
 * One part of a date, time, timestamp, interval or duration, on the clock of the value's own zone:
 * "year", "quarter", "month", "week" (ISO), "day", "hour", "minute", "second", "doy", "dow"
 * (Sunday is 0), "isodow" (Monday is 1), "isoyear", or "epoch" (seconds since 1970, as a float).
 * "millisecond", "microsecond" and "nanosecond" include the seconds.
 */
export const datePart = scalar<[part: Operand, value: Operand]>(definitions.datePart);

/** Another name for `datePart`. */
export const datepart = datePart;

/** Another name for `datePart`. */
export const extract = datePart;

/**
 * The start of the "year", "quarter", "month", "week" (a Monday), "day", "hour", "minute",
 * "second", "millisecond" or "microsecond", in the value's own zone. A date gives a timestamp.
 */
export const dateTrunc = scalar<[unit: Operand, value: Operand]>(definitions.dateTrunc);

/** Another name for `dateTrunc`. */
export const datetrunc = dateTrunc;

/**
 * The start of the bin that a timestamp or time falls in. Bins are `stride` long, as in
 * "15 minutes", and one starts at `origin`, by default 1970-01-01. They are laid out in UTC.
 */
export const dateBin = scalar<[stride: Operand, source: Operand, origin?: Operand]>(
  definitions.dateBin,
);

/** The date with these parts. One that does not exist is an error. */
export const makeDate = scalar<[year: Operand, month: Operand, day: Operand]>(definitions.makeDate);

/** The time of day with these parts, to the second. */
export const makeTime = scalar<[hour: Operand, minute: Operand, second: Operand]>(
  definitions.makeTime,
);

/** The timestamp that is a whole number of seconds after 1970 began in UTC, shown in `timeZone`. */
export const fromUnixtime = scalar<[seconds: Operand, timeZone?: Operand]>(
  definitions.fromUnixtime,
);

/** What the clocks of a timestamp's zone show, as a timestamp with no zone. */
export const toLocalTime = scalar<[timestamp: Operand]>(definitions.toLocalTime);

/**
 * Writes a date, time or timestamp in a strftime format such as "%d %b %Y, %H:%M", with English
 * names. For a duration, the format is "pretty" or "iso8601".
 */
export const toChar = scalar<[value: Operand, format: Operand]>(definitions.toChar);

/** Another name for `toChar`. */
export const dateFormat = toChar;

type Source = [value: Operand, ...formats: Operand[]];

/**
 * A timestamp in nanoseconds, from seconds since 1970 or from text. Text is ISO 8601, or has the
 * first of the strftime `formats` that fits it; a format's time needs both hour and minute.
 * Text that names no zone is in the session's.
 */
export const toTimestamp = scalar<Source>(definitions.toTimestamp);

/** Like `toTimestamp`, in whole seconds. */
export const toTimestampSeconds = scalar<Source>(definitions.toTimestampSeconds);

/** Like `toTimestamp`, but the result, and a number given to it, count milliseconds. */
export const toTimestampMillis = scalar<Source>(definitions.toTimestampMillis);

/** Like `toTimestamp`, but the result, and a number given to it, count microseconds. */
export const toTimestampMicros = scalar<Source>(definitions.toTimestampMicros);

/** Like `toTimestamp`, but a number given to it counts nanoseconds. */
export const toTimestampNanos = scalar<Source>(definitions.toTimestampNanos);

/** The whole seconds since 1970 of a date, a timestamp, or text as `toTimestamp` reads it. */
export const toUnixtime = scalar<Source>(definitions.toUnixtime);

/** A date, from days since 1970, a timestamp, or text in ISO 8601 or one of the strftime `formats`. */
export const toDate = scalar<Source>(definitions.toDate);

/** A time of day, from a timestamp, or from text such as "13:05" or in one of the `formats`. */
export const toTime = scalar<Source>(definitions.toTime);

import { daysFromCivil } from "../../values/calendar.js";
import { TICKS_PER_SECOND, timestampType, type TimeUnit } from "../types/data-type.js";
import type { Exact } from "../types/value.js";
import { plus, times } from "./exact.js";
import { daysInMonth, fromWallClock, isTimeZone, SECONDS_PER_DAY } from "./local-time.js";

// Each parser gives undefined for text that it cannot read. Digits finer than the unit are dropped.

const DATE = /^(\d{4}|[+-]\d{4,6})-(\d\d?)-(\d\d?)$/;
const COMPACT_DATE = /^(\d{4})(\d\d)(\d\d)$/;
const TIME = /^(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(?: ([ap])m)?$/i;
const TIMESTAMP =
  /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d)(?::(\d\d):(\d\d)(?:\.(\d+))?|(\d\d)(\d\d))(.*))?$/;

/** Days since 1970-01-01, from `2024-02-29`, `2024-2-9`, `20240229` or a timestamp's day in UTC. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text) ?? COMPACT_DATE.exec(text);
  if (match) return calendarDay(Number(match[1]), Number(match[2]), Number(match[3]));
  const seconds = parseTimestamp(text, "s", null);
  return seconds === undefined ? undefined : Math.floor(Number(seconds) / SECONDS_PER_DAY);
}

/** Ticks since midnight, from `13:05`, `13:05:09.25` or `1:05 PM`. */
export function parseTime(text: string, unit: TimeUnit): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, hourText, minute, second = "0", fraction, half] = match;
  let hour = Number(hourText);
  if (half) {
    if (hour < 1 || hour > 12) return undefined;
    hour = (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  }
  const seconds = clockSeconds(hour, Number(minute), Number(second));
  if (seconds === undefined || seconds >= SECONDS_PER_DAY) return undefined;
  return seconds * TICKS_PER_SECOND[unit] + fractionTicks(fraction, unit);
}

/**
 * Ticks since the epoch, from RFC 3339 text; the time, or only its offset, may be left out, and
 * the offset may be a zone's name. Text that names no zone is a wall-clock time in `zone`, or in
 * UTC. The caller checks that the result fits 64 bits.
 */
export function parseTimestamp(
  text: string,
  unit: TimeUnit,
  zone: string | null,
): Exact | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const days = calendarDay(Number(match[1]), Number(match[2]), Number(match[3]));
  const [minute, second] = [match[5] ?? match[8] ?? 0, match[6] ?? match[9] ?? 0];
  const clock = clockSeconds(Number(match[4] ?? 0), Number(minute), Number(second));
  if (days === undefined || clock === undefined) return undefined;

  const suffix = match[10] === "z" ? "Z" : match[10];
  const timezone = suffix ? suffix.trimStart() : zone;
  if (suffix && !isTimeZone(suffix.trimStart())) return undefined;
  // A leap second belongs to the second before it, and so to that day. Finer units run past its end.
  const leap = Number(second) === 60 ? 1 : 0;
  const local = days * SECONDS_PER_DAY + clock - leap;
  const seconds = timezone === null ? local : fromWallClock(local, timestampType("s", timezone));
  if (seconds === undefined) return undefined;
  const whole = unit === "s" ? seconds : plus(seconds, leap);
  return plus(times(whole, TICKS_PER_SECOND[unit]), fractionTicks(match[7], unit));
}

function calendarDay(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1) return undefined;
  return day <= 28 || day <= daysInMonth(year, month) ? daysFromCivil(year, month, day) : undefined;
}

/** A leap second counts as the first second of the next minute. */
function clockSeconds(hour: number, minute: number, second: number): number | undefined {
  return hour < 24 && minute < 60 && second <= 60 ? hour * 3600 + minute * 60 + second : undefined;
}

const FRACTION_DIGITS = { s: 0, ms: 3, us: 6, ns: 9 };

function fractionTicks(digits: string | undefined, unit: TimeUnit): number {
  const count = FRACTION_DIGITS[unit];
  return digits === undefined ? 0 : Number(digits.slice(0, count).padEnd(count, "0"));
}

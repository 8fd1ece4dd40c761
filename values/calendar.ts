// The proleptic Gregorian calendar, beyond the range of Date. Years here start in March, which puts
// the leap day last and makes the lengths of the months a straight line: 153 days in every five.

/** A calendar day. Months and days count from 1; the year before 1 is 0. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** From 0000-03-01 to 1970-01-01. */
const epochShift = 719_468;

function daysBeforeYear(year: number): number {
  return year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

function daysBeforeMonth(monthsSinceMarch: number): number {
  return Math.floor((153 * monthsSinceMarch + 2) / 5);
}

/** The date that is `days` after 1970-01-01. */
export function civilFromDays(days: number): CivilDate {
  const shifted = days + epochShift;
  let year = Math.floor((shifted + 2) / 365.2425);
  if (daysBeforeYear(year) > shifted) year--;
  const dayOfYear = shifted - daysBeforeYear(year);
  const months = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - daysBeforeMonth(months) + 1;
  return months < 10
    ? { year, month: months + 3, day }
    : { year: year + 1, month: months - 9, day };
}

/** Days from 1970-01-01 to the date. The month is 1 to 12; a day past its end runs into the next. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const start = daysBeforeYear(month > 2 ? year : year - 1);
  return start + daysBeforeMonth(month > 2 ? month - 3 : month + 9) + day - 1 - epochShift;
}

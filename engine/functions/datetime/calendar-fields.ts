import { civilFromDays, daysFromCivil } from "../../../values/calendar.js";

// What the calendar says of a day, which is counted from 1970-01-01, a Thursday.

export function modulo(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

export const year = (day: number): number => civilFromDays(day).year;
export const month = (day: number): number => civilFromDays(day).month;
export const quarter = (day: number): number => Math.ceil(month(day) / 3);
export const dayOfMonth = (day: number): number => civilFromDays(day).day;
export const dayOfYear = (day: number): number => day - daysFromCivil(year(day), 1, 1) + 1;

/** Sunday is 0. */
export const weekday = (day: number): number => modulo(day + 4, 7);

/** Monday is 1, and Sunday 7. */
export const isoWeekday = (day: number): number => modulo(day + 3, 7) + 1;

/** An ISO week belongs to the year that its Thursday is in. */
const thursday = (day: number): number => day + 4 - isoWeekday(day);
export const isoYear = (day: number): number => year(thursday(day));
export const isoWeek = (day: number): number => Math.ceil(dayOfYear(thursday(day)) / 7);

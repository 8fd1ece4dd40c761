import { DATE32, type DataType, timestampType } from "../../types/data-type.js";

// A spreadsheet holds a date as a count of days, whose fraction is the time.

export type DateSystem = 1900 | 1904;

/** The numbers that a column has had. */
export interface NumberRange {
  least: number;
  greatest: number;
  /** Whether any, as a count of days, is not a whole number of seconds. */
  hasSubseconds: boolean;
}

const DAY_MS = 86_400_000;
const SERIAL_OF_1970 = { 1900: 25_569, 1904: 24_107 };
const SERIAL_OF_10000 = 2_958_466;
const DATE_WORDS =
  /date|datum|fecha|birth|日|(^|[^a-z])(day|dt|dob|time|timestamp|ts|at|on|when|month|period|start|end|from|until|due|born|created|updated|modified|hired|joined)($|[^a-z])/;
const AMOUNT_WORDS =
  /salary|pay|wage|income|price|cost|amount|total|sales|revenue|value|count|zip|post|code|(^|[^a-z])(id|ms|s|n)($|[^a-z])/;

/** Takes in values, whose least and greatest are given. NaN is passed over. */
export function widenRange(
  range: NumberRange,
  values: ArrayLike<number>,
  least: number,
  greatest: number,
): void {
  if (least < range.least) range.least = least;
  if (greatest > range.greatest) range.greatest = greatest;
  for (let k = 0; k < values.length && !range.hasSubseconds; k++)
    range.hasSubseconds =
      values[k] > Math.floor(values[k]) && Math.round(values[k] * DAY_MS) % 1000 !== 0;
}

/** Whether numbers are likely dates: 1927 to 2064 under a date's name, or else all from 2010 to 2030. */
export function looksLikeSerials(name: string, range: NumberRange, count: number): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  if (AMOUNT_WORDS.test(words) && !/date/.test(words)) return false;
  if (DATE_WORDS.test(words)) return range.least >= 10_000 && range.greatest < 60_000;
  return count >= 3 && range.least >= 40_179 && range.greatest < 47_849;
}

export function serialType(isWhole: boolean, { hasSubseconds }: NumberRange): DataType {
  return isWhole ? DATE32 : timestampType(hasSubseconds ? "ms" : "s");
}

/** The wall-clock time that a serial stands for, in milliseconds from 1970. */
export function serialMilliseconds(serial: number, system: DateSystem): number | undefined {
  if (!(serial >= (system === 1900 ? 1 : 0) && serial < SERIAL_OF_10000)) return undefined;
  // The 1900 system counts a 29 February 1900, which never was.
  if (system === 1900 && Math.floor(serial) === 60) return undefined;
  const days = serial - SERIAL_OF_1970[system] + (system === 1900 && serial < 60 ? 1 : 0);
  return Math.round(days * DAY_MS);
}

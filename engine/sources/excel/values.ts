import { type DateSystem, serialMilliseconds } from "../csv/serial-dates.js";
import { type Cells, Kind } from "./cells.js";

export const DAY_MS = 86_400_000;

/** What gives a cell's number its meaning. */
export interface Meanings {
  readonly strings: readonly string[];
  readonly dateSystem: DateSystem;
}

/** A date or a time in ISO 8601, as the count of days that a cell would hold; NaN if it is neither. */
export function daysOfIsoText(text: string, system: DateSystem): [Kind, number] {
  const [, date, time] =
    /^(\d{4}-\d\d-\d\d)?[T ]?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?Z?$/.exec(text) ?? [];
  const day = date ?? "1970-01-01";
  const ms = date || time ? Date.parse(`${day}T${time ?? "00:00"}Z`) : NaN;
  // The parser takes 30 February for a day in March.
  if (Number.isNaN(ms) || !new Date(ms).toISOString().startsWith(day)) return [Kind.number, NaN];
  if (!date) return [Kind.time, ms / DAY_MS];
  const days = (ms - (serialMilliseconds(61, system) as number)) / DAY_MS + 61;
  return [time ? Kind.timestamp : Kind.date, days < 61 && system === 1900 ? days - 1 : days];
}

/** A cell as text; dates and times in ISO 8601. */
export function cellText(cells: Cells | undefined, index: number, meanings: Meanings): string {
  const [kind, value] = [cells?.kinds[index] ?? Kind.empty, cells?.values[index] ?? 0];
  if (kind === Kind.empty) return "";
  if (kind === Kind.text || kind === Kind.error) return meanings.strings[value];
  if (kind === Kind.boolean) return String(value === 1);
  const isClock = kind === Kind.time && value >= 0 && value < 1;
  const isDate = kind !== Kind.number && kind !== Kind.duration && !isClock;
  const ms = isClock
    ? Math.round(value * DAY_MS)
    : isDate
      ? serialMilliseconds(value, meanings.dateSystem)
      : undefined;
  if (ms === undefined) return String(value);
  const text = new Date(ms).toISOString().replace(/(\.000)?Z$/, "");
  return isClock ? text.slice(11) : text.replace(/T00:00:00$/, "");
}

import { civilFromDays } from "./calendar.js";
import { formatDecimal } from "./decimal.js";
import { zoneOffsetSeconds } from "./time-zone.js";

/** What one step of a time, timestamp or duration measures. */
export type TimeUnitName = "s" | "ms" | "us" | "ns";

const fractionDigits = { s: 0, ms: 3, us: 6, ns: 9 } as const;
const perSecond = { s: 1n, ms: 1_000n, us: 1_000_000n, ns: 1_000_000_000n } as const;
const secondsPerDay = 86_400;

/** `2024-02-29`. A year outside 0 to 9999 carries its sign. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${pad(Math.abs(year), 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

/** `13:05:09.250`, with 0, 3, 6 or 9 decimals: the fewest that lose nothing. */
export function formatTime(value: number | bigint, unit: TimeUnitName): string {
  const ticks = BigInt(value);
  if (ticks < 0n) return `-${formatTime(-ticks, unit)}`;
  return clock(Number(ticks / perSecond[unit])) + fraction(ticks % perSecond[unit], unit);
}

/** `2024-02-29T13:05:09.250`; with a time zone, the local time there and its offset or `Z`. */
export function formatTimestamp(
  value: number | bigint,
  unit: TimeUnitName,
  timezone: string | null,
): string {
  const [seconds, rest] = floorDivide(BigInt(value), perSecond[unit]);
  const offset = timezone ? zoneOffsetSeconds(timezone, Number(seconds)) : 0;
  const [days, time] = floorDivide(seconds + BigInt(offset), BigInt(secondsPerDay));
  const local = `${formatDate(Number(days))}T${clock(Number(time))}${fraction(rest, unit)}`;
  return timezone ? local + formatOffset(offset) : local;
}

/** `1 days 2 hours 0 mins 3.500 secs`, with as many decimals as the unit has. */
export function formatDuration(value: number | bigint, unit: TimeUnitName): string {
  const { hours, minutes, seconds } = splitClock(BigInt(value), unit);
  const secs = formatDecimal(seconds, fractionDigits[unit]);
  return `${hours / 24n} days ${hours % 24n} hours ${minutes} mins ${secs} secs`;
}

/** `14 mons 3 days 1.500000000 secs`, without the parts that are zero. */
export function formatInterval(months: number, days: number, nanos: number | bigint): string {
  return intervalParts(months, days, BigInt(nanos), "ns");
}

/** Arrow's day-time interval, which counts milliseconds. */
export function formatDayTimeInterval(days: number, milliseconds: number): string {
  return intervalParts(0, days, BigInt(milliseconds), "ms");
}

/** Arrow's year-month interval: `1 years 2 mons`. */
export function formatYearMonthInterval(months: number): string {
  const years = Math.floor(months / 12);
  return `${years} years ${months - years * 12} mons`;
}

function intervalParts(months: number, days: number, ticks: bigint, unit: TimeUnitName): string {
  const { hours, minutes, seconds } = splitClock(ticks, unit);
  const parts = [
    months && `${months} mons`,
    days && `${days} days`,
    hours && `${hours} hours`,
    minutes && `${minutes} mins`,
    seconds && `${formatDecimal(seconds, fractionDigits[unit])} secs`,
  ];
  return parts.filter(Boolean).join(" ") || "0 secs";
}

/** Each part has the sign of `ticks`; `seconds` is still counted in the unit. */
function splitClock(
  ticks: bigint,
  unit: TimeUnitName,
): Record<"hours" | "minutes" | "seconds", bigint> {
  const minute = 60n * perSecond[unit];
  return { hours: ticks / minute / 60n, minutes: (ticks / minute) % 60n, seconds: ticks % minute };
}

function floorDivide(value: bigint, divisor: bigint): [quotient: bigint, rest: bigint] {
  const rest = value % divisor;
  return rest < 0n ? [value / divisor - 1n, rest + divisor] : [value / divisor, rest];
}

function clock(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  return `${pad(Math.floor(minutes / 60), 2)}:${pad(minutes % 60, 2)}:${pad(seconds % 60, 2)}`;
}

function fraction(ticks: bigint, unit: TimeUnitName): string {
  if (ticks === 0n) return "";
  return `.${pad(ticks, fractionDigits[unit]).replace(/(000)+$/, "")}`;
}

function formatOffset(seconds: number): string {
  if (seconds === 0) return "Z";
  const minutes = Math.round(Math.abs(seconds) / 60);
  return `${seconds < 0 ? "-" : "+"}${pad(Math.floor(minutes / 60), 2)}:${pad(minutes % 60, 2)}`;
}

function pad(value: number | bigint, width: number): string {
  return `${value}`.padStart(width, "0");
}

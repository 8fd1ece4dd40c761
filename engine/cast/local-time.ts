import { daysFromCivil } from "../../values/calendar.js";
import { zoneOffsetSeconds } from "../../values/time-zone.js";
import { PlanError } from "../errors.js";
import { TICKS_PER_SECOND, type TimestampType } from "../types/data-type.js";
import type { Exact } from "../types/value.js";
import { floorQuotient, minus, plus, times } from "./exact.js";

// Between instants and the wall clock of a time zone. A wall-clock time is counted like an
// instant, as if the zone were UTC.

export const SECONDS_PER_DAY = 86_400;

/** The month is 1 to 12. */
export function daysInMonth(year: number, month: number): number {
  return month === 12 ? 31 : daysFromCivil(year, month + 1, 1) - daysFromCivil(year, month, 1);
}

export function isTimeZone(zone: string): boolean {
  try {
    checkTimeZone(zone);
    return true;
  } catch {
    return false;
  }
}

/** Throws a PlanError unless the zone is an IANA name or an offset. */
export function checkTimeZone(zone: string): void {
  try {
    zoneOffsetSeconds(zone, 0);
  } catch (cause) {
    throw new PlanError((cause as Error).message, { cause });
  }
}

/** What the wall clock of the type's zone shows at an instant, in the type's unit. */
export function toWallClock(instant: Exact, { unit, timezone }: TimestampType): Exact {
  if (timezone === null) return instant;
  const ticks = TICKS_PER_SECOND[unit];
  const offset = zoneOffsetSeconds(timezone, Number(floorQuotient(instant, ticks)));
  return plus(instant, times(offset, ticks));
}

/** The instant of a wall-clock time; undefined if a change of the clocks skips or repeats it. */
export function fromWallClock(local: Exact, type: TimestampType): Exact | undefined {
  if (type.timezone === null) return local;
  const ticks = TICKS_PER_SECOND[type.unit];
  const offsets = possibleOffsets(type.timezone, Number(floorQuotient(local, ticks)));
  return offsets.length === 1 ? minus(local, times(offsets[0], ticks)) : undefined;
}

/** Like `fromWallClock`, but a repeated time is its first, and a skipped one moves past the gap. */
export function resolveWallClock(local: Exact, { unit, timezone }: TimestampType): Exact {
  if (timezone === null) return local;
  const ticks = TICKS_PER_SECOND[unit];
  const seconds = Number(floorQuotient(local, ticks));
  const [offset = zoneOffsetSeconds(timezone, seconds - SECONDS_PER_DAY)] = possibleOffsets(
    timezone,
    seconds,
  );
  return minus(local, times(offset, ticks));
}

/** The offsets at which the zone's clock shows this second, the earlier instant first. */
function possibleOffsets(zone: string, local: number): number[] {
  const before = zoneOffsetSeconds(zone, local - SECONDS_PER_DAY);
  const after = zoneOffsetSeconds(zone, local + SECONDS_PER_DAY);
  if (before === after) return [before];
  return [before, after].filter((offset) => zoneOffsetSeconds(zone, local - offset) === offset);
}

import * as t from "../types/data-type.js";
import type { DataType, TimestampType } from "../types/data-type.js";
import type { Exact } from "../types/value.js";
import { byValue, chain, type Conversion, scaleDown, scaleUp, toWhole } from "./conversion.js";
import { floorQuotient, floorRemainder, quotient, rangeTest, times } from "./exact.js";
import { fromWallClock, SECONDS_PER_DAY, toWallClock } from "./local-time.js";
import { betweenNumbers } from "./numbers.js";
import type { Interval } from "./parse-interval.js";

type Counted = t.DateType | t.TimeType | TimestampType | t.DurationType;

/** A cast with a date, time, timestamp, duration or interval on one side, and no text. */
export function temporalConversion(from: DataType, to: DataType): Conversion | undefined {
  if (from.kind === "int" && from.bits === 32 && from.signed && to.kind === "date") {
    return changeUnit(t.DATE32, to);
  }
  if (takesNumber(to, from) || givesNumber(from, to)) return betweenNumbers(from, to);
  switch (from.kind) {
    case "date":
      if (to.kind === "date") return changeUnit(from, to, floorQuotient);
      return to.kind === "timestamp" ? toTimestamp(from, to) : undefined;
    case "time":
      return to.kind === "time" ? changeUnit(from, to) : undefined;
    case "timestamp":
      return fromTimestamp(from, to);
    case "duration":
      if (to.kind === "interval") return durationToInterval(from);
      return to.kind === "duration" ? changeUnit(from, to) : undefined;
    case "interval":
      return to.kind === "duration" ? intervalToDuration(to) : undefined;
    default:
      return undefined;
  }
}

/** Whether a number of this type can be read as a count of the temporal type's ticks. */
function takesNumber(temporal: DataType, number: DataType): boolean {
  if (temporal.kind === "timestamp" || temporal.kind === "duration") return t.isNumeric(number);
  if (number.kind !== "int" || !number.signed) return false;
  if (temporal.kind === "date") return number.bits >= 32;
  return temporal.kind === "time" && number.bits === (ticksPerDay(temporal) > 2 ** 31 ? 64 : 32);
}

function givesNumber(temporal: DataType, number: DataType): boolean {
  const toInt64 = number.kind === "int" && number.signed && number.bits === 64;
  return takesNumber(temporal, number) || (temporal.kind === "time" && toInt64);
}

export function ticksPerDay({ unit }: Counted): number {
  return unit === "day" ? 1 : SECONDS_PER_DAY * t.TICKS_PER_SECOND[unit];
}

function changeUnit(from: Counted, to: Counted, divide = quotient): Conversion {
  const [source, target] = [ticksPerDay(from), ticksPerDay(to)];
  if (source === target) return betweenNumbers(from, to);
  return source < target ? scaleUp(to, target / source) : scaleDown(to, source / target, divide);
}

/** A value without a zone is a wall-clock time in the zone that it is cast to. */
function toTimestamp(from: t.DateType | TimestampType, to: TimestampType): Conversion {
  const rescale = changeUnit(from, to);
  if (to.timezone === null || (from.kind === "timestamp" && from.timezone !== null)) return rescale;
  return chain(
    rescale,
    toWhole(to, (local: Exact) => fromWallClock(local, to)),
  );
}

function fromTimestamp(from: TimestampType, to: DataType): Conversion | undefined {
  const day = ticksPerDay(from);
  switch (to.kind) {
    case "timestamp":
      return toTimestamp(from, to);
    case "date":
      if (to.unit === "ms") return changeUnit(from, to);
      if (from.timezone === null) return changeUnit(from, to, floorQuotient);
      return toWhole(to, (instant: Exact) => floorQuotient(toWallClock(instant, from), day));
    case "time": {
      const clock = t.timeType(from.unit);
      return chain(
        toWhole(clock, (instant: Exact) => floorRemainder(toWallClock(instant, from), day)),
        changeUnit(clock, to),
      );
    }
    default:
      return undefined;
  }
}

function durationToInterval({ unit }: t.DurationType): Conversion {
  const fits = rangeTest(t.INT64);
  return byValue(t.INTERVAL, (ticks: Exact) => {
    const nanoseconds = times(ticks, 1e9 / t.TICKS_PER_SECOND[unit]);
    return fits(nanoseconds) ? [0, 0, nanoseconds] : undefined;
  });
}

/** Months and days have no fixed length, so an interval that has them does not convert. */
function intervalToDuration(to: t.DurationType): Conversion {
  const tick = 1e9 / t.TICKS_PER_SECOND[to.unit];
  return byValue(to, ([months, days, nanoseconds]: Interval) =>
    months === 0 && days === 0 ? quotient(nanoseconds, tick) : undefined,
  );
}

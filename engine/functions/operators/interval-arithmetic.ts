import { floorQuotient, floorRemainder, plus, rangeTest, times } from "../../cast/exact.js";
import { showValue } from "../../cast/format-value.js";
import { castColumn } from "../../cast/index.js";
import type { Interval } from "../../cast/parse-interval.js";
import { ticksPerDay } from "../../cast/temporal.js";
import {
  type Column,
  numberColumn,
  structColumn,
  type StructColumn,
} from "../../columns/column.js";
import { rowwise } from "../../columns/rowwise.js";
import { bothValid, withNulls } from "../../columns/validity.js";
import { constantColumn } from "../../columns/values.js";
import * as t from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { byDay } from "../datetime/moments.js";
import type { Argument, Kernel } from "../definition.js";
import {
  addInterval,
  elapsedTicks,
  NANOSECONDS_PER_DAY,
  negateInterval,
} from "./calendar-shift.js";
import { ADDITION, type Operation } from "./operations.js";
import { overflow, wholeKernel } from "./whole-kernel.js";

/** Adds or subtracts part by part. An operand that is a time of day counts from midnight. */
export function intervalKernel(operation: Operation): Kernel {
  const kernels = t.fieldsOf(t.INTERVAL).map(({ type }) => wholeKernel(operation, type));
  return (args, length) => {
    const valid = bothValid(args[0].valid, args[1].valid);
    const [a, b] = args.map(intervalParts);
    const parts = kernels.map((kernel, k) => kernel([withNulls(a[k], valid), b[k]], length));
    return structColumn(t.INTERVAL, length, parts, valid);
  };
}

function intervalParts(column: Column): readonly Column[] {
  if (column.type.kind === "interval") return (column as StructColumn).fields;
  const zero = constantColumn(t.INT32, 0, column.length);
  return [zero, zero, castColumn(castColumn(column, t.timeType("ns")), t.INT64)];
}

/** A date, time or timestamp, plus or minus an interval. */
export function shiftKernel(
  operation: Operation,
  type: t.DateType | t.TimeType | t.TimestampType,
  interval: Argument,
): Kernel {
  const signed = operation === ADDITION ? (step: Interval) => step : negateInterval;
  const call = { args: [{ type, constant: undefined }, interval], returns: type };
  if (type.kind === "time") {
    return rowwise(call, (time: Exact, step: Interval) => aroundClock(time, type, signed(step)));
  }
  const step = interval.constant as Interval | null | undefined;
  const fixed = step && fixedLength(type, signed(step));
  if (typeof fixed === "number") return fixedShift(type, fixed);

  const fits = rangeTest(type);
  const general = rowwise(call, (value: Exact, step: Interval) => {
    const result = addInterval(value, type, signed(step));
    if (fits(result)) return result;
    const shown = `${showValue(type, value)} ${operation.symbol} ${showValue(t.INTERVAL, step)}`;
    throw overflow(shown, type);
  });
  if (!step || type.unit !== "day") return general;
  // A column has few different days, so each is shifted once.
  const shift = byDay((day) =>
    Number.isSafeInteger(day) ? Number(addInterval(day, type, signed(step))) : Infinity,
  );
  return (args, length) => {
    if (args[0].layout !== "number") return general(args, length);
    const days = shift(args[0].values);
    for (let row = 0; row < length; row++)
      if (!(Math.abs(days[row]) < 2 ** 31)) return general(args, length);
    return numberColumn(type, days, args[0].valid);
  };
}

/** The ticks that an interval adds to any value of the type, if that is always the same. */
function fixedLength(
  type: t.DateType | t.TimestampType,
  [months, days, nanoseconds]: Interval,
): Exact | undefined {
  const zoned = type.kind === "timestamp" && type.timezone !== null;
  if (months !== 0 || (zoned && days !== 0)) return undefined;
  return plus(times(days, ticksPerDay(type)), elapsedTicks(type, nanoseconds));
}

function fixedShift(type: t.DateType | t.TimestampType, ticks: number): Kernel {
  const add = wholeKernel(ADDITION, type);
  const stepType = type.unit === "day" ? t.INT64 : t.durationType(type.unit);
  let steps = constantColumn(stepType, ticks, 0);
  return ([values], length) => {
    if (steps.length !== length) steps = constantColumn(stepType, ticks, length);
    return add([values, steps], length);
  };
}

/** Months and days leave a time of day as it is. */
function aroundClock(time: Exact, type: t.TimeType, [, , nanoseconds]: Interval): Exact {
  const day = ticksPerDay(type);
  return floorRemainder(plus(time, floorQuotient(nanoseconds, NANOSECONDS_PER_DAY / day)), day);
}

import { finerUnit } from "../../types/coercion.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { ticksPerDay } from "../../cast/temporal.js";
import type { Argument } from "../definition.js";
import { NANOSECONDS_PER_DAY } from "./calendar-shift.js";
import { intervalKernel, shiftKernel } from "./interval-arithmetic.js";
import type { Arithmetic } from "./numeric-arithmetic.js";
import { ADDITION, type Operation, SUBTRACTION } from "./operations.js";
import { wholeKernel } from "./whole-kernel.js";

/** Sums and differences of dates, times, timestamps, durations and intervals. */
export function temporalArithmetic(
  operation: Operation,
  left: Argument,
  right: Argument,
): Arithmetic | undefined {
  if (operation !== ADDITION && operation !== SUBTRACTION) return undefined;
  return (
    moved(operation, left.type, right) ??
    (operation === ADDITION
      ? swapped(moved(operation, right.type, left))
      : difference(left.type, right.type)) ??
    combinedSpans(operation, left.type, right.type)
  );
}

/** A point in time, moved by a step. */
function moved(operation: Operation, point: DataType, step: Argument): Arithmetic | undefined {
  const { type } = step;
  if (point.kind !== "date" && point.kind !== "time" && point.kind !== "timestamp") {
    return undefined;
  }
  if (type.kind === "interval") {
    return { args: [point, type], returns: point, kernel: shiftKernel(operation, point, step) };
  }
  if (point.kind === "timestamp" && type.kind === "duration") {
    return inTicks(operation, [point, t.durationType(point.unit)], point);
  }
  if (point.kind === "date" && type.kind === "int") {
    return inTicks(operation, [point, type], point, [1, ticksPerDay(point)]);
  }
  if (point.kind === "date" && type.kind === "time") {
    const factors = [point, type].map((part) => NANOSECONDS_PER_DAY / ticksPerDay(part));
    return inTicks(operation, [point, type], t.timestampType("ns"), factors);
  }
  return undefined;
}

/** Dates are a number of days apart, and timestamps a duration. */
function difference(a: DataType, b: DataType): Arithmetic | undefined {
  if (a.kind === "date" && b.kind === "date") {
    return inTicks(SUBTRACTION, [t.DATE32, t.DATE32], t.INT64);
  }
  if (a.kind === "timestamp" && b.kind === "timestamp") {
    const unit = finerUnit(a.unit, b.unit);
    const common = t.timestampType(unit, a.timezone ?? b.timezone);
    return inTicks(SUBTRACTION, [common, common], t.durationType(unit));
  }
  if (![a, b].every(({ kind }) => kind === "date" || kind === "timestamp")) return undefined;
  const common = t.timestampType("ns");
  return inTicks(SUBTRACTION, [common, common], t.durationType("ns"));
}

/** Two lengths of time give a duration if both count the same unit, and otherwise an interval. */
function combinedSpans(operation: Operation, a: DataType, b: DataType): Arithmetic | undefined {
  if (a.kind === "duration" && b.kind === "duration" && a.unit === b.unit) {
    return inTicks(operation, [a, b], a);
  }
  const bothAre = (kind: DataType["kind"]): boolean =>
    [a, b].every((type) => type.kind === kind || type.kind === "interval");
  const args = bothAre("duration") ? [t.INTERVAL, t.INTERVAL] : bothAre("time") && [a, b];
  return args ? { args, returns: t.INTERVAL, kernel: intervalKernel(operation) } : undefined;
}

function inTicks(
  operation: Operation,
  args: readonly DataType[],
  returns: DataType,
  factors?: readonly number[],
): Arithmetic {
  return { args, returns, kernel: wholeKernel(operation, returns, factors) };
}

function swapped(arithmetic: Arithmetic | undefined): Arithmetic | undefined {
  if (!arithmetic) return undefined;
  const { args, returns, kernel } = arithmetic;
  return { args: args.toReversed(), returns, kernel: ([a, b], length) => kernel([b, a], length) };
}

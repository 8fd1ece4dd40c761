import { zoneOffsetSeconds } from "../../../values/time-zone.js";
import {
  bigColumn,
  type BigColumn,
  type Column,
  numberColumn,
  type NumberColumn,
  type Validity,
} from "../../columns/column.js";
import { ExecutionError } from "../../errors.js";
import {
  type DataType,
  type DateType,
  TICKS_PER_SECOND,
  type TimestampType,
  type TimeType,
} from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { nearestDoubles } from "../../cast/int64.js";
import { SECONDS_PER_DAY } from "../../cast/local-time.js";

export type MomentType = DateType | TimeType | TimestampType;

/**
 * Dates, times or timestamps of any unit, in a form that needs no bigint: whole seconds since the
 * epoch, and the nanoseconds after them. A time is on the epoch's day, and a null is at 0.
 * The arrays belong to the caller, who may change them.
 */
export interface Moments {
  readonly seconds: Float64Array;
  readonly nanos: Int32Array;
  readonly valid: Validity;
}

const WORD = 2 ** 32;
/** The calendar reaches as far as Date32 does. */
const MOST_SECONDS = 2 ** 31 * SECONDS_PER_DAY;

export function toMoments(column: Column): Moments {
  const type = column.type as MomentType;
  const { length, valid } = column;
  const moments = { seconds: new Float64Array(length), nanos: new Int32Array(length), valid };
  const { seconds, nanos } = moments;
  const ticks = type.unit === "day" ? 1 : TICKS_PER_SECOND[type.unit];
  if (column.layout === "big") splitWide(column, ticks, moments);
  else {
    const { values } = column as NumberColumn;
    const scale = type.unit === "day" ? SECONDS_PER_DAY : 1;
    for (let i = 0; i < length; i++) {
      const whole = Math.floor(values[i] / ticks);
      seconds[i] = whole * scale;
      nanos[i] = values[i] - whole * ticks;
    }
  }
  const tick = 1e9 / ticks;
  for (let i = 0; i < length; i++) {
    if (valid !== null && !valid[i]) seconds[i] = nanos[i] = 0;
    else if (Math.abs(seconds[i]) > MOST_SECONDS) throw outOfRange(type, "the calendar");
    nanos[i] *= tick;
  }
  return moments;
}

/** A double gives the seconds to within one, and the low 32 bits then give the exact rest. */
function splitWide(column: BigColumn, ticks: number, { seconds, nanos }: Moments): void {
  const { buffer, byteOffset, length } = column.values as BigInt64Array;
  const halves = new Int32Array(buffer, byteOffset, length * 2);
  const near = nearestDoubles(column);
  for (let i = 0; i < length; i++) {
    const guess = Math.floor(near[i] / ticks);
    const rest = (halves[2 * i] - Math.imul(guess, ticks)) | 0;
    const carry = Math.floor(rest / ticks);
    seconds[i] = guess + carry;
    nanos[i] = rest - carry * ticks;
  }
}

/** Drops what is finer than the type's unit. A value that does not fit is an error. */
export function fromMoments(type: TimeType | TimestampType, moments: Moments): Column {
  const { seconds, nanos, valid } = moments;
  const ticks = TICKS_PER_SECOND[type.unit];
  const tick = 1e9 / ticks;
  const near = new Float64Array(seconds.length);
  let safe = true;
  for (let i = 0; i < near.length; i++) {
    if (valid !== null && !valid[i]) continue;
    near[i] = seconds[i] * ticks + Math.floor(nanos[i] / tick);
    if (Math.abs(near[i]) > Number.MAX_SAFE_INTEGER) safe = false;
  }
  if (safe) return numberColumn(type, near, valid);

  const values = new BigInt64Array(near.length);
  const halves = new Int32Array(values.buffer);
  for (let i = 0; i < near.length; i++) {
    if (valid !== null && !valid[i]) continue;
    const low = (Math.imul(seconds[i], ticks) + Math.floor(nanos[i] / tick)) >>> 0;
    const high = Math.round((near[i] - low) / WORD);
    if ((high | 0) !== high) throw outOfRange(type, "its type");
    halves[2 * i] = low;
    halves[2 * i + 1] = high;
  }
  return bigColumn(type, values, valid);
}

function outOfRange(type: DataType, limit: string): ExecutionError {
  const hint = "unit" in type && type.unit === "ns" ? ", which is the years 1677 to 2262" : "";
  return new ExecutionError(`A ${typeName(type)} value is out of the range of ${limit}${hint}.`);
}

export function zoneOf(type: DataType): string | null {
  return type.kind === "timestamp" ? type.timezone : null;
}

/** A column as the clocks of its own time zone show it. */
export function toLocalMoments(column: Column): Moments {
  const moments = toMoments(column);
  const { seconds } = moments;
  const zone = zoneOf(column.type);
  if (zone !== null) {
    for (let i = 0; i < seconds.length; i++) seconds[i] += zoneOffsetSeconds(zone, seconds[i]);
  }
  return moments;
}

/** Any stretch of 44 years fits without a clash. */
const KEPT_DAYS = 2 ** 14;

/** Applies `compute` to day numbers. A column has few different days, so recent answers are kept. */
export function byDay(compute: (day: number) => number): (days: Float64Array) => Float64Array {
  // Pairs of a day and its answer.
  let kept: Float64Array | undefined;
  return (days) => {
    if (!kept && days.length < 256) return days.map(compute);
    const known = (kept ??= new Float64Array(2 * KEPT_DAYS).fill(Infinity));
    const results = new Float64Array(days.length);
    for (let i = 0; i < days.length; i++) {
      const slot = 2 * (days[i] & (KEPT_DAYS - 1));
      if (known[slot] !== days[i]) {
        known[slot] = days[i];
        known[slot + 1] = compute(days[i]);
      }
      results[i] = known[slot + 1];
    }
    return results;
  };
}

export function daysOf(seconds: Float64Array): Float64Array {
  const days = new Float64Array(seconds.length);
  for (let i = 0; i < days.length; i++) days[i] = Math.floor(seconds[i] / SECONDS_PER_DAY);
  return days;
}

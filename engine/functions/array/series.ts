import { type Column, numberColumn } from "../../columns/column.js";
import { fromValues } from "../../columns/values.js";
import { ExecutionError } from "../../errors.js";
import {
  type DateType,
  INTERVAL,
  type IntType,
  type TimestampType,
} from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { minus, plus, quotient, times } from "../../cast/exact.js";
import { showValue } from "../../cast/format-value.js";
import type { Interval } from "../../cast/parse-interval.js";
import { ticksPerDay } from "../../cast/temporal.js";
import { addInterval, elapsedTicks } from "../operators/calendar-shift.js";

export type SeriesType = IntType | DateType | TimestampType;

/** range stops before its bound, and generate_series at it. */
export type SeriesName = "range" | "generate_series";

/** The values from a start towards a bound, read in order and made only as they are read. */
export class Series {
  /** How many values it has in all; unknown when the steps follow the calendar. */
  readonly count: number | undefined;
  private readonly rising: boolean;
  /** The last value that may be in the series. */
  private readonly limit: Exact;
  private readonly step: Exact | Interval;

  constructor(
    private readonly name: SeriesName,
    private readonly type: SeriesType,
    private upcoming: Exact,
    stop: Exact,
    step: Exact | Interval,
  ) {
    this.step = typeof step === "object" ? (evenStep(type, step) ?? step) : step;
    const second = this.after(upcoming);
    if (second === upcoming) throw new ExecutionError(`The step of ${name} cannot be 0.`);
    this.rising = second > upcoming;
    if (name === "generate_series") this.limit = stop;
    else if (type.kind !== "date") this.limit = plus(stop, this.rising ? -1 : 1);
    else {
      // In DataFusion, a range of dates ends a whole step before its bound.
      const [months, days] = step as Interval;
      this.limit = addInterval(stop, type, [-months, -days, 0]);
    }
    if (typeof this.step === "object") this.count = undefined;
    else this.count = this.done ? 0 : Number(quotient(minus(this.limit, upcoming), this.step)) + 1;
  }

  get done(): boolean {
    return this.rising ? this.upcoming > this.limit : this.upcoming < this.limit;
  }

  /** Appends up to `most` further values. */
  readInto(values: Exact[], most: number): void {
    for (let left = most; left > 0 && !this.done; left--) {
      const value = this.upcoming;
      values.push(value);
      this.upcoming = this.after(value);
      if (this.rising ? this.upcoming > value : this.upcoming < value) continue;
      throw new ExecutionError(
        `The step of ${this.name}, ${showValue(INTERVAL, this.step)}, does not always go the same way. Give its months and days one sign.`,
      );
    }
  }

  /** Up to `most` further values. */
  read(most: number): Column {
    const { upcoming, step, limit } = this;
    if (typeof upcoming !== "number" || typeof step !== "number" || typeof limit !== "number") {
      const values: Exact[] = [];
      this.readInto(values, most);
      return fromValues(this.type, values);
    }
    const left = this.done ? 0 : Number(quotient(minus(limit, upcoming), step)) + 1;
    const values = new Float64Array(Math.min(most, left));
    for (let i = 0, value = upcoming; i < values.length; i++, value += step) values[i] = value;
    this.upcoming = plus(upcoming, times(step, values.length));
    return numberColumn(this.type, values);
  }

  private after(value: Exact): Exact {
    const { step, type } = this;
    if (typeof step !== "object") return plus(value, step);
    return addInterval(value, type as DateType | TimestampType, step);
  }
}

/** The interval in the type's unit, if it is as long wherever it starts. */
function evenStep(type: SeriesType, [months, days, nanoseconds]: Interval): Exact | undefined {
  if (type.kind === "int") return undefined;
  if (type.kind === "date" && months === 0 && days === 0) {
    throw new ExecutionError(
      "A series of dates needs a step of days or months. For a shorter one, cast them to timestamps.",
    );
  }
  const zoned = type.kind === "timestamp" && type.timezone !== null;
  if (months !== 0 || (zoned && days !== 0)) return undefined;
  return plus(times(days, ticksPerDay(type)), elapsedTicks(type, nanoseconds));
}

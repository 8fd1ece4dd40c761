import { civilFromDays } from "../../../values/calendar.js";
import { constantColumn } from "../../columns/values.js";
import { PlanError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import { sameType } from "../../types/type-name.js";
import type { Exact } from "../../types/value.js";
import { floorQuotient, floorRemainder, minus, plus, remainder, times } from "../../cast/exact.js";
import { castValue } from "../../cast/index.js";
import { SECONDS_PER_DAY } from "../../cast/local-time.js";
import type { Interval } from "../../cast/parse-interval.js";
import type { Argument, ScalarFunction } from "../definition.js";
import { addInterval, NANOSECONDS_PER_DAY } from "../operators/calendar-shift.js";
import { castTo, matchParameters } from "../signature.js";
import { modulo } from "./calendar-fields.js";
import { POINT_IN_TIME } from "./date-trunc.js";
import { fromMoments, type Moments, toMoments, zoneOf } from "./moments.js";
import { TIMESTAMP_NS } from "./parameters.js";

const STRIDE = castTo(t.INTERVAL, "an interval", ({ kind }) => ["interval", "utf8"].includes(kind));

export const dateBin: ScalarFunction = {
  kind: "scalar",
  name: "date_bin",
  strict: true,
  signature(args) {
    const parameters = { required: [STRIDE, POINT_IN_TIME], optional: [POINT_IN_TIME] };
    const [stride, source, origin] = matchParameters("date_bin", args, parameters);
    if (args[0].constant === undefined || (origin && (args[2].constant ?? null) === null)) {
      throw new PlanError("The stride and the origin of date_bin must be constants.");
    }
    const isTime = source.kind === "time";
    if (origin && args[2].type.kind !== "utf8" && isTime !== (origin.kind === "time")) {
      throw new PlanError("The origin of date_bin must be a time if, and only if, its source is.");
    }
    checkStride(args[0], isTime);
    // An origin without a zone is in UTC, whatever the zone of the source.
    const originZone = origin ? zoneOf(origin) : null;
    const zone = zoneOf(source) ?? (originZone && "+00");
    const returns = isTime || keepsUnit(args) ? source : t.timestampType("ns", zone);
    const originType = isTime ? source : t.timestampType("ns", originZone);
    return { args: [stride, returns, originType].slice(0, args.length), returns };
  },
  kernel({ args: [stride, , origin], returns }) {
    if (!stride.constant) return (_, length) => constantColumn(returns, null, length);
    const type = returns as t.TimeType | t.TimestampType;
    const { unit } = (origin?.type ?? type) as typeof type;
    const start = times((origin?.constant ?? 0) as Exact, 1e9 / t.TICKS_PER_SECOND[unit]);
    const bin = binning(stride.constant as Interval, start);
    return ([, column]) => {
      const moments = toMoments(column);
      bin(moments);
      const { seconds } = moments;
      if (type.kind === "time") seconds.set(seconds.map((each) => modulo(each, SECONDS_PER_DAY)));
      roundUpBeforeEpoch(moments, 1e9 / t.TICKS_PER_SECOND[type.unit]);
      return fromMoments(type, moments);
    };
  },
};

/** DataFusion gives nanoseconds as soon as it has any argument to convert, or a time zone. */
function keepsUnit([stride, source, origin]: readonly Argument[]): boolean {
  const isPlain = source.type.kind === "timestamp" && source.type.timezone === null;
  const fits = !origin || sameType(origin.type, TIMESTAMP_NS);
  return stride.type.kind === "interval" && isPlain && fits;
}

/** A bin that starts between two ticks of the result's unit is rounded toward 1970. */
function roundUpBeforeEpoch({ seconds, nanos }: Moments, tick: number): void {
  for (let i = 0; i < seconds.length; i++) {
    if (seconds[i] < 0) nanos[i] = Math.ceil(nanos[i] / tick) * tick;
  }
}

function checkStride({ type, constant = null }: Argument, isTime: boolean): void {
  if (constant === null) return;
  const [months, days, nanos] = castValue(constant, type, t.INTERVAL) as Interval;
  const length = plus(times(days, NANOSECONDS_PER_DAY), nanos);
  const problem =
    months !== 0 && (days !== 0 || nanos !== 0)
      ? "cannot mix months with shorter units"
      : months === 0 && length === 0
        ? "cannot be zero"
        : isTime && (months !== 0 || length >= NANOSECONDS_PER_DAY)
          ? "must be less than a day for a time"
          : undefined;
  if (problem) throw new PlanError(`The stride of date_bin ${problem}.`);
}

type Binning = (moments: Moments) => void;

/** Moves moments back to the start of their bins. The origin is in nanoseconds. */
function binning([months, days, nanos]: Interval, origin: Exact): Binning {
  if (months !== 0) return byMonths(months, origin);
  const length = plus(times(days, NANOSECONDS_PER_DAY), nanos);
  const [originSeconds, originNanos] = split(origin);
  if (length > 0 && remainder(length, 1e9) === 0) {
    const [size] = split(length);
    return ({ seconds, nanos: rests }) => {
      for (let i = 0; i < seconds.length; i++) {
        const elapsed = seconds[i] - originSeconds - (rests[i] < originNanos ? 1 : 0);
        seconds[i] = originSeconds + Math.floor(elapsed / size) * size;
      }
      rests.fill(originNanos);
    };
  }
  return ({ seconds, nanos: rests }) => {
    for (let i = 0; i < seconds.length; i++) {
      const value = plus(times(seconds[i], 1e9), rests[i]);
      [seconds[i], rests[i]] = split(minus(value, excess(minus(value, origin), length)));
    }
  };
}

/** How far into its bin a distance from the origin is. A negative stride rounds toward the origin. */
function excess(distance: Exact, stride: Exact): Exact {
  return stride > 0 ? floorRemainder(distance, stride) : remainder(distance, stride);
}

function byMonths(stride: number, origin: Exact): Binning {
  const [originSeconds, originNanos] = split(origin);
  const originMonth = monthNumber(originSeconds);
  const type = t.timestampType("s");
  const startOf = (months: number): number =>
    Number(addInterval(originSeconds, type, [months, 0, 0]));
  return ({ seconds, nanos }) => {
    for (let i = 0; i < seconds.length; i++) {
      const distance = monthNumber(seconds[i]) - originMonth;
      const months = distance - Number(excess(distance, stride));
      const start = startOf(months);
      const early = seconds[i] < start || (seconds[i] === start && nanos[i] < originNanos);
      seconds[i] = early ? startOf(months - stride) : start;
    }
    nanos.fill(originNanos);
  };
}

function monthNumber(seconds: number): number {
  const { year, month } = civilFromDays(Math.floor(seconds / SECONDS_PER_DAY));
  return year * 12 + month;
}

function split(nanos: Exact): [seconds: number, nanos: number] {
  return [Number(floorQuotient(nanos, 1e9)), Number(floorRemainder(nanos, 1e9))];
}

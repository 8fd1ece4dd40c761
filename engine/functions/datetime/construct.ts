import { daysFromCivil } from "../../../values/calendar.js";
import { caster } from "../../cast/index.js";
import { checkTimeZone, daysInMonth } from "../../cast/local-time.js";
import { rowwise } from "../../columns/rowwise.js";
import { ExecutionError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { numberwise } from "../numberwise.js";
import { castTo, INTEGER, matchParameters, takes, TEXT } from "../signature.js";
import { constantText } from "../string/parameters.js";
import { fromMoments, toLocalMoments } from "./moments.js";
import { temporal } from "./parameters.js";

const FIELD = castTo(t.INT32, "an integer", ({ kind }) => kind === "int" || kind === "utf8");

/** `build` gives NaN for fields that do not exist. */
function fromFields(
  name: string,
  returns: t.DataType,
  build: (a: number, b: number, c: number) => number,
): ScalarFunction {
  const compute = (a: number, b: number, c: number): number => {
    const value = build(a, b, c);
    if (!Number.isNaN(value)) return value;
    throw new ExecutionError(`${name}(${a}, ${b}, ${c}) is not a ${returns.kind} that exists.`);
  };
  const quickly = numberwise(build);
  return {
    kind: "scalar",
    name,
    strict: true,
    needsGuard: true,
    signature: takes([FIELD, FIELD, FIELD], returns),
    kernel: (call) => quickly(returns, rowwise(call, compute)),
  };
}

const within = (value: number, least: number, greatest: number): boolean =>
  value >= least && value <= greatest;

/** The years are those that DataFusion's calendar has. */
export const makeDate = fromFields("make_date", t.DATE32, (year, month, day) =>
  within(year, -262_143, 262_142) &&
  within(month, 1, 12) &&
  day >= 1 &&
  (day <= 28 || day <= daysInMonth(year, month))
    ? daysFromCivil(year, month, day)
    : NaN,
);

export const makeTime = fromFields("make_time", t.timeType("s"), (hour, minute, second) =>
  within(hour, 0, 23) && within(minute, 0, 59) && within(second, 0, 59)
    ? hour * 3600 + minute * 60 + second
    : NaN,
);

export const fromUnixtime: ScalarFunction = {
  kind: "scalar",
  name: "from_unixtime",
  strict: true,
  signature(args) {
    const types = matchParameters("from_unixtime", args, { required: [INTEGER], optional: [TEXT] });
    const zone = args[1] ? constantText("from_unixtime", "time zone", args[1].constant) : null;
    if (zone !== null) checkTimeZone(zone);
    return { args: types, returns: t.timestampType("s", zone) };
  },
  kernel({ returns }) {
    const cast = caster(t.INT64, returns);
    return ([seconds]) => cast(seconds);
  },
};

export const toLocalTime: ScalarFunction = {
  kind: "scalar",
  name: "to_local_time",
  strict: true,
  signature: takes([temporal("a timestamp", ["timestamp"])], ([type]) =>
    t.timestampType((type as t.TimestampType).unit),
  ),
  kernel:
    ({ returns }) =>
    ([column]) =>
      fromMoments(returns as t.TimestampType, toLocalMoments(column)),
};

import { PlanError } from "../../errors.js";
import { type DataType, DATE32, INTERVAL, timestampType } from "../../types/data-type.js";
import type { Exact, Value } from "../../types/value.js";
import type { Interval } from "../../cast/parse-interval.js";
import type { Argument } from "../definition.js";
import { castTo, INTEGER, matchParameters } from "../signature.js";
import { Series, type SeriesName, type SeriesType } from "./series.js";

// The arguments of range and generate_series, which are the same for a list and for a table.

const STEP = castTo(
  INTERVAL,
  "an interval",
  ({ kind }) => kind === "interval" || kind === "duration",
);

/** The types to cast the arguments to. The first is that of the series. */
export function seriesParameters(name: SeriesName, args: readonly Argument[]): DataType[] {
  const types = args.map(({ type }) => type);
  if (!types.some(({ kind }) => kind === "date" || kind === "timestamp" || kind === "interval")) {
    return matchParameters(name, args, { required: [INTEGER], optional: [INTEGER, INTEGER] });
  }
  if (args.length !== 3) {
    throw new PlanError(
      `${name} over dates or timestamps takes a start, a stop and an interval as the step.`,
    );
  }
  const timestamp = types.find((type) => type.kind === "timestamp");
  const bound = castTo(
    timestamp ? timestampType("ns", timestamp.timezone) : DATE32,
    "a date or a timestamp",
    ({ kind }) => kind === "date" || kind === "timestamp" || kind === "utf8",
  );
  return matchParameters(name, args, { required: [bound, bound, STEP] });
}

/** `values` have been cast, and none is null. One alone is the stop. */
export function openSeries(name: SeriesName, type: SeriesType, values: readonly Value[]): Series {
  const [start, stop, step = 1] = values.length === 1 ? [0, values[0]] : values;
  return new Series(name, type, start as Exact, stop as Exact, step as Exact | Interval);
}

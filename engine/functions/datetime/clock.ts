import { constantColumn } from "../../columns/values.js";
import { DATE32, type DataType, timestampType, timeType } from "../../types/data-type.js";
import { times } from "../../cast/exact.js";
import { castValue } from "../../cast/index.js";
import type { ScalarFunction } from "../definition.js";
import { matchParameters } from "../signature.js";

/** When the query started, in the session's time zone, cast to `type` if there is one. */
function clockFunction(name: string, aliases: string[], type?: DataType): ScalarFunction {
  return {
    kind: "scalar",
    name,
    aliases,
    readsClock: true,
    signature: (args, { timeZone }) => ({
      args: matchParameters(name, args, {}),
      returns: type ?? timestampType("ns", timeZone),
    }),
    kernel({ returns }, { now, timeZone }) {
      const instant = times(Math.floor(now), 1e6);
      const value = type ? castValue(instant, timestampType("ns", timeZone), type) : instant;
      return (_, length) => constantColumn(returns, value, length);
    },
  };
}

export const now = clockFunction("now", ["current_timestamp"]);
export const currentDate = clockFunction("current_date", ["today"], DATE32);
export const currentTime = clockFunction("current_time", [], timeType("ns"));

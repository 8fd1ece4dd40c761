import { checkCount } from "../../arguments.js";
import { castValue } from "../../cast/index.js";
import { describeValue, PlanError } from "../../errors.js";
import { type DataType, FLOAT64 } from "../../types/data-type.js";
import { type AggregateDefinition, defineAggregate } from "../define.js";
import type { AggregateCall, Argument } from "../definition.js";
import { DOUBLE, INTEGER, matchParameters, type Parameter, takes } from "../signature.js";
import { constantArgument } from "./constants.js";
import { Collected } from "./state/collected.js";
import { Digests } from "./state/digests.js";
import {
  DECIMAL_MEDIAN,
  FLOAT_MEDIAN,
  groupQuantiles,
  interpolated,
  type Quantile,
  quantileSlider,
  uncompressedDigest,
} from "./state/quantiles.js";

const DEFAULT_CENTROIDS = 100;

/** A number of one of these kinds stays as it is, and any other becomes Float64. */
function numberKeeping(...kinds: DataType["kind"][]): Parameter {
  return { ...DOUBLE, accept: (type) => (kinds.includes(type.kind) ? type : DOUBLE.accept(type)) };
}

export function checkFraction(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw new PlanError(
    `The percentile of ${name} must be a number from 0 to 1, such as 0.9, but got ${describeValue(value)}.`,
  );
}

/** Counted from the least value, whichever way the call sorts. */
function fractionOf(name: string, arg: Argument, orderBy: AggregateCall["orderBy"] = []): number {
  const given = constantArgument(`The percentile of ${name}`, arg);
  const fraction = checkFraction(name, castValue(given, arg.type, FLOAT64));
  return orderBy[0]?.descending ? 1 - fraction : fraction;
}

function centroidsOf(name: string, arg: Argument | undefined): number {
  const what = `The number of centroids of ${name}`;
  return arg ? checkCount(what, constantArgument(what, arg), 1) : DEFAULT_CENTROIDS;
}

function exact(
  quantileOf: (call: AggregateCall) => Quantile,
): Pick<AggregateDefinition, "rowArgs" | "accumulator" | "slider"> {
  return {
    rowArgs: 1,
    accumulator: (call) =>
      new Collected(call.returns, (runs) => groupQuantiles(quantileOf(call), runs)),
    slider: ([column], _, call) => quantileSlider(quantileOf(call), column, call.returns),
  };
}

/** A window holds its rows anyway, and ranking them is cheaper than a digest a frame. */
function digestSlider(fractionFor: (call: AggregateCall) => number): AggregateDefinition["slider"] {
  return ([column], _, call) =>
    quantileSlider(uncompressedDigest(fractionFor(call)), column, call.returns);
}

/** An integer column gives its own type back, truncated. */
const ESTIMATED = numberKeeping("int", "float");

/** Its arguments are the value, a weight if `weighted`, the percentile, and perhaps a size. */
function estimated(name: string, weighted: boolean): AggregateDefinition {
  const rowArgs = weighted ? 2 : 1;
  const required = weighted ? [ESTIMATED, DOUBLE, DOUBLE] : [ESTIMATED, DOUBLE];
  const fractionFor = ({ args, orderBy }: AggregateCall): number =>
    fractionOf(name, args[rowArgs], orderBy);
  return {
    name,
    rowArgs,
    orderedSet: true,
    signature(args) {
      const [returns, ...rest] = matchParameters(name, args, { required, optional: [INTEGER] });
      fractionOf(name, args[rowArgs]);
      centroidsOf(name, args[rowArgs + 1]);
      return { args: [FLOAT64, ...rest], returns };
    },
    accumulator: (call) =>
      new Digests({
        returns: call.returns,
        weighted,
        fraction: fractionFor(call),
        centroids: centroidsOf(name, call.args[rowArgs + 1]),
      }),
    slider: weighted ? undefined : digestSlider(fractionFor),
  };
}

export const percentileCont = defineAggregate({
  name: "percentile_cont",
  aliases: ["quantile_cont"],
  orderedSet: true,
  signature(args) {
    const types = matchParameters(this.name, args, { required: [numberKeeping("float"), DOUBLE] });
    fractionOf(this.name, args[1]);
    return { args: types, returns: types[0] };
  },
  ...exact(({ args, orderBy }) => interpolated(fractionOf("percentile_cont", args[1], orderBy))),
});
export const approxPercentileCont = defineAggregate(estimated("approx_percentile_cont", false));
export const approxPercentileContWithWeight = defineAggregate(
  estimated("approx_percentile_cont_with_weight", true),
);

export const median = defineAggregate({
  name: "median",
  signature: takes([numberKeeping("float", "decimal", "null")], ([type]) => type),
  ...exact(({ returns }) => (returns.kind === "decimal" ? DECIMAL_MEDIAN : FLOAT_MEDIAN)),
});

export const approxMedian = defineAggregate({
  name: "approx_median",
  signature(args) {
    const required = [numberKeeping("int", "float", "null")];
    return { args: [FLOAT64], returns: matchParameters(this.name, args, { required })[0] };
  },
  accumulator: ({ returns }) =>
    new Digests({ returns, weighted: false, fraction: 0.5, centroids: DEFAULT_CENTROIDS }),
  slider: digestSlider(() => 0.5),
});

import { FLOAT64, UINT64 } from "../../types/data-type.js";
import { type AggregateDefinition, defineAggregate } from "../define.js";
import { DOUBLE, takes } from "../signature.js";
import { Counts } from "./state/counts.js";
import { PairMoments, type PairSummary } from "./state/moments.js";

// Each of these uses the rows where neither y nor x is null.

function ofPairs(name: string, result: (pairs: PairSummary) => number | null): AggregateDefinition {
  return {
    name,
    signature: takes([DOUBLE, DOUBLE], FLOAT64),
    accumulator: () => new PairMoments(result),
  };
}

function correlation({ count, meanX, meanY, xx, yy, xy }: PairSummary): number | null {
  // As in DataFusion, NaN on one side only gives null.
  if (Number.isNaN(meanX) || Number.isNaN(meanY)) return Object.is(meanX, meanY) ? NaN : null;
  if (count < 2 || xx === 0 || yy === 0) return null;
  const product = xx * yy;
  const inRange = product > 1e-300 && product < Infinity;
  const scale = inRange ? Math.sqrt(product) : Math.sqrt(xx) * Math.sqrt(yy);
  return Math.max(-1, Math.min(1, xy / scale));
}

function slope({ count, xx, xy }: PairSummary): number | null {
  return count < 2 || xx === 0 ? null : xy / xx;
}

export const corr = defineAggregate(ofPairs("corr", correlation));

export const covarSamp = defineAggregate({
  ...ofPairs("covar_samp", ({ count, xy }) => (count < 2 ? null : xy / (count - 1))),
  aliases: ["covar"],
});

export const covarPop = defineAggregate(ofPairs("covar_pop", ({ count, xy }) => xy / count));

export const regrCount = defineAggregate({
  name: "regr_count",
  signature: takes([DOUBLE, DOUBLE], UINT64),
  accumulator: () => new Counts(UINT64),
});

export const regrSlope = defineAggregate(ofPairs("regr_slope", slope));

export const regrIntercept = defineAggregate(
  ofPairs("regr_intercept", (pairs) => {
    const rise = slope(pairs);
    return rise === null ? null : pairs.meanY - rise * pairs.meanX;
  }),
);

export const regrR2 = defineAggregate(
  ofPairs("regr_r2", ({ count, xx, yy, xy }) =>
    count < 2 || xx === 0 || yy === 0 ? null : Math.min(1, (xy / xx) * (xy / yy)),
  ),
);

export const regrAvgx = defineAggregate(ofPairs("regr_avgx", ({ meanX }) => meanX));

export const regrAvgy = defineAggregate(ofPairs("regr_avgy", ({ meanY }) => meanY));

export const regrSxx = defineAggregate(ofPairs("regr_sxx", ({ xx }) => xx));

export const regrSyy = defineAggregate(ofPairs("regr_syy", ({ yy }) => yy));

export const regrSxy = defineAggregate(ofPairs("regr_sxy", ({ xy }) => xy));

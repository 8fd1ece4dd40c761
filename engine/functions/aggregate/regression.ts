import { FLOAT64, UINT64 } from "../../types/data-type.js";
import { DOUBLE, takes } from "../signature.js";
import { binary, type Definition } from "./define.js";
import { Counts } from "./state/counts.js";
import { PairMoments, type PairSummary } from "./state/moments.js";

// Each of these uses the rows where neither y nor x is null.

function ofPairs(name: string, result: (pairs: PairSummary) => number | null): Definition {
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

/** Pearson's correlation, from -1 to 1; null if either side never varies. */
export const corr = binary(ofPairs("corr", correlation));

/** The sample covariance, which divides by n - 1; null for fewer than two pairs. */
export const covarSamp = binary({
  ...ofPairs("covar_samp", ({ count, xy }) => (count < 2 ? null : xy / (count - 1))),
  aliases: ["covar"],
});

/** Another name for `covarSamp`. */
export const covar = covarSamp;

/** The population covariance, which divides by n. */
export const covarPop = binary(ofPairs("covar_pop", ({ count, xy }) => xy / count));

/** The number of rows where neither `y` nor `x` is null. */
export const regrCount = binary({
  name: "regr_count",
  signature: takes([DOUBLE, DOUBLE], UINT64),
  accumulator: () => new Counts(UINT64),
});

/** The slope of the least-squares line of `y` on `x`; null if `x` never varies. */
export const regrSlope = binary(ofPairs("regr_slope", slope));

/** Where the least-squares line of `y` on `x` meets x = 0; null if `x` never varies. */
export const regrIntercept = binary(
  ofPairs("regr_intercept", (pairs) => {
    const rise = slope(pairs);
    return rise === null ? null : pairs.meanY - rise * pairs.meanX;
  }),
);

/** The share of the variance of `y` that the line explains; null if either side never varies. */
export const regrR2 = binary(
  ofPairs("regr_r2", ({ count, xx, yy, xy }) =>
    count < 2 || xx === 0 || yy === 0 ? null : Math.min(1, (xy / xx) * (xy / yy)),
  ),
);

/** The mean of `x`, over the rows where neither is null. */
export const regrAvgx = binary(ofPairs("regr_avgx", ({ meanX }) => meanX));

/** The mean of `y`, over the rows where neither is null. */
export const regrAvgy = binary(ofPairs("regr_avgy", ({ meanY }) => meanY));

/** The sum of the squared deviations of `x` from its mean, over the rows where neither is null. */
export const regrSxx = binary(ofPairs("regr_sxx", ({ xx }) => xx));

/** The sum of the squared deviations of `y` from its mean, over the rows where neither is null. */
export const regrSyy = binary(ofPairs("regr_syy", ({ yy }) => yy));

/** The sum of the products of the deviations of `y` and `x` from their means. */
export const regrSxy = binary(ofPairs("regr_sxy", ({ xy }) => xy));

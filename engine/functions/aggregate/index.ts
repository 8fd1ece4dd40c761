export { groupingFunction } from "../grouping.js";
export { arrayAgg, stringAgg } from "./collect.js";
export { approxDistinct, count } from "./count.js";
export { bitAnd, bitOr, bitXor, boolAnd, boolOr } from "./logic.js";
export { max, min } from "./min-max.js";
export {
  approxMedian,
  approxPercentileCont,
  approxPercentileContWithWeight,
  median,
  percentileCont,
} from "./percentile.js";
export { anyValue, firstValue, lastValue, nthValue } from "./position.js";
export {
  corr,
  covarPop,
  covarSamp,
  regrAvgx,
  regrAvgy,
  regrCount,
  regrIntercept,
  regrR2,
  regrSlope,
  regrSxx,
  regrSxy,
  regrSyy,
} from "./regression.js";
export { avg, sum } from "./sum.js";
export { stddev, stddevPop, varPop, varSamp } from "./variance.js";

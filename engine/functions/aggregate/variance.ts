import { FLOAT64 } from "../../types/data-type.js";
import { DOUBLE, takes } from "../signature.js";
import { type Definition, unary } from "./define.js";
import { Moments } from "./state/moments.js";

/** `lost` is the degrees of freedom that estimating the mean costs: 1 for a sample. */
function spread(
  [name, ...aliases]: readonly string[],
  lost: 0 | 1,
  scale = (variance: number): number => variance,
): Definition {
  return {
    name,
    aliases,
    signature: takes([DOUBLE], FLOAT64),
    accumulator: () =>
      new Moments((count, squares) => (count > lost ? scale(squares / (count - lost)) : null)),
  };
}

/** The sample variance, which divides by n - 1; null for fewer than two values. */
export const varSamp = unary(spread(["var", "var_samp", "var_sample"], 1));

/** Another name for `varSamp`. */
export const varSample = varSamp;

/** Another name for `varSamp`. */
const variance = varSamp;
export { variance as var };

/** The population variance, which divides by n. */
export const varPop = unary(spread(["var_pop", "var_population"], 0));

/** Another name for `varPop`. */
export const varPopulation = varPop;

/** The sample standard deviation; null for fewer than two values. */
export const stddev = unary(spread(["stddev", "stddev_samp"], 1, Math.sqrt));

/** Another name for `stddev`. */
export const stddevSamp = stddev;

/** The population standard deviation. */
export const stddevPop = unary(spread(["stddev_pop"], 0, Math.sqrt));

import { FLOAT64 } from "../../types/data-type.js";
import { type AggregateDefinition, defineAggregate } from "../define.js";
import { DOUBLE, takes } from "../signature.js";
import { Moments } from "./state/moments.js";

/** `lost` is the degrees of freedom that estimating the mean costs: 1 for a sample. */
function spread(
  [name, ...aliases]: readonly string[],
  lost: 0 | 1,
  scale = (variance: number): number => variance,
): AggregateDefinition {
  return {
    name,
    aliases,
    signature: takes([DOUBLE], FLOAT64),
    accumulator: () =>
      new Moments((count, squares) => (count > lost ? scale(squares / (count - lost)) : null)),
  };
}

export const varSamp = defineAggregate(spread(["var", "var_samp", "var_sample"], 1));

export const varPop = defineAggregate(spread(["var_pop", "var_population"], 0));

export const stddev = defineAggregate(spread(["stddev", "stddev_samp"], 1, Math.sqrt));

export const stddevPop = defineAggregate(spread(["stddev_pop"], 0, Math.sqrt));

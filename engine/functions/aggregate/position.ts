import { type AggregateDefinition, defineAggregate } from "../define.js";
import type { Argument } from "../definition.js";
import { ANY, INTEGER, matchParameters, takes } from "../signature.js";
import { constantArgument } from "./constants.js";
import { positionSlider } from "./sliders.js";
import { EndValues, NthValues } from "./state/picks.js";

function atEnd(name: string, end: "first" | "last"): AggregateDefinition {
  return {
    name,
    nulls: "keep",
    order: end,
    signature: takes([ANY], ([type]) => type),
    accumulator: ({ returns }) => new EndValues(returns, end),
    slider: ([column], frameCount) => positionSlider(column, end === "first" ? 1 : -1, frameCount),
  };
}

/** No row is at position 0, which is also what a null position means. */
function positionOf(args: readonly Argument[]): number {
  return Number(constantArgument("The position of nth_value", args[1]));
}

export const firstValue = defineAggregate(atEnd("first_value", "first"));
export const lastValue = defineAggregate(atEnd("last_value", "last"));
export const nthValue = defineAggregate({
  name: "nth_value",
  nulls: "keep",
  order: "all",
  rowArgs: 1,
  signature(args) {
    const types = matchParameters(this.name, args, { required: [ANY, INTEGER] });
    positionOf(args);
    return { args: types, returns: types[0] };
  },
  accumulator: ({ args, returns }) => new NthValues(returns, positionOf(args)),
  slider: ([column], frameCount, { args }) => positionSlider(column, positionOf(args), frameCount),
});

export const anyValue = defineAggregate({ ...atEnd("any_value", "first"), nulls: "skip" });

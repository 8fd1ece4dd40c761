import { PlanError } from "../errors.js";
import { INT32 } from "../types/data-type.js";
import type { AggregateFunction } from "./definition.js";
import { ANY, takes } from "./signature.js";

/** Says which keys a grouping set leaves out. The planner answers it, so it has no state. */
export const groupingFunction: AggregateFunction = {
  kind: "aggregate",
  name: "grouping",
  nulls: "skip",
  order: "none",
  signature: takes({ required: [ANY], rest: ANY }, INT32),
  accumulator() {
    throw new PlanError("grouping cannot be used over a window. Use it in an aggregation.");
  },
};

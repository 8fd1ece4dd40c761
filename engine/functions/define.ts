import type { BuiltinAggregate } from "./aggregate/traits.js";
import type { ScalarFunction, WindowFunction } from "./definition.js";

/** Unless it says otherwise, an aggregate skips nulls and the order of rows does not matter. */
export type AggregateDefinition = Omit<BuiltinAggregate, "kind" | "nulls" | "order"> &
  Partial<Pick<BuiltinAggregate, "nulls" | "order">>;

export function defineScalar(definition: Omit<ScalarFunction, "kind">): ScalarFunction {
  return { kind: "scalar", ...definition };
}

export function defineAggregate(definition: AggregateDefinition): BuiltinAggregate {
  return { kind: "aggregate", nulls: "skip", order: "none", ...definition };
}

export function defineWindow(definition: Omit<WindowFunction, "kind">): WindowFunction {
  return { kind: "window", ...definition };
}

import { SPLIT_DIGITS } from "../../columns/split-big.js";
import type { DataType } from "../../types/data-type.js";
import { type AggregateDefinition, defineAggregate } from "../define.js";
import { ANY, takes } from "../signature.js";
import { type Direction, NumberExtremes } from "./state/number-extremes.js";
import { ValueExtremes } from "./state/value-extremes.js";

function fitsTwoDoubles(type: DataType): boolean {
  if (type.kind === "decimal") return type.precision <= SPLIT_DIGITS;
  return ["int", "float", "date", "time", "timestamp", "duration"].includes(type.kind);
}

function extreme(name: string, direction: Direction): AggregateDefinition {
  return {
    name,
    idempotent: true,
    signature: takes([ANY], ([type]) => type),
    accumulator: ({ returns }) =>
      new (fitsTwoDoubles(returns) ? NumberExtremes : ValueExtremes)(returns, direction),
  };
}

export const min = defineAggregate(extreme("min", -1));

export const max = defineAggregate(extreme("max", 1));

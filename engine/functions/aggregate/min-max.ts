import type { DataType } from "../../types/data-type.js";
import { ANY, takes } from "../signature.js";
import { type Definition, unary } from "./define.js";
import { type Direction, NumberExtremes } from "./state/number-extremes.js";
import { SPLIT_DIGITS } from "../../columns/split-big.js";
import { ValueExtremes } from "./state/value-extremes.js";

function fitsTwoDoubles(type: DataType): boolean {
  if (type.kind === "decimal") return type.precision <= SPLIT_DIGITS;
  return ["int", "float", "date", "time", "timestamp", "duration"].includes(type.kind);
}

function extreme(name: string, direction: Direction): Definition {
  return {
    name,
    idempotent: true,
    signature: takes([ANY], ([type]) => type),
    accumulator: ({ returns }) =>
      new (fitsTwoDoubles(returns) ? NumberExtremes : ValueExtremes)(returns, direction),
  };
}

/** The least value that is not null. Strings compare by code point. */
export const min = unary(extreme("min", -1));

/** The greatest value that is not null. NaN is greater than every number. */
export const max = unary(extreme("max", 1));

import { BOOLEAN } from "../../types/data-type.js";
import { type AggregateDefinition, defineAggregate } from "../define.js";
import { FLAG, type Parameter, takes } from "../signature.js";
import { type BitOperation, Bits, Truths } from "./state/bits.js";

const OWN_INTEGER: Parameter = {
  expects: "an integer",
  accept: (type) => (type.kind === "int" || type.kind === "null" ? type : undefined),
};

function bitwise(operation: BitOperation): AggregateDefinition {
  return {
    name: `bit_${operation}`,
    idempotent: operation !== "xor",
    signature: takes([OWN_INTEGER], ([type]) => type),
    accumulator: ({ returns }) => new Bits(returns, operation),
  };
}

function logical(operation: "and" | "or"): AggregateDefinition {
  return {
    name: `bool_${operation}`,
    idempotent: true,
    signature: takes([FLAG], BOOLEAN),
    accumulator: () => new Truths(operation),
  };
}

export const bitAnd = defineAggregate(bitwise("and"));

export const bitOr = defineAggregate(bitwise("or"));

export const bitXor = defineAggregate(bitwise("xor"));

export const boolAnd = defineAggregate(logical("and"));

export const boolOr = defineAggregate(logical("or"));

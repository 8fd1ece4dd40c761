import { BOOLEAN } from "../../types/data-type.js";
import { FLAG, type Parameter, takes } from "../signature.js";
import { type Definition, unary } from "./define.js";
import { type BitOperation, Bits, Truths } from "./state/bits.js";

const OWN_INTEGER: Parameter = {
  expects: "an integer",
  accept: (type) => (type.kind === "int" || type.kind === "null" ? type : undefined),
};

function bitwise(operation: BitOperation): Definition {
  return {
    name: `bit_${operation}`,
    idempotent: operation !== "xor",
    signature: takes([OWN_INTEGER], ([type]) => type),
    accumulator: ({ returns }) => new Bits(returns, operation),
  };
}

function logical(operation: "and" | "or"): Definition {
  return {
    name: `bool_${operation}`,
    idempotent: true,
    signature: takes([FLAG], BOOLEAN),
    accumulator: () => new Truths(operation),
  };
}

/** The bits that are set in every integer that is not null. */
export const bitAnd = unary(bitwise("and"));

/** The bits that are set in any integer. */
export const bitOr = unary(bitwise("or"));

/** The bits that are set in an odd number of the integers. */
export const bitXor = unary(bitwise("xor"));

/** Whether every value that is not null is true; null if there are none. */
export const boolAnd = unary(logical("and"));

/** Whether any value is true; null if all are null. */
export const boolOr = unary(logical("or"));

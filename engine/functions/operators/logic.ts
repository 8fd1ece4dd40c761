import { booleanColumn, type BooleanColumn, type Column } from "../../columns/column.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { ANY, FLAG, type Parameter, takes } from "../signature.js";
import { both, either, flipped, presence } from "./masks.js";

function trueMask(column: Column): Uint8Array {
  const { values, valid } = column as BooleanColumn;
  return valid ? both(values, valid) : values;
}

function falseMask(column: Column): Uint8Array {
  return trueMask(inverse(column));
}

const SETTLES = { AND: falseMask, OR: trueMask };

/** Three-valued logic: one false settles AND, and one true settles OR, even beside a null. */
export function connect(
  connective: "AND" | "OR",
  a: BooleanColumn,
  b: BooleanColumn,
): BooleanColumn {
  const values = (connective === "AND" ? both : either)(a.values, b.values);
  if (a.valid === b.valid) return booleanColumn(BOOLEAN, values, a.valid);
  const settles = SETTLES[connective];
  const valid = either(both(presence(a), presence(b)), either(settles(a), settles(b)));
  return booleanColumn(BOOLEAN, values, valid);
}

export function inverse(column: Column): BooleanColumn {
  return booleanColumn(BOOLEAN, flipped((column as BooleanColumn).values), column.valid);
}

function connective(name: "AND" | "OR"): ScalarFunction {
  return {
    kind: "scalar",
    name,
    display: (args) => args.join(` ${name} `),
    signature: takes([FLAG, FLAG], BOOLEAN),
    needs: ([left]) => flipped(SETTLES[name](left)),
    kernel: () => (args) => connect(name, args[0] as BooleanColumn, args[1] as BooleanColumn),
  };
}

export const and = connective("AND");
export const or = connective("OR");

export const not: ScalarFunction = {
  kind: "scalar",
  name: "NOT",
  strict: true,
  display: ([value]) => `NOT ${value}`,
  signature: takes([FLAG], BOOLEAN),
  kernel: () => (args) => inverse(args[0]),
};

/** A postfix test, which is never null. */
function test(
  name: string,
  operand: Parameter,
  mask: (column: Column) => Uint8Array,
): ScalarFunction {
  return {
    kind: "scalar",
    name,
    display: ([value]) => `${value} ${name}`,
    signature: takes([operand], BOOLEAN),
    kernel: () => (args) => booleanColumn(BOOLEAN, mask(args[0])),
  };
}

export const isNull = test("IS NULL", ANY, (column) => flipped(presence(column)));
export const isNotNull = test("IS NOT NULL", ANY, presence);
export const isTrue = test("IS TRUE", FLAG, trueMask);
export const isFalse = test("IS FALSE", FLAG, falseMask);
export const isNotTrue = test("IS NOT TRUE", FLAG, (column) => flipped(trueMask(column)));
export const isNotFalse = test("IS NOT FALSE", FLAG, (column) => flipped(falseMask(column)));

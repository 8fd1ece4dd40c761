import { booleanColumn, type BooleanColumn, type Column } from "../../columns/column.js";
import { truthMask } from "../../columns/validity.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { ANY, FLAG, type Parameter, takes } from "../signature.js";

/** Three-valued logic: one false settles AND, and one true settles OR, even beside a null. */
export function connect(
  connective: "AND" | "OR",
  a: BooleanColumn,
  b: BooleanColumn,
): BooleanColumn {
  const [x, y, { length }] = [a.values, b.values, a];
  const values = new Uint8Array(length);
  if (connective === "AND") for (let i = 0; i < length; i++) values[i] = x[i] & y[i];
  else for (let i = 0; i < length; i++) values[i] = x[i] | y[i];
  if (a.valid === b.valid) return booleanColumn(BOOLEAN, values, a.valid);

  const neutral = connective === "AND" ? 1 : 0;
  const [hasX, hasY] = [presence(a), presence(b)];
  const valid = new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    valid[i] = (hasX[i] & hasY[i]) | (hasX[i] & (x[i] ^ neutral)) | (hasY[i] & (y[i] ^ neutral));
  }
  return booleanColumn(BOOLEAN, values, valid);
}

/** 1 where a column has a value. */
export function presence({ valid, length }: Column): Uint8Array {
  return valid ?? new Uint8Array(length).fill(1);
}

export function flipped(mask: Uint8Array): Uint8Array {
  const out = new Uint8Array(mask.length);
  for (let i = 0; i < out.length; i++) out[i] = mask[i] ^ 1;
  return out;
}

export function inverse(column: Column): BooleanColumn {
  return booleanColumn(BOOLEAN, flipped((column as BooleanColumn).values), column.valid);
}

function falseMask(column: Column): Uint8Array {
  return truthMask(inverse(column));
}

function connective(name: "AND" | "OR", settled: (left: Column) => Uint8Array): ScalarFunction {
  return {
    kind: "scalar",
    name,
    display: (args) => args.join(` ${name} `),
    signature: takes([FLAG, FLAG], BOOLEAN),
    needs: ([left]) => flipped(settled(left)),
    kernel: () => (args) => connect(name, args[0] as BooleanColumn, args[1] as BooleanColumn),
  };
}

export const and = connective("AND", falseMask);
export const or = connective("OR", truthMask);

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
export const isTrue = test("IS TRUE", FLAG, truthMask);
export const isFalse = test("IS FALSE", FLAG, falseMask);
export const isNotTrue = test("IS NOT TRUE", FLAG, (column) => flipped(truthMask(column)));
export const isNotFalse = test("IS NOT FALSE", FLAG, (column) => flipped(falseMask(column)));

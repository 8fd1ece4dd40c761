import { booleanColumn, type Column, type NumberColumn } from "../../columns/column.js";
import { truthMask } from "../../columns/validity.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { choose } from "../operators/choose.js";
import { DOUBLE, takes } from "../signature.js";
import { ANY_FLOAT, takesTwoFloats } from "./float-function.js";

function testEach(column: Column, test: (value: number) => boolean): Column {
  const { values, valid, length } = column as NumberColumn;
  const flags = new Uint8Array(length);
  for (let i = 0; i < length; i++) flags[i] = +test(values[i]);
  return booleanColumn(BOOLEAN, flags, valid);
}

function predicate(name: string, test: (value: number) => boolean): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    signature: takes([DOUBLE], BOOLEAN),
    kernel: () => (args) => testEach(args[0], test),
  };
}

export const isnan = predicate("isnan", Number.isNaN);
export const iszero = predicate("iszero", (value) => value === 0);

export const nanvl: ScalarFunction = {
  kind: "scalar",
  name: "nanvl",
  signature: takesTwoFloats(ANY_FLOAT),
  kernel:
    () =>
    ([value, fallback]) =>
      choose(truthMask(testEach(value, Number.isNaN)), fallback, value),
};

import { booleanColumn, type Column, type NumberColumn } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { truthMask } from "../../columns/validity.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { choose } from "../operators/choose.js";
import { DOUBLE, takes } from "../signature.js";
import { ANY_FLOAT, takesTwoFloats } from "./float-function.js";

type Test = (column: Column) => Column;

function testing(test: (value: number) => boolean): Test {
  const loop = eachRow((i, values: Float64Array, flags: Uint8Array) => {
    flags[i] = +test(values[i]);
  });
  return (column) => {
    const flags = new Uint8Array(column.length);
    loop(flags.length, (column as NumberColumn).values, flags);
    return booleanColumn(BOOLEAN, flags, column.valid);
  };
}

const areNan = testing((value) => value !== value);

function predicate(name: string, test: Test): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    signature: takes([DOUBLE], BOOLEAN),
    kernel: () => (args) => test(args[0]),
  };
}

export const isnan = predicate("isnan", areNan);
export const iszero = predicate(
  "iszero",
  testing((value) => value === 0),
);

export const nanvl: ScalarFunction = {
  kind: "scalar",
  name: "nanvl",
  signature: takesTwoFloats(ANY_FLOAT),
  kernel:
    () =>
    ([value, fallback]) =>
      choose(truthMask(areNan(value)), fallback, value),
};

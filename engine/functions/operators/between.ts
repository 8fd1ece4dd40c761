import {
  booleanColumn,
  type BooleanColumn,
  type Column,
  type NumberColumn,
} from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Call, ScalarFunction } from "../definition.js";
import { comparing } from "./compared-type.js";
import { comparer } from "./comparison.js";
import { connect, inverse } from "./logic.js";

function range(name: "BETWEEN" | "NOT BETWEEN"): ScalarFunction {
  return {
    kind: "scalar",
    name,
    display: ([value, low, high]) => `${value} ${name} ${low} AND ${high}`,
    signature: (args) => comparing(name, args),
    kernel(call) {
      const test = rangeKernel(call);
      return name === "BETWEEN" ? test : (args) => inverse(test(args));
    },
  };
}

export const between = range("BETWEEN");
export const notBetween = range("NOT BETWEEN");

function rangeKernel({ args }: Call): (columns: readonly Column[]) => BooleanColumn {
  const [lower, upper] = [comparer(">=", args[0], args[1]), comparer("<=", args[0], args[2])];
  const bounds = [args[1].constant, args[2].constant];
  const plain = bounds.every((bound): bound is number => Number.isFinite(bound));
  return ([value, low, high]) =>
    plain && value.layout === "number"
      ? withinBounds(value, bounds[0], bounds[1])
      : connect("AND", lower(value, low), upper(value, high));
}

function withinBounds({ values, valid }: NumberColumn, low: number, high: number): BooleanColumn {
  const out = new Uint8Array(values.length);
  testBounds(out.length, values, low, high, out);
  return booleanColumn(BOOLEAN, out, valid);
}

const testBounds = eachRow(
  (row, values: Float64Array, low: number, high: number, out: Uint8Array) => {
    const value = values[row];
    out[row] = +(value >= low) & +(value <= high);
  },
);

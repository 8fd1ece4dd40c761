import { countOutside } from "../../columns/bounds.js";
import { numberColumn } from "../../columns/column.js";
import type { Exact } from "../../types/value.js";
import { rangeTest, safeRange } from "../../cast/exact.js";
import type { ScalarFunction } from "../definition.js";
import { overflow } from "../operators/whole-kernel.js";
import { rowwise } from "../../columns/rowwise.js";
import { takes } from "../signature.js";
import { eachValue, floatFunction, NUMBER } from "./float-function.js";
import { magnitude } from "./integers.js";

export const signum = floatFunction("signum", (value) => Math.sign(value) + 0);

const absolute = eachValue(Math.abs);

export const abs: ScalarFunction = {
  kind: "scalar",
  name: "abs",
  strict: true,
  signature: takes([NUMBER], ([type]) => type),
  kernel(call) {
    const type = call.returns;
    const greatest = type.kind === "float" ? Infinity : safeRange(type)[1];
    const fits = rangeTest(type);
    const checked = rowwise(call, (value: Exact) => {
      if (fits(magnitude(value))) return magnitude(value);
      throw overflow(`abs(${value})`, type);
    });
    return ([column], length) => {
      if (column.layout !== "number") return checked([column], length);
      const sizes = new Float64Array(length);
      absolute(column.values, sizes);
      const mayOverflow =
        greatest < Number.MAX_SAFE_INTEGER && countOutside(length, 0, sizes, 0, greatest) > 0;
      return mayOverflow ? checked([column], length) : numberColumn(type, sizes, column.valid);
    };
  },
};

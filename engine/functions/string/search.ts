import { numberColumn, type PooledColumn } from "../../columns/column.js";
import { BOOLEAN, INT32 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { memberFinder } from "../operators/string-test.js";
import { TEXT } from "../signature.js";
import { affixTest } from "./affixes.js";
import { overStrings, textFunction } from "./kernel.js";
import { AS_TEXT } from "./parameters.js";

function affixFunction(name: string, kernel: "startsWith" | "endsWith"): ScalarFunction {
  const general = textFunction(name, kernel, [TEXT, TEXT], BOOLEAN);
  return {
    ...general,
    kernel(call, context) {
      const { constant } = call.args[1];
      if (typeof constant !== "string") return general.kernel(call, context);
      return overStrings(call, affixTest(constant, kernel === "endsWith"));
    },
  };
}

export const startsWith = affixFunction("starts_with", "startsWith");
export const endsWith = affixFunction("ends_with", "endsWith");
export const contains = textFunction("contains", "contains", [TEXT, TEXT], BOOLEAN);

const findInAnySet = textFunction("find_in_set", "findInSet", [AS_TEXT, AS_TEXT], INT32);

export const findInSet: ScalarFunction = {
  ...findInAnySet,
  kernel(call, context) {
    const { constant } = call.args[1];
    if (typeof constant !== "string") return findInAnySet.kernel(call, context);
    const find = memberFinder(constant.split(","));
    return ([column], length) => {
      const positions = new Float64Array(length);
      find(column as PooledColumn, positions);
      return numberColumn(INT32, positions, column.valid);
    };
  },
};

export const strpos = textFunction("strpos", "strpos", [TEXT, TEXT], INT32, {
  aliases: ["instr", "position"],
});

import { constantColumn } from "../../columns/values.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { ScalarFunction } from "../definition.js";
import { takes } from "../signature.js";

/** A function without arguments whose value never changes. It is computed when first needed. */
export function constantFunction(name: string, type: DataType, value: () => Value): ScalarFunction {
  return {
    kind: "scalar",
    name,
    signature: takes([], type),
    kernel() {
      const constant = value();
      return (_, length) => constantColumn(type, constant, length);
    },
  };
}

import type { DataType } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { BYTES, matchParameters, TEXT } from "../signature.js";
import { type Compute, overStrings } from "../string/kernel.js";
import { constantChoice } from "../string/parameters.js";

/** A function of some bytes, and of a constant that names one of `methods`. */
export function withMethod(
  name: string,
  returns: DataType,
  methods: Readonly<Record<string, Compute>>,
): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    signature(args) {
      const types = matchParameters(name, args, { required: [BYTES, TEXT] });
      constantChoice(name, "method", args[1].constant, Object.keys(methods));
      return { args: types, returns };
    },
    kernel: (call) => overStrings(call, methods[call.args[1].constant as string]),
  };
}

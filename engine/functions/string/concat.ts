import { runKernel } from "../../text/run.js";
import { BINARY, UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { matchParameters } from "../signature.js";
import { overStrings, strictValidity } from "./kernel.js";
import { AS_TEXT } from "./parameters.js";

/** The result is binary if some arguments are, and none is anything else but null. */
function joining(name: string, separated: boolean): ScalarFunction {
  const required = separated ? [AS_TEXT, AS_TEXT] : [AS_TEXT];
  const kernel = separated ? "concatWs" : "concat";
  return {
    kind: "scalar",
    name,
    signature(args) {
      matchParameters(name, args, { required, rest: AS_TEXT });
      const kinds = new Set(args.map(({ type }) => type.kind).filter((kind) => kind !== "null"));
      const returns = kinds.size === 1 && kinds.has("binary") ? BINARY : UTF8;
      return { args: args.map(() => returns), returns };
    },
    kernel: (call) =>
      overStrings(call, (args, length) => {
        // Only a null separator makes a row null.
        const valid = separated ? strictValidity([args[0]], length) : null;
        return runKernel({ kernel, returns: call.returns }, args, length, valid);
      }),
  };
}

export const concat = joining("concat", false);
export const concatWs = joining("concat_ws", true);

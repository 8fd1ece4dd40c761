import { booleanColumn, type BooleanColumn } from "../../columns/column.js";
import type { KernelName } from "../../text/kernels.js";
import { constantArgument } from "../../text/run.js";
import { BOOLEAN, UTF8 } from "../../types/data-type.js";
import type { Kernel, ScalarFunction } from "../definition.js";
import { castTo, takes } from "../signature.js";
import { affixTest } from "../string/affixes.js";
import { type Compute, overStrings, strictly, withConstants } from "../string/kernel.js";
import { flipped } from "./masks.js";

const STRING = castTo(UTF8, "a string", ({ kind }) => kind === "utf8" || kind === "binary");

const fold = strictly({ kernel: "fold", returns: UTF8 });

/** A constant pattern that is plain text with `%` only at its ends needs no matcher. */
function rewrite(pattern: string, ignoreCase: boolean): [kernel: KernelName, argument: string] {
  const [, before, text, after] = /^(%?)([^%_\\]*)(%?)$/.exec(pattern) ?? [];
  if (before && after) return [ignoreCase ? "containsFolded" : "contains", text];
  if (text === undefined || ignoreCase) return [ignoreCase ? "ilike" : "like", pattern];
  return [before ? "endsWith" : after ? "startsWith" : "equal", text];
}

function matcher(pattern: unknown, ignoreCase: boolean): Compute {
  if (typeof pattern === "string") {
    const [kernel, text] = rewrite(pattern, ignoreCase);
    if (kernel === "startsWith" || kernel === "endsWith")
      return affixTest(text, kernel === "endsWith");
    const given = constantArgument(text);
    return withConstants({ kernel, returns: BOOLEAN }, () => [
      ignoreCase ? fold([given], 1) : given,
    ]);
  }
  const match = strictly({ kernel: ignoreCase ? "ilike" : "like", returns: BOOLEAN });
  return ([values, patterns], length) =>
    match([values, ignoreCase ? fold([patterns], patterns.length) : patterns], length);
}

/** The opposite of a test. */
export function negating(test: Kernel): Kernel {
  return (args, length) => {
    const { values, valid } = test(args, length) as BooleanColumn;
    return booleanColumn(BOOLEAN, flipped(values), valid);
  };
}

function patternMatch(name: string, ignoreCase: boolean, negated: boolean): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    display: (args) => args.join(` ${name} `),
    signature: takes([STRING, STRING], BOOLEAN),
    kernel(call) {
      const match = matcher(call.args[1].constant, ignoreCase);
      return overStrings(call, negated ? negating(match) : match);
    },
  };
}

export const like = patternMatch("LIKE", false, false);
export const notLike = patternMatch("NOT LIKE", false, true);
export const ilike = patternMatch("ILIKE", true, false);
export const notIlike = patternMatch("NOT ILIKE", true, true);

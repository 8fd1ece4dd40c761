import type { Column } from "../../columns/column.js";
import { comparisonType } from "../../types/coercion.js";
import { NULL } from "../../types/data-type.js";
import type { Argument, ScalarFunction, Signature } from "../definition.js";
import { ANY, matchParameters, type Parameters, unify } from "../signature.js";
import { choose } from "./choose.js";
import { either, flipped, presence } from "./masks.js";

/** The `signature` of a function that gives back one of its arguments, which take one type. */
export function takesAlike(
  parameters: Parameters,
  rule = comparisonType,
  ifAllNull = NULL,
): (this: { readonly name: string }, args: readonly Argument[]) => Signature {
  return function (args) {
    const types = matchParameters(this.name, args, parameters);
    const common = unify(`The arguments of ${this.name}`, types, rule);
    const returns = common.kind === "null" ? ifAllNull : common;
    return { args: types.map(() => returns), returns };
  };
}

export const coalesce: ScalarFunction = {
  kind: "scalar",
  name: "coalesce",
  signature: takesAlike({ required: [ANY], rest: ANY }),
  needs: (earlier) => flipped(earlier.map(presence).reduce(either)),
  kernel: () => (args) =>
    args.reduce((found: Column, next) => (found.valid ? choose(found.valid, found, next) : found)),
};

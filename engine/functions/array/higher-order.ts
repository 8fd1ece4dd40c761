import type { Expr, Operand } from "../../api/expr.js";
import { booleanColumn, type Column, type ListColumn } from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { bothValid, truthMask } from "../../columns/validity.js";
import { PlanError } from "../../errors.js";
import { BOOLEAN, type DataType, listType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { callScalar, defineScalar } from "../builder.js";
import type { ScalarFunction } from "../definition.js";
import { flipped } from "../operators/masks.js";
import { FLAG, matchParameters, takes } from "../signature.js";
import { firstFlagged, flagsWhereFound, keepItems } from "./items.js";
import { type Lambda, toLambda } from "./lambda.js";
import { itemOf, LIST, onList, sameList } from "./parameters.js";

// The evaluator runs the lambda, and passes a compact list and the list of the lambda's results.

const transform = defineScalar({
  name: "array_transform",
  aliases: ["list_transform"],
  takesLambda: true,
  signature: takes([LIST, LIST], ([, results]) => results),
  kernel: onList((_, results) => results),
});

function withPredicate(
  name: string,
  aliases: readonly string[],
  returns: (types: readonly DataType[]) => DataType,
  compute: (list: ListColumn, outcomes: Column) => Column,
): ScalarFunction {
  return defineScalar({
    name,
    aliases,
    takesLambda: true,
    signature(args) {
      const [list, results] = matchParameters(name, args, { required: [LIST, LIST] });
      const outcome = itemOf([results]);
      if (FLAG.accept(outcome))
        return { args: [list, listType(BOOLEAN)], returns: returns([list]) };
      throw new PlanError(
        `The lambda of ${name} must give a boolean, but gives ${typeName(outcome)}. Compare it with something, or test it for null.`,
      );
    },
    kernel: onList((list, results) => compute(list, (results as ListColumn).items)),
  });
}

const filter = withPredicate("array_filter", ["list_filter"], sameList, (list, outcomes) =>
  keepItems(list, truthMask(outcomes)),
);

const first = withPredicate("array_first", ["list_first"], itemOf, (list, outcomes) =>
  takeOrNull(list.items, firstFlagged(list, truthMask(outcomes))),
);

const anyMatch = withPredicate(
  "array_any_match",
  ["list_any_match", "any_match"],
  () => BOOLEAN,
  (list, outcomes) => {
    const found = flagsWhereFound(firstFlagged(list, truthMask(outcomes)));
    const firstNulls = outcomes.valid && firstFlagged(list, flipped(outcomes.valid));
    const known = firstNulls && found.map((flag, row) => flag | +(firstNulls[row] < 0));
    return booleanColumn(BOOLEAN, found, bothValid(list.valid, known));
  },
);

/** A list of what `mapper` gives for each item: `f.arrayTransform(col("a"), (x) => x.mul(2))`. */
export function arrayTransform(array: Operand, mapper: Lambda): Expr {
  return callScalar(transform, [array, toLambda("arrayTransform", mapper)]);
}

/** The items for which `predicate` is true: `f.arrayFilter(col("a"), (x) => x.gt(0))`. */
export function arrayFilter(array: Operand, predicate: Lambda): Expr {
  return callScalar(filter, [array, toLambda("arrayFilter", predicate)]);
}

/** The first item for which `predicate` is true; null if there is none. */
export function arrayFirst(array: Operand, predicate: Lambda): Expr {
  return callScalar(first, [array, toLambda("arrayFirst", predicate)]);
}

/** Whether `predicate` is true for an item; null if it is true for none and null for some. */
export function arrayAnyMatch(array: Operand, predicate: Lambda): Expr {
  return callScalar(anyMatch, [array, toLambda("arrayAnyMatch", predicate)]);
}

import { booleanColumn, type Column, type ListColumn } from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { bothValid, truthMask } from "../../columns/validity.js";
import { PlanError } from "../../errors.js";
import { BOOLEAN, type DataType, listType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { defineScalar } from "../define.js";
import type { ScalarFunction } from "../definition.js";
import { flipped } from "../operators/masks.js";
import { FLAG, matchParameters, takes } from "../signature.js";
import { firstFlagged, flagsWhereFound, keepItems } from "./items.js";
import { itemOf, LIST, onList, sameList } from "./parameters.js";

// The evaluator runs the lambda, and passes a compact list and the list of the lambda's results.

export const arrayTransform = defineScalar({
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

export const arrayFilter = withPredicate(
  "array_filter",
  ["list_filter"],
  sameList,
  (list, outcomes) => keepItems(list, truthMask(outcomes)),
);

export const arrayFirst = withPredicate("array_first", ["list_first"], itemOf, (list, outcomes) =>
  takeOrNull(list.items, firstFlagged(list, truthMask(outcomes))),
);

export const arrayAnyMatch = withPredicate(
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

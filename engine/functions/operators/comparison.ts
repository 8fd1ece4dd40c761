import { booleanColumn, type BooleanColumn, type Column } from "../../columns/column.js";
import { bothValid } from "../../columns/validity.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Argument, ScalarFunction } from "../definition.js";
import { comparing } from "./compared-type.js";
import { type Relation, relationTest } from "./relation.js";

/** Compares two columns of one type; null where either is. */
export function comparer(
  relation: Relation,
  left: Argument,
  right: Argument,
): (a: Column, b: Column) => BooleanColumn {
  const test = relationTest(relation, left, right);
  return (a, b) => booleanColumn(BOOLEAN, test(a, b), bothValid(a.valid, b.valid));
}

function binaryPredicate(name: string): Omit<ScalarFunction, "kernel"> {
  return {
    kind: "scalar",
    name,
    display: (args) => args.join(` ${name} `),
    signature: (args) => comparing(name, args),
  };
}

function comparison(relation: Relation): ScalarFunction {
  return {
    ...binaryPredicate(relation),
    strict: true,
    kernel({ args: [left, right] }) {
      const compare = comparer(relation, left, right);
      return ([a, b]) => compare(a, b);
    },
  };
}

export const equal = comparison("=");
export const notEqual = comparison("!=");
export const less = comparison("<");
export const lessOrEqual = comparison("<=");
export const greater = comparison(">");
export const greaterOrEqual = comparison(">=");

/** Null is a value like any other here. */
function distinctness(name: string, relation: "=" | "!="): ScalarFunction {
  const flip = relation === "=" ? 1 : 0;
  return {
    ...binaryPredicate(name),
    kernel({ args: [left, right] }) {
      const test = relationTest(relation, left, right);
      return ([a, b], length) => {
        const out = test(a, b);
        for (let i = 0; i < length && (a.valid || b.valid); i++) {
          const x = a.valid === null ? 1 : a.valid[i];
          const y = b.valid === null ? 1 : b.valid[i];
          if ((x & y) === 0) out[i] = x ^ y ^ flip;
        }
        return booleanColumn(BOOLEAN, out);
      };
    },
  };
}

export const isDistinctFrom = distinctness("IS DISTINCT FROM", "!=");
export const isNotDistinctFrom = distinctness("IS NOT DISTINCT FROM", "=");

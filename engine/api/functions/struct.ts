import { checkString, isPlainObject } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import * as definitions from "../../functions/struct/index.js";
import type { Expr, Operand } from "../expr.js";
import { callScalar, scalar } from "./builder.js";

/** A struct of the values, with fields named c0, c1 and so on. To name them, use `namedStruct`. */
export const struct = scalar<[...values: Operand[]]>(definitions.struct);

/** Another name for `struct`. */
export const row = struct;

/** A struct with named fields: `f.namedStruct({ x: col("a"), y: 1 })`, or `[name, value]` pairs. */
export function namedStruct(
  fields: Readonly<Record<string, Operand>> | readonly (readonly [string, Operand])[],
): Expr {
  const pairs: unknown = isPlainObject(fields) ? Object.entries(fields) : fields;
  if (!Array.isArray(pairs) || !pairs.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw new PlanError(
      `namedStruct takes an object, or an array of [name, value] pairs, but got ${describeValue(fields)}.`,
    );
  }
  return callScalar(
    definitions.namedStruct,
    pairs.flatMap(([name, value]) => [checkString("A field's name", name), value]),
  );
}

/**
 * A struct's field by its name, or a map's value by its key; null if the map lacks it.
 * Further names go further down. `col("s").get("x")` is short for this.
 */
export const getField = scalar<[value: Operand, name: Operand, ...deeper: Operand[]]>(
  definitions.getField,
);

import * as definitions from "../../functions/conditional/index.js";
import { Expr, type Operand, argumentNode } from "../expr.js";
import { scalar } from "./builder.js";

/** The first of the values that is not null. A later one fails only on rows that reach it. */
export const coalesce = scalar<[...values: Operand[]]>(definitions.coalesce);

/** The value, or `fallback` where it is null. */
export const nvl = scalar<[value: Operand, fallback: Operand]>(definitions.nvl);

/** Another name for `nvl`. */
export const ifnull = nvl;

/** `ifPresent` where `test` is not null, and `ifNull` where it is. */
export const nvl2 = scalar<[test: Operand, ifPresent: Operand, ifNull: Operand]>(definitions.nvl2);

/** Null where the value equals `other`, and the value elsewhere: `a.div(f.nullif(b, 0))`. */
export const nullif = scalar<[value: Operand, other: Operand]>(definitions.nullif);

/** The greatest of the values in each row. Nulls are skipped, and NaN is above every number. */
export const greatest = scalar<[...values: Operand[]]>(definitions.greatest);

/** The least of the values in each row. Nulls are skipped. */
export const least = scalar<[...values: Operand[]]>(definitions.least);

/** Whether the value equals one of `values`; null if it does not and one of them is null. */
export function inList(
  value: Operand,
  values: readonly Operand[],
  options?: { readonly negated?: boolean },
): Expr {
  return new Expr(argumentNode(value, "subject")).inList(values, options);
}

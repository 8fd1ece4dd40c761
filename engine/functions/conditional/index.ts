import { Expr, type Operand, operandNode } from "../../api/expr.js";
import { scalar } from "../builder.js";
import * as operators from "../operators/index.js";
import * as extremes from "./extremes.js";
import * as nulls from "./nulls.js";

/** The first of the values that is not null. A later one fails only on rows that reach it. */
export const coalesce = scalar<[...values: Operand[]]>(operators.coalesce);

/** The value, or `fallback` where it is null. */
export const nvl = scalar<[value: Operand, fallback: Operand]>(nulls.nvl);

/** Another name for `nvl`. */
export const ifnull = nvl;

/** `ifPresent` where `test` is not null, and `ifNull` where it is. */
export const nvl2 = scalar<[test: Operand, ifPresent: Operand, ifNull: Operand]>(nulls.nvl2);

/** Null where the value equals `other`, and the value elsewhere: `a.div(f.nullif(b, 0))`. */
export const nullif = scalar<[value: Operand, other: Operand]>(nulls.nullif);

/** The greatest of the values in each row. Nulls are skipped, and NaN is above every number. */
export const greatest = scalar<[...values: Operand[]]>(extremes.greatest);

/** The least of the values in each row. Nulls are skipped. */
export const least = scalar<[...values: Operand[]]>(extremes.least);

/** Whether the value equals one of `values`; null if it does not and one of them is null. */
export function inList(
  value: Operand,
  values: readonly Operand[],
  options?: { readonly negated?: boolean },
): Expr {
  return new Expr(operandNode(value)).inList(values, options);
}

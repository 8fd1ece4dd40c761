import { type AggregateOptions, type ColumnLike, columnNode, type Expr } from "../../api/expr.js";
import { callAggregate, defineAggregate } from "../builder.js";
import type { BuiltinAggregate } from "./traits.js";

/** Unless it says otherwise, an aggregate skips nulls and the order of rows does not matter. */
export type Definition = Omit<BuiltinAggregate, "kind" | "nulls" | "order"> &
  Partial<Pick<BuiltinAggregate, "nulls" | "order">>;

export function define(definition: Definition): BuiltinAggregate {
  return defineAggregate({ nulls: "skip", order: "none", ...definition });
}

/** Registers an aggregate of one column, and gives its builder. */
export function unary(
  definition: Definition,
): (value: ColumnLike, options?: AggregateOptions) => Expr {
  const fn = define(definition);
  return (value, options) => callAggregate(fn, [columnNode(value)], options);
}

/** Registers an aggregate of a pair of columns, and gives its builder. */
export function binary(
  definition: Definition,
): (y: ColumnLike, x: ColumnLike, options?: AggregateOptions) => Expr {
  const fn = define(definition);
  return (y, x, options) => callAggregate(fn, [columnNode(y), columnNode(x)], options);
}

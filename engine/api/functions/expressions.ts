import {
  type ColumnLike,
  Expr,
  type Operand,
  argumentNode,
  sortedBy,
  type SortExpr,
  type SortOptions,
} from "../expr.js";

// Methods of Expr that datafusion-python also offers as functions.

/** Names a result, as `expr.alias(name)` does. */
export function alias(expr: Operand, name: string): Expr {
  return new Expr(argumentNode(expr, "subject")).alias(name);
}

/** A sort key, as from `expr.sort(options)`. */
export function orderBy(expr: ColumnLike, options?: SortOptions): SortExpr {
  return sortedBy(expr, options);
}

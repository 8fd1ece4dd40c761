import { checkFlag, checkOptions, checkString } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import { sortKeyName } from "../../expr/name.js";
import type { ExprNode, SortKey } from "../../expr/node.js";
import { markBare, type Role } from "../bare-strings.js";
import type { Expr } from "../expr.js";
import { type Literal, literalOf } from "../literal.js";

// What users may pass where an expression or a sort key is wanted, and the node that each gives.

/** An expression, or a plain value, which is a literal. */
export type Operand = Expr | Literal;
/** An expression, or a string, which is a column's name. */
export type ColumnLike = Expr | string;
/** What to sort by. Without a direction it is ascending, with nulls last. */
export type SortLike = SortExpr | ColumnLike;

/** The options of `Expr.sort`. */
export interface SortOptions {
  /** True by default. */
  readonly ascending?: boolean;
  /** False by default, in either direction. */
  readonly nullsFirst?: boolean;
}

/** An expression with a direction, from `Expr.sort`. */
export class SortExpr {
  /** @internal */
  readonly key: SortKey;

  /** @internal */
  constructor(key: SortKey) {
    this.key = Object.freeze(key);
  }

  /** The key as SQL writes it. */
  toString(): string {
    return sortKeyName(this.key);
  }
}

/** @internal Marks an `Expr` for the files that its own file imports. */
export const IS_EXPR = Symbol("Expr");

function isExpr(value: unknown): value is Expr {
  return IS_EXPR in Object(value);
}

/** @internal An expression, where a plain value is a literal. */
export function operandNode(operand: Operand): ExprNode {
  return argumentNode(operand, "operand");
}

/** @internal Like `operandNode`. A string has the given role, or none if it is a keyword. */
export function argumentNode(operand: Operand, role: Role | undefined): ExprNode {
  if (typeof operand === "string" && role) return markBare(literalOf(operand), role);
  const isValue = !(isExpr(operand) || operand instanceof SortExpr || unfinished(operand));
  return isValue ? literalOf(operand) : exprNode(operand);
}

/** @internal An expression, where a string is a column's name. */
export function columnNode(column: ColumnLike): ExprNode {
  return typeof column === "string" ? namedColumn(column) : exprNode(column);
}

/** @internal */
export function namedColumn(name: string): ExprNode {
  return Object.freeze({ kind: "column", name: checkString("A column's name", name) });
}

/** @internal */
export function exprNode(value: unknown): ExprNode {
  if (isExpr(value)) return value.node;
  const remedy =
    unfinished(value) ??
    (typeof value === "function" || typeof value === "boolean"
      ? 'Build one with methods, as in col("a").gt(1).'
      : "Use col(name) for a column, or lit(value) for a constant.");
  throw new PlanError(`Expected an expression, but got ${describeValue(value)}. ${remedy}`);
}

/** @internal */
export function sortKeyOf(key: SortLike): SortKey {
  return (key instanceof SortExpr ? key : sortedBy(key)).key;
}

/** @internal */
export function sortedBy(column: ColumnLike, options?: SortOptions): SortExpr {
  checkOptions("sort", options, ["ascending", "nullsFirst"]);
  return new SortExpr({
    expr: columnNode(column),
    descending: !checkFlag("ascending", options?.ascending, true),
    nullsFirst: checkFlag("nullsFirst", options?.nullsFirst, false),
  });
}

/** How to finish a builder that was passed for an expression; undefined for any other value. */
function unfinished(value: unknown): string | undefined {
  const { build, otherwise } = Object(value) as Record<string, unknown>;
  if (typeof build === "function") return "Finish it with build().";
  return typeof otherwise === "function" ? "Finish it with otherwise(value) or end()." : undefined;
}

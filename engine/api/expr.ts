import { inspect } from "node:util";
import {
  asList,
  checkChoice,
  checkCount,
  checkFlag,
  checkOptions,
  checkString,
} from "../arguments.js";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { describeValue, PlanError } from "../errors.js";
import { defaultName, sortKeyName } from "../expr/name.js";
import {
  type AggregateNode,
  aliased,
  call,
  type ExprNode,
  type SortKey,
  type WindowNode,
} from "../expr/node.js";
import type { ScalarFunction } from "../functions/definition.js";
import * as operators from "../functions/operators/index.js";
import { builtinScalar } from "../functions/registry.js";
import { type Literal, literalOf } from "./literal.js";
import { WindowFrame } from "./window-frame.js";

/** An expression, or a plain value, which is a literal. */
export type Operand = Expr | Literal;
/** An expression, or a string, which is a column's name. */
export type ColumnLike = Expr | string;
/** What to sort by. Without a direction it is ascending, with nulls last. */
export type SortLike = SortExpr | ColumnLike;

/** Whether a function such as `firstValue` or `lag` passes over nulls. */
export const NullTreatment = Object.freeze({
  RESPECT_NULLS: "RESPECT_NULLS",
  IGNORE_NULLS: "IGNORE_NULLS",
} as const);
export type NullTreatment = keyof typeof NullTreatment;

export interface SortOptions {
  /** True by default. */
  readonly ascending?: boolean;
  /** False by default, in either direction. */
  readonly nullsFirst?: boolean;
}

export interface AggregateOptions {
  /** Count each different value once. */
  readonly distinct?: boolean;
  /** Use only the rows for which this is true. */
  readonly filter?: Expr;
  /** The order in which the function sees a group's rows. */
  readonly orderBy?: SortLike | readonly SortLike[];
  readonly nullTreatment?: NullTreatment;
}

export interface WindowOptions {
  /** Rows with equal values here form one partition. */
  readonly partitionBy?: ColumnLike | readonly ColumnLike[];
  readonly orderBy?: SortLike | readonly SortLike[];
  /** By default the whole partition, or with an ordering, the rows up to the current one. */
  readonly windowFrame?: WindowFrame;
  readonly nullTreatment?: NullTreatment;
}

/** A computation on columns. It is immutable, and is checked when a DataFrame uses it. */
export class Expr {
  /** @internal */
  readonly node: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this.node = Object.freeze(node);
    Object.freeze(this);
  }

  /** `=`. Null if either side is; use `isNull` to find nulls. */
  eq(other: Operand): Expr {
    return this.apply(operators.equal, other);
  }

  /** `!=`. */
  ne(other: Operand): Expr {
    return this.apply(operators.notEqual, other);
  }

  /** `<`. */
  lt(other: Operand): Expr {
    return this.apply(operators.less, other);
  }

  /** `<=`. */
  le(other: Operand): Expr {
    return this.apply(operators.lessOrEqual, other);
  }

  /** `>`. */
  gt(other: Operand): Expr {
    return this.apply(operators.greater, other);
  }

  /** `>=`. */
  ge(other: Operand): Expr {
    return this.apply(operators.greaterOrEqual, other);
  }

  /** `+`. An integer overflow is an error. */
  add(other: Operand): Expr {
    return this.apply(operators.add, other);
  }

  /** `-`. */
  sub(other: Operand): Expr {
    return this.apply(operators.subtract, other);
  }

  /** `*`. */
  mul(other: Operand): Expr {
    return this.apply(operators.multiply, other);
  }

  /** `/`. Two integers give a truncated integer; divide by `lit(2, "Float64")` for a fraction. */
  div(other: Operand): Expr {
    return this.apply(operators.divide, other);
  }

  /** `%`. The result has the sign of the left side. */
  mod(other: Operand): Expr {
    return this.apply(operators.modulo, other);
  }

  /** Unary `-`. */
  neg(): Expr {
    return this.apply(operators.negate);
  }

  /** False if either side is false, else null if either is null. */
  and(other: Operand): Expr {
    return this.apply(operators.and, other);
  }

  /** True if either side is true, else null if either is null. */
  or(other: Operand): Expr {
    return this.apply(operators.or, other);
  }

  /** The opposite; null stays null. */
  not(): Expr {
    return this.apply(operators.not);
  }

  /** Whether it is null. NaN is not null. */
  isNull(): Expr {
    return this.apply(operators.isNull);
  }

  /** Whether it is not null. */
  isNotNull(): Expr {
    return this.apply(operators.isNotNull);
  }

  /** Like `ne`, but null is a value like any other, so the result is never null. */
  isDistinctFrom(other: Operand): Expr {
    return this.apply(operators.isDistinctFrom, other);
  }

  /** Like `eq`, but null equals null, so the result is never null. */
  isNotDistinctFrom(other: Operand): Expr {
    return this.apply(operators.isNotDistinctFrom, other);
  }

  /** Whether it lies from `low` to `high`, both included. */
  between(low: Operand, high: Operand, options?: { readonly negated?: boolean }): Expr {
    return this.apply(
      isNegated("between", options) ? operators.notBetween : operators.between,
      low,
      high,
    );
  }

  /** Whether it equals one of the values. */
  inList(values: readonly Operand[], options?: { readonly negated?: boolean }): Expr {
    if (!Array.isArray(values)) {
      throw new PlanError(`inList takes an array of values, but got ${describeValue(values)}.`);
    }
    const fn = isNegated("inList", options) ? operators.notInList : operators.inList;
    return new Expr({ kind: "call", fn, args: [this.node, ...values.map(operandNode)] });
  }

  /** SQL's LIKE: `%` is any text and `_` any one character. */
  like(pattern: Operand): Expr {
    return this.apply(operators.like, pattern);
  }

  /** `like` in any letter case. */
  ilike(pattern: Operand): Expr {
    return this.apply(operators.ilike, pattern);
  }

  /** `value` in place of null. */
  fillNull(value: Operand): Expr {
    return this.apply(operators.coalesce, value);
  }

  /** `value` in place of NaN. */
  fillNan(value: Operand): Expr {
    return this.apply(builtinScalar("nanvl"), value);
  }

  /** A list's item by its position from 0, or from the end if negative; or a field by name. */
  get(key: number | string): Expr {
    if (typeof key === "string") return this.apply(builtinScalar("get_field"), key);
    return this.apply(builtinScalar("array_element"), checkIndex(key) < 0 ? key : key + 1);
  }

  /** Part of a list, with positions as in `Array.prototype.slice`, and every `step`th item of it. */
  slice(start: number, end?: number, step?: number): Expr {
    const first = checkIndex(start) < 0 ? start : start + 1;
    const last = end === undefined ? -1 : checkIndex(end) < 0 ? end - 1 : end;
    const stride = step === undefined ? [] : [checkCount("The step of slice", step, 1)];
    return this.apply(builtinScalar("array_slice"), first, last, ...stride);
  }

  /** As another type, such as `"Float64"` or `new Int32()`. A value that does not fit is an error. */
  cast(type: TypeLike): Expr {
    return new Expr({ kind: "cast", expr: this.node, type: resolveType(type), safe: false });
  }

  /** Like `cast`, but a value that does not fit becomes null. */
  tryCast(type: TypeLike): Expr {
    return new Expr({ kind: "cast", expr: this.node, type: resolveType(type), safe: true });
  }

  /** Names the result. The name is taken as it is, with no quoting. */
  alias(name: string): Expr {
    return new Expr(aliased(this.node, checkString("An alias", name)));
  }

  /** A sort key, for `DataFrame.sort` and `orderBy`. */
  sort(options?: SortOptions): SortExpr {
    checkOptions("sort", options, ["ascending", "nullsFirst"]);
    return new SortExpr({
      expr: this.node,
      descending: !checkFlag("ascending", options?.ascending, true),
      nullsFirst: checkFlag("nullsFirst", options?.nullsFirst, false),
    });
  }

  /** An aggregate or a window function, computed for each row over its window. */
  over(window: WindowOptions = {}): Expr {
    checkOptions("over", window, WINDOW_OPTIONS);
    return new Expr(withCallOptions(this.node, window, true));
  }

  /** Starts setting an aggregate's or a window function's options; finish with `build()`. */
  orderBy(...keys: (SortLike | readonly SortLike[])[]): ExprBuilder {
    return new ExprBuilder(this.node).orderBy(...keys);
  }

  /** Starts setting an aggregate's options, with a filter; finish with `build()`. */
  filter(predicate: Expr): ExprBuilder {
    return new ExprBuilder(this.node).filter(predicate);
  }

  /** Starts setting an aggregate's options, with distinct; finish with `build()`. */
  distinct(): ExprBuilder {
    return new ExprBuilder(this.node).distinct();
  }

  /** Starts setting a function's options, with a null treatment; finish with `build()`. */
  nullTreatment(treatment: NullTreatment): ExprBuilder {
    return new ExprBuilder(this.node).nullTreatment(treatment);
  }

  /** Starts setting a window's options, with its partition; finish with `build()`. */
  partitionBy(...keys: (ColumnLike | readonly ColumnLike[])[]): ExprBuilder {
    return new ExprBuilder(this.node).partitionBy(...keys);
  }

  /** Starts setting a window's options, with its frame; finish with `build()`. */
  windowFrame(frame: WindowFrame): ExprBuilder {
    return new ExprBuilder(this.node).windowFrame(frame);
  }

  /** Its alias, or the expression in DataFusion's notation. */
  toString(): string {
    return defaultName(this.node);
  }

  /** @internal JavaScript's own operators would give NaN or false without a word. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return this.toString();
    throw new PlanError(
      `JavaScript's operators do not work on the expression ${this.toString()}. Use its methods, such as add, mul, gt and eq.`,
    );
  }

  /** @internal */
  [inspect.custom](): string {
    return `Expr(${this.toString()})`;
  }

  private apply(fn: ScalarFunction, ...operands: Operand[]): Expr {
    return new Expr(call(fn, this.node, ...operands.map(operandNode)));
  }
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

/** Sets the options of an aggregate or a window function one at a time. */
export class ExprBuilder {
  private readonly node: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this.node = node;
  }

  /** The order in which the function sees the rows. */
  orderBy(...keys: (SortLike | readonly SortLike[])[]): ExprBuilder {
    return this.with({ orderBy: keys.flat() });
  }

  /** Use only the rows for which `predicate` is true. */
  filter(predicate: Expr): ExprBuilder {
    return this.with({ filter: predicate ?? null });
  }

  /** Count each different value once. */
  distinct(): ExprBuilder {
    return this.with({ distinct: true });
  }

  /** Whether to pass over nulls. */
  nullTreatment(treatment: NullTreatment): ExprBuilder {
    return this.with({ nullTreatment: treatment ?? null });
  }

  /** Rows with equal keys form one partition of the window. */
  partitionBy(...keys: (ColumnLike | readonly ColumnLike[])[]): ExprBuilder {
    return this.with({ partitionBy: keys.flat() });
  }

  /** The rows around each row that the function sees. */
  windowFrame(frame: WindowFrame): ExprBuilder {
    return this.with({ windowFrame: frame ?? null });
  }

  /** The finished expression. */
  build(): Expr {
    return new Expr(this.node);
  }

  private with(options: AggregateOptions & WindowOptions): ExprBuilder {
    const isWindow = "partitionBy" in options || "windowFrame" in options;
    return new ExprBuilder(withCallOptions(this.node, options, isWindow));
  }
}

/**
 * A column by name. A name in double quotes is exact. A bare one matches exactly, or else the one
 * column that differs only in letter case; `table.column` names a column of one side of a join.
 */
export function col(name: string): Expr {
  return new Expr({ kind: "column", name: checkString("A column's name", name) });
}

/**
 * A constant. A whole number is Int64, even if written `2.0`; give a type to get another, as in
 * `lit(2, "Float64")`, `lit("2024-02-29", "Date32")` or `lit("9.99", "Decimal128(10, 2)")`.
 */
export function lit(value: Literal, type?: TypeLike): Expr {
  return new Expr(literalOf(value, type));
}

/** @internal */
export const AGGREGATE_OPTIONS = ["distinct", "filter", "orderBy", "nullTreatment"];
/** @internal */
export const WINDOW_OPTIONS = ["partitionBy", "orderBy", "windowFrame", "nullTreatment"];

/** @internal An expression, where a plain value is a literal. */
export function operandNode(operand: Operand): ExprNode {
  if (operand instanceof ExprBuilder || operand instanceof SortExpr) return exprNode(operand);
  return operand instanceof Expr ? operand.node : literalOf(operand);
}

/** @internal An expression, where a string is a column's name. */
export function columnNode(column: ColumnLike): ExprNode {
  return typeof column === "string" ? col(column).node : exprNode(column);
}

/** @internal */
export function exprNode(value: unknown): ExprNode {
  if (value instanceof Expr) return value.node;
  const remedy =
    typeof (value as ExprBuilder | null)?.build === "function"
      ? "Finish it with build()."
      : typeof value === "function" || typeof value === "boolean"
        ? 'Build one with methods, as in col("a").gt(1).'
        : "Use col(name) for a column, or lit(value) for a constant.";
  throw new PlanError(`Expected an expression, but got ${describeValue(value)}. ${remedy}`);
}

/** @internal */
export function sortKeyOf(key: SortLike): SortKey {
  return (key instanceof SortExpr ? key : new Expr(columnNode(key)).sort()).key;
}

/** @internal The call with the given options set; the others stay as they are. */
export function withCallOptions(
  node: ExprNode,
  options: AggregateOptions & WindowOptions,
  asWindow = false,
): ExprNode {
  if (node.kind === "alias")
    return aliased(withCallOptions(node.expr, options, asWindow), node.name);
  if (node.kind !== "aggregate" && node.kind !== "window") {
    throw new PlanError(
      `${defaultName(node)} is not an aggregate or a window function, so it takes no ordering, filter, distinct or window. Set them on the call itself, as in f.sum(col("a")).filter(…).build().`,
    );
  }
  const { distinct, filter, orderBy, nullTreatment, partitionBy, windowFrame } = options;
  const treatment =
    nullTreatment !== undefined &&
    checkChoice("nullTreatment", nullTreatment, Object.values(NullTreatment));
  const set: AggregateNode | WindowNode = {
    ...node,
    distinct: checkFlag("distinct", distinct, node.distinct),
    filter: filter === undefined ? node.filter : exprNode(filter),
    orderBy: orderBy === undefined ? node.orderBy : asList(orderBy).map(sortKeyOf),
    nullTreatment: treatment
      ? treatment === "IGNORE_NULLS"
        ? "ignore"
        : "respect"
      : node.nullTreatment,
  };
  if (set.kind === "aggregate" && !asWindow) return Object.freeze(set);
  if (windowFrame !== undefined && !(windowFrame instanceof WindowFrame)) {
    throw new PlanError(
      `windowFrame must be a frame such as new WindowFrame("rows", 2, 0), but got ${describeValue(windowFrame)}.`,
    );
  }
  const earlier = set.kind === "window" ? set : { partitionBy: [], frame: null };
  return Object.freeze({
    ...set,
    kind: "window",
    partitionBy:
      partitionBy === undefined ? earlier.partitionBy : asList(partitionBy).map(columnNode),
    frame: windowFrame?.frame ?? earlier.frame,
  });
}

function isNegated(owner: string, options?: { readonly negated?: boolean }): boolean {
  checkOptions(owner, options, ["negated"]);
  return checkFlag("negated", options?.negated, false);
}

function checkIndex(index: number): number {
  if (Number.isSafeInteger(index)) return index;
  throw new PlanError(
    `A position in a list must be a whole number, but got ${describeValue(index)}.`,
  );
}

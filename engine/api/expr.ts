import { inspect } from "node:util";
import { checkCount, checkFlag, checkOptions, checkString } from "../arguments.js";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { describeValue, PlanError } from "../errors.js";
import { defaultName } from "../expr/name.js";
import { aliased, type ExprNode } from "../expr/node.js";
import type { ScalarFunction } from "../functions/definition.js";
import * as operators from "../functions/operators/index.js";
import { builtinScalar } from "../functions/builtins.js";
import { ExprBuilder } from "./expr/builder.js";
import {
  type NullTreatment,
  WINDOW_OPTIONS,
  type WindowOptions,
  withCallOptions,
} from "./expr/call-options.js";
import {
  type ColumnLike,
  IS_EXPR,
  namedColumn,
  type Operand,
  operandNode,
  sortedBy,
  type SortExpr,
  type SortLike,
  type SortOptions,
} from "./expr/operands.js";
import { defineShortcuts, type Shortcuts } from "./expr/shortcuts.js";
import { type Literal, literalOf } from "./literal.js";
import type { WindowFrame } from "./window-frame.js";

export * from "./expr/builder.js";
export * from "./expr/call-options.js";
export * from "./expr/operands.js";

/** The options of `between` and `inList`. */
export interface NegationOptions {
  /** Whether to ask the opposite, as with SQL's NOT BETWEEN and NOT IN. False by default. */
  readonly negated?: boolean;
}

/** An expression also has the functions of one argument as methods: `col("x").abs()`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging -- defineShortcuts adds them
export interface Expr extends Shortcuts {}

/** A computation on columns. It is immutable, and is checked when a DataFrame uses it. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- as above
export class Expr {
  /** @internal */
  readonly node: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this.node = Object.freeze(node);
    Object.freeze(this);
  }

  static {
    defineShortcuts(this.prototype, (expr, fn) => expr.apply(fn));
  }

  /** `=`. Null if either side is, except that `eq(null)` means `isNull()`. */
  eq(other: Operand): Expr {
    return other === null ? this.isNull() : this.apply(operators.equal, other);
  }

  /** `!=`. Null if either side is, except that `ne(null)` means `isNotNull()`. */
  ne(other: Operand): Expr {
    return other === null ? this.isNotNull() : this.apply(operators.notEqual, other);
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
  between(low: Operand, high: Operand, options?: NegationOptions): Expr {
    return this.apply(
      isNegated("between", options) ? operators.notBetween : operators.between,
      low,
      high,
    );
  }

  /** Whether it equals one of the values. */
  inList(values: readonly Operand[], options?: NegationOptions): Expr {
    if (!Array.isArray(values)) {
      throw new PlanError(`inList takes an array of values, but got ${describeValue(values)}.`);
    }
    const fn = isNegated("inList", options) ? operators.notInList : operators.inList;
    return this.applyToAll(fn, values);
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

  /**
   * A list's item by its position from 0, or from the end if negative; a struct's field by its name;
   * or a map's value by its string key. An item or a key that is not there gives null.
   */
  get(key: number | string): Expr {
    if (typeof key === "string") return this.apply(builtinScalar("get_field"), key);
    return this.apply(builtinScalar("array_element"), checkIndex(key) < 0 ? key : key + 1);
  }

  /** Part of a list, with positions as in `Array.prototype.slice`, and every `step`th item of it. */
  slice(start = 0, end?: number, step?: number): Expr {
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
    return sortedBy(this, options);
  }

  /** An aggregate or a window function, computed for each row over its window. */
  over(window: WindowOptions = {}): Expr {
    checkOptions("over", window, WINDOW_OPTIONS);
    return new Expr(withCallOptions(this.node, window, true));
  }

  /** Starts setting an aggregate's or a window function's options; finish with `build()`. */
  orderBy(...keys: (SortLike | readonly SortLike[])[]): ExprBuilder {
    return this.builder().orderBy(...keys);
  }

  /** Starts setting an aggregate's options, with a filter; finish with `build()`. */
  filter(predicate: Expr): ExprBuilder {
    return this.builder().filter(predicate);
  }

  /** Starts setting an aggregate's options, with distinct; finish with `build()`. */
  distinct(): ExprBuilder {
    return this.builder().distinct();
  }

  /** Starts setting a function's options, with a null treatment; finish with `build()`. */
  nullTreatment(treatment: NullTreatment): ExprBuilder {
    return this.builder().nullTreatment(treatment);
  }

  /** Starts setting a window's options, with its partition; finish with `build()`. */
  partitionBy(...keys: (ColumnLike | readonly ColumnLike[])[]): ExprBuilder {
    return this.builder().partitionBy(...keys);
  }

  /** Starts setting a window's options, with its frame; finish with `build()`. */
  windowFrame(frame: WindowFrame): ExprBuilder {
    return this.builder().windowFrame(frame);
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

  /** @internal */
  get [IS_EXPR](): true {
    return true;
  }

  /** A call of `fn`, with this expression as its first argument. */
  private apply(fn: ScalarFunction, ...operands: Operand[]): Expr {
    return this.applyToAll(fn, operands);
  }

  /** For more operands than can be spread into a call. */
  private applyToAll(fn: ScalarFunction, operands: readonly Operand[]): Expr {
    const args = Object.freeze([this.node, ...Array.from(operands, operandNode)]);
    return new Expr({ kind: "call", fn, args });
  }

  private builder(): ExprBuilder {
    return new ExprBuilder(this.node, (node) => new Expr(node));
  }
}

/**
 * A column by name. A name in double quotes is exact. A bare one matches exactly, or else the one
 * column that differs only in letter case; `table.column` names a column of one side of a join.
 */
export function col(name: string): Expr {
  return new Expr(namedColumn(name));
}

/**
 * A constant. A whole number is Int64, even if written `2.0`; give a type to get another, as in
 * `lit(2, "Float64")`, `lit("2024-02-29", "Date32")` or `lit("9.99", "Decimal128(10, 2)")`.
 */
export function lit(value: Literal, type?: TypeLike): Expr {
  return new Expr(literalOf(value, type));
}

function checkIndex(index: number): number {
  if (Number.isSafeInteger(index)) return index;
  throw new PlanError(
    `A position in a list must be a whole number, but got ${describeValue(index)}. For a computed one, use f.arrayElement or f.arraySlice, which count from 1.`,
  );
}

function isNegated(owner: string, options?: NegationOptions): boolean {
  checkOptions(owner, options, ["negated"]);
  return checkFlag("negated", options?.negated, false);
}

import { inspect } from "node:util";
import { checkCount, checkOptions, checkString } from "../arguments.js";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { describeValue, PlanError } from "../errors.js";
import { defaultName } from "../expr/name.js";
import { aliased } from "../expr/node.js";
import type { ScalarFunction } from "../functions/definition.js";
import { coalesce } from "../functions/operators/index.js";
import { builtinScalar } from "../functions/registry.js";
import { ExprBuilder } from "./expr/builder.js";
import {
  type NullTreatment,
  WINDOW_OPTIONS,
  type WindowOptions,
  withCallOptions,
} from "./expr/call-options.js";
import {
  type ColumnLike,
  namedColumn,
  type Operand,
  operandNode,
  sortedBy,
  type SortExpr,
  type SortLike,
  type SortOptions,
} from "./expr/operands.js";
import { ExprOperators } from "./expr/operators.js";
import { type Literal, literalOf } from "./literal.js";
import type { WindowFrame } from "./window-frame.js";

export * from "./expr/builder.js";
export * from "./expr/call-options.js";
export * from "./expr/operands.js";
export type { NegationOptions } from "./expr/operators.js";

/** A computation on columns. It is immutable, and is checked when a DataFrame uses it. */
export class Expr extends ExprOperators {
  /** `value` in place of null. */
  fillNull(value: Operand): Expr {
    return this.apply(coalesce, value);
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
  override toString(): string {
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
  protected override applyToAll(fn: ScalarFunction, operands: readonly Operand[]): Expr {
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

import { checkFlag, checkOptions } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import * as operators from "../../functions/operators/index.js";
import type { Expr } from "../expr.js";
import type { Operand } from "./operands.js";
import { ExprShortcuts } from "./shortcuts.js";

/** The options of `between` and `inList`. */
export interface NegationOptions {
  /** Whether to ask the opposite, as with SQL's NOT BETWEEN and NOT IN. False by default. */
  readonly negated?: boolean;
}

/** The methods of an `Expr` that stand for operators. */
export abstract class ExprOperators extends ExprShortcuts {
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
}

function isNegated(owner: string, options?: NegationOptions): boolean {
  checkOptions(owner, options, ["negated"]);
  return checkFlag("negated", options?.negated, false);
}

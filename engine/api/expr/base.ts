import type { ExprNode } from "../../expr/node.js";
import type { ScalarFunction } from "../../functions/definition.js";
import type { Expr } from "../expr.js";
import type { Operand } from "./operands.js";

/** What every part of `Expr` builds on. It lets them know an expression without importing `Expr`. */
export abstract class ExprBase {
  /** @internal */
  readonly node: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this.node = Object.freeze(node);
    Object.freeze(this);
  }

  /** @internal A call of `fn`, with this expression as its first argument. */
  protected apply(fn: ScalarFunction, ...operands: Operand[]): Expr {
    return this.applyToAll(fn, operands);
  }

  /** @internal For more operands than can be spread into a call. */
  protected abstract applyToAll(fn: ScalarFunction, operands: readonly Operand[]): Expr;
}

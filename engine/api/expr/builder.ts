import type { ExprNode } from "../../expr/node.js";
import type { Expr } from "../expr.js";
import type { WindowFrame } from "../window-frame.js";
import {
  type AggregateOptions,
  type NullTreatment,
  type WindowOptions,
  withCallOptions,
} from "./call-options.js";
import type { ColumnLike, SortLike } from "./operands.js";

/** Sets the options of an aggregate or a window function one at a time. */
export class ExprBuilder {
  private readonly node: ExprNode;
  private readonly finish: (node: ExprNode) => Expr;

  /** @internal */
  constructor(node: ExprNode, finish: (node: ExprNode) => Expr) {
    this.node = node;
    this.finish = finish;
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
    return this.finish(this.node);
  }

  private with(options: AggregateOptions & WindowOptions): ExprBuilder {
    const isWindow = "partitionBy" in options || "windowFrame" in options;
    return new ExprBuilder(withCallOptions(this.node, options, isWindow), this.finish);
  }
}

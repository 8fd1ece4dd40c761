import { type AggregateNode, typeOf, type WindowNode } from "../../expr/node.js";
import { CallSite } from "../call-site.js";
import { type ExpressionWriter, orderByText, type OrderKey } from "../expression.js";
import type { Template } from "../term.js";

export interface CallOptions {
  /** The rows are given to the function in the call's order. */
  readonly ordered?: boolean;
  /** A further condition on the rows. */
  readonly where?: Template;
  /** What goes between the arguments and the filter, such as `WITHIN GROUP (…)`. */
  readonly suffix?: Template;
}

/** A call of an aggregate or a window function that is being written. */
export class AggregateSite extends CallSite {
  constructor(
    writer: ExpressionWriter,
    readonly node: AggregateNode | WindowNode,
    /** In a group: the call's own ordering, and then that of the input. */
    readonly order: readonly OrderKey[],
    /** Over a window: its OVER clause. */
    readonly over: string | null,
  ) {
    super(writer, node.args, typeOf(node));
  }

  get ignoresNulls(): boolean {
    const { fn, nullTreatment } = this.node;
    return nullTreatment === "ignore" || (fn.kind === "aggregate" && fn.nulls === "skip");
  }

  /** One of the engine's aggregates, with this call's distinct, filter and window. */
  call(name: string, args: readonly Template[], options: CallOptions = {}): Template {
    const { dialect, node, over } = this;
    const conditions = [node.filter && this.expr(node.filter), options.where].filter(Boolean);
    let filter = conditions.length > 0 ? ` FILTER (WHERE ${conditions.join(" AND ")})` : "";
    if (node.distinct && /^(?:regr_|covar_)/.test(name))
      dialect.need("A statistic of distinct pairs");
    if (over && node.distinct) dialect.need("A distinct aggregate over a window");
    if (over && filter && dialect.lacks.has("A filter on an aggregate over a window")) {
      // The engine's aggregates all skip a null.
      args = args.with(0, `CASE WHEN ${conditions.join(" AND ")} THEN ${args[0]} END`);
      filter = "";
    }
    const inOrder = options.ordered && this.order.length > 0;
    const inside = [
      node.distinct ? "DISTINCT " : "",
      args.join(", "),
      inOrder ? ` ${this.embed(orderByText(dialect, this.order))}` : "",
    ];
    const after = [
      options.suffix ? ` ${options.suffix}` : "",
      filter,
      over ? ` ${this.embed(over)}` : "",
    ];
    return `${name}(${inside.join("")})${after.join("")}`;
  }

  /** The filter that leaves out nulls, if the call does. */
  get presence(): Template | undefined {
    return this.ignoresNulls ? "$0 IS NOT NULL" : undefined;
  }
}

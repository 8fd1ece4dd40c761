import { asList, checkChoice, checkFlag } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import { withoutOwnOrder } from "../../expr/aggregate-rules.js";
import { defaultName } from "../../expr/name.js";
import { type AggregateNode, aliased, type ExprNode, type WindowNode } from "../../expr/node.js";
import type { Expr } from "../expr.js";
import { WindowFrame } from "../window-frame.js";
import { type ColumnLike, columnNode, exprNode, sortKeyOf, type SortLike } from "./operands.js";

/** Whether a function such as `firstValue` or `lag` passes over nulls. */
export const NullTreatment = Object.freeze({
  /** A null counts like any other value. */
  RESPECT_NULLS: "RESPECT_NULLS",
  /** Rows whose value is null are passed over. */
  IGNORE_NULLS: "IGNORE_NULLS",
} as const);
/** One of the members of `NullTreatment`. */
export type NullTreatment = keyof typeof NullTreatment;

/** The options that every aggregate takes. */
export interface AggregateOptions {
  /** Count each different value once. */
  readonly distinct?: boolean;
  /** Use only the rows for which this is true. */
  readonly filter?: Expr;
  /** The order in which the function sees a group's rows. */
  readonly orderBy?: SortLike | readonly SortLike[];
  /** Whether to pass over rows whose value is null. */
  readonly nullTreatment?: NullTreatment;
}

/** The options of a window function, and of `Expr.over`. */
export interface WindowOptions {
  /** Rows with equal values here form one partition. */
  readonly partitionBy?: ColumnLike | readonly ColumnLike[];
  /** The order of the rows within each partition. */
  readonly orderBy?: SortLike | readonly SortLike[];
  /** By default the whole partition, or with an ordering, the rows up to the current one. */
  readonly windowFrame?: WindowFrame;
  /** Whether to pass over rows whose value is null. */
  readonly nullTreatment?: NullTreatment;
}

/** @internal */
export const AGGREGATE_OPTIONS = ["distinct", "filter", "orderBy", "nullTreatment"];
/** @internal */
export const WINDOW_OPTIONS = ["partitionBy", "orderBy", "windowFrame", "nullTreatment"];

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
  if (asWindow && node.kind === "aggregate") node = withoutOwnOrder(node);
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

import { PlanError } from "../errors.js";
import type { BuiltinAggregate } from "../functions/aggregate/traits.js";
import { ExprIdentity } from "./identity.js";
import { type AggregateNode, type ExprNode, type WindowNode } from "./node.js";

/** Refuses the options that a bound aggregate cannot honour. */
export function checkAggregate(node: AggregateNode): AggregateNode {
  checkNullTreatment(node);
  const { name, order, orderedSet }: BuiltinAggregate = node.fn;
  if (orderedSet && !isOrderedBy(node, node.args.slice(0, 1))) {
    throw new PlanError(
      `${name} sorts its own first argument, and takes no other ordering. To count from the top, pass that argument sorted in descending order.`,
    );
  }
  if (node.distinct && order !== "none" && !isOrderedBy(node, node.args)) {
    throw new PlanError(
      `With distinct, ${name} can only be ordered by its own argument, since equal values could otherwise sort apart.`,
    );
  }
  return node;
}

/** Whether every sort key is one of `args`, perhaps as it was before the signature cast it. */
function isOrderedBy({ orderBy }: AggregateNode, args: readonly ExprNode[]): boolean {
  const identity = new ExprIdentity();
  const allowed = args.flatMap(uncasts).map((arg) => identity.of(arg));
  return orderBy.every((key) => allowed.includes(identity.of(key.expr)));
}

function uncasts(arg: ExprNode): ExprNode[] {
  return arg.kind === "cast" ? [arg, arg.expr] : [arg];
}

/** An aggregate that is about to get a window, whose ordering would replace its own. */
export function withoutOwnOrder(node: AggregateNode): AggregateNode {
  const { name, orderedSet }: BuiltinAggregate = node.fn;
  if (node.orderBy.every((key) => orderedSet && !key.descending)) return { ...node, orderBy: [] };
  const remedy = orderedSet
    ? "Subtract the percentile from 1 instead."
    : "Give the ordering to the window instead: .over({ orderBy, windowFrame }).";
  throw new PlanError(`Over a window, ${name} cannot have an ordering of its own. ${remedy}`);
}

export function checkNullTreatment({ fn, nullTreatment }: AggregateNode | WindowNode): void {
  if (fn.kind === "aggregate" && fn.nulls === "skip" && nullTreatment === "respect") {
    throw new PlanError(
      `${fn.name} always skips nulls, so it cannot respect them. Remove the null treatment, or replace the nulls first with coalesce.`,
    );
  }
}

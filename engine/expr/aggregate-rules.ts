import { PlanError } from "../errors.js";
import { ExprIdentity } from "./identity.js";
import type { AggregateNode, WindowNode } from "./node.js";

/** Refuses the options that a bound aggregate cannot honour. */
export function checkAggregate(node: AggregateNode): AggregateNode {
  checkNullTreatment(node);
  if (node.distinct && node.fn.order !== "none") {
    const identity = new ExprIdentity();
    const args = node.args.map((arg) => identity.of(arg));
    if (node.orderBy.some((key) => !args.includes(identity.of(key.expr)))) {
      throw new PlanError(
        `With distinct, ${node.fn.name} can only be ordered by its own argument, since equal values could otherwise sort apart.`,
      );
    }
  }
  return node;
}

export function checkNullTreatment({ fn, nullTreatment }: AggregateNode | WindowNode): void {
  if (fn.kind === "aggregate" && fn.nulls === "skip" && nullTreatment === "respect") {
    throw new PlanError(
      `${fn.name} always skips nulls, so it cannot respect them. Remove the null treatment, or replace the nulls first with coalesce.`,
    );
  }
}

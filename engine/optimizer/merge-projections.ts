import type { ExprNode } from "../expr/node.js";
import { referencedIds, substitute } from "../expr/traverse.js";
import { type Plan, type ProjectPlan, rewriteUp } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";

/** Removes projections that do nothing, and joins two where one only renames or reorders. */
export function mergeProjections(root: Plan): Plan {
  return rewriteUp(root, (plan) => {
    if (plan.kind !== "project") return plan;
    const merged = plan.input.kind === "project" ? merge(plan, plan.input) : plan;
    return isIdentity(merged) ? merged.input : merged;
  });
}

function merge(outer: ProjectPlan, inner: ProjectPlan): ProjectPlan {
  const isRef = (expr: ExprNode): boolean => expr.kind === "ref";
  const computesOnce = (): boolean => referencedIds(outer.exprs).size === outer.exprs.length;
  if (!inner.exprs.every(isRef) && !(outer.exprs.every(isRef) && computesOnce())) return outer;
  const values = new Map(inner.exprs.map((expr, position) => [inner.columns[position].id, expr]));
  return projectAs(
    inner.input,
    outer.exprs.map((expr) => substitute(expr, values)),
    outer.columns,
  );
}

function isIdentity({ exprs, columns, input }: ProjectPlan): boolean {
  return (
    exprs.length === input.columns.length &&
    exprs.every(
      (expr, k) =>
        expr.kind === "ref" && expr.id === columns[k].id && expr.id === input.columns[k].id,
    )
  );
}

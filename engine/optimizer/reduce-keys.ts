import type { ExprNode } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { isVolatile, substitute, updated } from "../expr/traverse.js";
import { ExprIdentity } from "../expr/identity.js";
import { type AggregatePlan, type Plan, rewriteUp, type SortPlan } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import { hasFloat } from "./observed.js";
import { readsOnly } from "./predicates.js";

/** Drops the group keys and sort keys that the other keys determine. */
export function reduceKeys(root: Plan): Plan {
  return rewriteUp(root, (plan) => {
    if (plan.kind === "sort") return reduceSortKeys(plan);
    return plan.kind === "aggregate" && !plan.groupingSets ? reduceGroupKeys(plan) : plan;
  });
}

/** `GROUP BY x, x + 1, 'a'` groups by `x`, and computes the others once a group. */
function reduceGroupKeys(plan: AggregatePlan): Plan {
  // Floats that are equal may still differ, in the sign of zero.
  const bases = new Map(
    plan.keys.flatMap((key, k): [number, ExprNode][] =>
      key.kind === "ref" && !hasFloat(key.type) ? [[key.id, refTo(plan.columns[k])]] : [],
    ),
  );
  const ids = new Set(bases.keys());
  const follows = plan.keys.map(
    (key) => key.kind !== "ref" && !isVolatile(key) && readsOnly(key, ids),
  );
  // With no key at all, no rows would give one row.
  if (follows.every(Boolean)) follows[0] = false;
  if (!follows.includes(true)) return plan;
  const stays = (_: unknown, k: number): boolean => !follows[k];
  return projectAs(
    updated(plan, { keys: plan.keys.filter(stays), columns: plan.columns.filter(stays) }),
    plan.columns.map((column, k) => (follows[k] ? substitute(plan.keys[k], bases) : refTo(column))),
    plan.columns,
  );
}

function reduceSortKeys(plan: SortPlan): Plan {
  const identity = new ExprIdentity();
  const seen = new Set<number>();
  const keys = plan.keys.filter(({ expr }) => {
    const id = identity.of(expr);
    return expr.kind !== "literal" && !seen.has(id) && seen.add(id);
  });
  if (keys.length === 0 && plan.limit === null) return plan.input;
  return keys.length > 0 && keys.length < plan.keys.length ? updated(plan, { keys }) : plan;
}

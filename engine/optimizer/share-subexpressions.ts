import { ExprIdentity } from "../expr/identity.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { childrenOf, referencedIds, replaceNodes, updated } from "../expr/traverse.js";
import {
  type AggregatePlan,
  expressionsOf,
  mapExpressions,
  type Plan,
  type ProjectPlan,
  rewriteUp,
} from "../plan/plan.js";
import { projectAs } from "../plan/project.js";

/** Shared parts can have shared parts; each level costs a projection. */
const MAX_LEVELS = 4;

/** Computes an expression that a projection or an aggregation repeats once, in a step below it. */
export function shareSubexpressions(root: Plan): Plan {
  return rewriteUp(root, (plan) =>
    plan.kind === "project" || plan.kind === "aggregate" ? share(plan, 1) : plan,
  );
}

function share(plan: ProjectPlan | AggregatePlan, level: number): Plan {
  const identity = new ExprIdentity();
  const repeats = repeated(expressionsOf(plan), identity);
  if (repeats.length === 0 || level > MAX_LEVELS) return plan;

  const added = repeats.map((expr, k) => newColumn(`shared ${level}.${k + 1}`, typeOf(expr)));
  const byIdentity = new Map<number, PlanColumn>(
    repeats.map((expr, k) => [identity.of(expr), added[k]]),
  );
  const replace = (node: ExprNode): ExprNode | undefined => {
    const column = byIdentity.get(identity.of(node));
    return column && refTo(column);
  };
  const { columns } = plan.input;
  const below = projectAs(plan.input, [...columns.map(refTo), ...repeats], [...columns, ...added]);
  const rewritten = updated(plan, { input: share(below, level + 1) });
  return mapExpressions(rewritten, (expr) => replaceNodes(expr, replace));
}

/** The largest expressions that are computed for every row more than once. */
function repeated(roots: readonly ExprNode[], identity: ExprIdentity): ExprNode[] {
  const seen = new Set<number>();
  const repeats = new Map<number, ExprNode>();
  const pending: ExprNode[] = roots.filter((root) => root.kind !== "ref");
  for (let node = pending.pop(); node; node = pending.pop()) {
    const id = identity.of(node);
    const computes = node.kind === "call" || node.kind === "cast" || node.kind === "case";
    if (!seen.has(id)) for (const child of alwaysEvaluated(node)) pending.push(child);
    else if (computes && referencedIds([node]).size > 0) repeats.set(id, node);
    seen.add(id);
  }
  return [...repeats.values()];
}

/** Computing the others for every row could raise an error that a condition was there to avoid. */
function alwaysEvaluated(node: ExprNode): readonly ExprNode[] {
  switch (node.kind) {
    case "call":
      return node.fn.needs ? node.args.slice(0, 1) : node.args;
    case "case":
      return [node.operand ?? node.whens[0]];
    case "aggregate":
      return node.filter ? [node.filter] : node.args;
    case "lambda":
      return [];
    default:
      return childrenOf(node);
  }
}

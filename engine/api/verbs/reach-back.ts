import { PlanError } from "../../errors.js";
import { MAX_EXPRESSION_DEPTH } from "../../expr/bind.js";
import { defaultName } from "../../expr/name.js";
import type { ExprNode, SortKey } from "../../expr/node.js";
import { refTo } from "../../expr/scope.js";
import { mapChildren } from "../../expr/traverse.js";
import { sort } from "../../plan/basic.js";
import { inputsOf, type Plan } from "../../plan/plan.js";
import { pick, projectAs } from "../../plan/project.js";

// As in DataFusion, a step may name something from just before the frame that it is given.

const ROW_STEPS: readonly Plan["kind"][] = ["project", "filter", "sort", "limit", "window"];

/** Binds an expression to a plan's columns. */
export type Binder = (node: ExprNode, plan: Plan) => ExprNode;

/** Sorts, also by columns that the last step left out. */
export function sortBy(plan: Plan, keys: readonly SortKey[], bind: Binder): Plan {
  const sorted = (input: Plan): Plan =>
    sort(
      input,
      keys.map((key) => ({ ...key, expr: bind(key.expr, input) })),
    );
  try {
    return sorted(plan);
  } catch (error) {
    if (!(error instanceof PlanError) || plan.kind !== "project") throw error;
    const names = new Set(plan.columns.map(({ name }) => name));
    const dropped = plan.input.columns.filter(({ name }) => !names.has(name));
    const wider = projectAs(
      plan.input,
      [...plan.exprs, ...dropped.map(refTo)],
      [...plan.columns, ...dropped],
    );
    const result = attempt(() => sorted(wider));
    if (!result) throw error;
    return pick(result, plan.columns);
  }
}

/** Binds an expression in which an aggregate stands for the column that `aggregate` gave it. */
export function bindWithAggregates(root: ExprNode, plan: Plan, bind: Binder): ExprNode {
  let step = plan;
  while (ROW_STEPS.includes(step.kind)) [step] = inputsOf(step);
  if (step.kind !== "aggregate") return bind(root, plan);
  const { input } = step;
  // Past the limit on depth, binding refuses the expression anyway.
  const replace = (node: ExprNode, depth: number): ExprNode => {
    const bound = node.kind === "aggregate" && attempt(() => bind(node, input));
    const column = bound && plan.columns.find(({ name }) => name === defaultName(bound));
    if (column) return refTo(column);
    return depth > MAX_EXPRESSION_DEPTH
      ? node
      : mapChildren(node, (child) => replace(child, depth + 1));
  };
  return bind(replace(root, 0), plan);
}

function attempt<T>(build: () => T): T | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof PlanError) return undefined;
    throw error;
  }
}

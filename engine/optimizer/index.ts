import { PlanError } from "../errors.js";
import type { Settings } from "../functions/definition.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import { limitWindows } from "./limit-windows.js";
import { mergeProjections } from "./merge-projections.js";
import { orderJoins } from "./order-joins.js";
import { pruneColumns } from "./prune-columns.js";
import { pushFilters } from "./push-filters.js";
import { pushLimits } from "./push-limits.js";
import { pushSemiJoins } from "./push-semi-joins.js";
import { offerFiltersToScans } from "./scan-filters.js";
import { shareSubexpressions } from "./share-subexpressions.js";
import { simplifyExpressions } from "./simplify.js";

/** Gives a plan with the same rows and the same columns, ids included. */
export type Rule = (plan: Plan, settings: Settings) => Plan;

/** Each runs once. Pruning narrows filters and joins, which the rules before it do not expect. */
const RULES: readonly Rule[] = [
  simplifyExpressions,
  pushFilters,
  pushSemiJoins,
  orderJoins,
  pushLimits,
  limitWindows,
  shareSubexpressions,
  pruneColumns,
  mergeProjections,
  offerFiltersToScans,
];

/** The rules recurse; this keeps them well inside the default stack. */
export const MAX_PLAN_DEPTH = 1500;

export function optimize(plan: Plan, settings: Settings): Plan {
  checkDepth(plan);
  return RULES.reduce((current, rule) => rule(current, settings), plan);
}

function checkDepth(root: Plan): void {
  let level = new Set([root]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth > MAX_PLAN_DEPTH) {
      throw new PlanError(
        `The query is more than ${MAX_PLAN_DEPTH} steps deep. Add many columns in one withColumns, or continue from "await df.cache()" part of the way.`,
      );
    }
    level = new Set([...level].flatMap(inputsOf));
  }
}

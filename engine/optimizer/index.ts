import { PlanError } from "../errors.js";
import type { Settings } from "../functions/definition.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import type { TableSource } from "../tables/table-source.js";
import { findAntiJoins } from "./anti-joins.js";
import { loadStatistics, type Statistics } from "./cardinality.js";
import { dropUnobserved } from "./drop-unobserved.js";
import { answerFromStatistics } from "./from-statistics.js";
import { inferFilters } from "./infer-filters.js";
import { limitWindows } from "./limit-windows.js";
import { mergeAggregates } from "./merge-aggregates.js";
import { mergeProjections } from "./merge-projections.js";
import { orderJoins } from "./order-joins.js";
import { pruneColumns } from "./prune-columns.js";
import { pushFilters } from "./push-filters.js";
import { pushLimits } from "./push-limits.js";
import { pushSemiJoins } from "./push-semi-joins.js";
import { reduceKeys } from "./reduce-keys.js";
import { removeEmpty } from "./remove-empty.js";
import { reorderJoins } from "./reorder-joins.js";
import { offerFiltersToScans } from "./scan-filters.js";
import { shareSubexpressions } from "./share-subexpressions.js";
import { deriveShiftedSums } from "./shifted-sums.js";
import { normalizeExpressions, simplifyExpressions } from "./simplify.js";

/** Gives a plan with the same rows and the same columns, ids included. */
export type Rule = (plan: Plan, settings: Settings) => Plan;

// Each rule runs once. Pruning narrows filters and joins, which most rules before it do not expect.

/**
 * These choose the joins, and so the order of unsorted rows, which users' snapshots hold. Neither
 * they nor the estimates that they use may change their choices.
 */
const ORDERING: readonly Rule[] = [simplifyExpressions, pushFilters, pushSemiJoins, orderJoins];

/** These save work, and keep whatever can be observed. Another engine has its own. */
const SAVING: readonly Rule[] = [
  normalizeExpressions,
  removeEmpty,
  findAntiJoins,
  inferFilters,
  mergeAggregates,
  pruneColumns,
  dropUnobserved,
  reduceKeys,
  deriveShiftedSums,
];

const FINISHING: readonly Rule[] = [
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
  const isRemote = (source: TableSource): boolean => "engine" in source;
  const saving = checkedSources(plan).some(isRemote) ? [] : SAVING;
  return apply([...ORDERING, ...saving, ...FINISHING], plan, settings);
}

/** For an optimized plan that is about to run, since its files may have changed. */
export async function optimizeByStatistics(
  plan: Plan,
): Promise<{ plan: Plan; statistics: Statistics }> {
  const rest = await answerFromStatistics(plan);
  const statistics = await loadStatistics(rest);
  return { plan: reorderJoins(rest, statistics), statistics };
}

/** For a plan that is to be written as SQL. */
export function optimizeForSql(plan: Plan, settings: Settings): Plan {
  checkedSources(plan);
  return apply([...ORDERING, ...FINISHING], plan, settings);
}

function apply(rules: readonly Rule[], plan: Plan, settings: Settings): Plan {
  return rules.reduce((current, rule) => rule(current, settings), plan);
}

/** The tables that a plan reads. Throws if it is too deep. */
export function checkedSources(root: Plan): TableSource[] {
  const sources: TableSource[] = [];
  let level = new Set([root]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth > MAX_PLAN_DEPTH) {
      throw new PlanError(
        `The query is more than ${MAX_PLAN_DEPTH} steps deep. Add many columns in one withColumns, or continue from "await df.cache()" part of the way.`,
      );
    }
    for (const plan of level) if (plan.kind === "scan") sources.push(plan.source);
    level = new Set([...level].flatMap(inputsOf));
  }
  return sources;
}

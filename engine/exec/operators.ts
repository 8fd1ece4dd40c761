import type { PhysicalPlan } from "../planner/physical-plan.js";
import { runAggregate } from "./aggregate/operator.js";
import { runSortedAggregate } from "./aggregate/sorted.js";
import type { OperatorContext, Pipelines } from "./context.js";
import { runJoin } from "./join/operator.js";
import { runLimit } from "./limit.js";
import { runPrevious, runRecursive } from "./recursive.js";
import { runScan } from "./scan.js";
import { runShared } from "./shared.js";
import { runSort } from "./sort/operator.js";
import { runTopK } from "./sort/top-k.js";
import { runFilter, runProject } from "./steps.js";
import { runUnnest } from "./unnest.js";
import { runGroupTopK } from "./window/group-top-k.js";
import { runWindow } from "./window/operator.js";

type Operator<Kind> = (
  plan: Extract<PhysicalPlan, { kind: Kind }>,
  context: OperatorContext,
) => Pipelines;

const OPERATORS: { readonly [Kind in PhysicalPlan["kind"]]: Operator<Kind> } = {
  scan: runScan,
  project: runProject,
  filter: runFilter,
  unnest: runUnnest,
  limit: runLimit,
  aggregate: runAggregate,
  sortedAggregate: runSortedAggregate,
  sort: runSort,
  topK: runTopK,
  window: runWindow,
  groupTopK: runGroupTopK,
  join: runJoin,
  recursive: runRecursive,
  previous: runPrevious,
  shared: runShared,
  async *union({ inputs }, context) {
    for (const input of inputs) yield* context.open(input);
  },
};

export function runOperator(plan: PhysicalPlan, context: OperatorContext): Pipelines {
  return (OPERATORS[plan.kind] as Operator<typeof plan.kind>)(plan, context);
}

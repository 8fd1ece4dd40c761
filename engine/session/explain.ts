import { formatBytes } from "../exec/memory.js";
import { printPlan } from "../plan/print.js";
import { printPhysicalPlan } from "../planner/print.js";
import type { Query } from "./query.js";

export interface PlanText {
  readonly title: string;
  readonly text: string;
}

/** The logical and the physical plan. With `analyze` the query runs, and its rows are dropped. */
export async function explainPlan(query: Query, analyze: boolean): Promise<PlanText[]> {
  const logical = { title: "logical_plan", text: printPlan(query.plan) };
  const plan = await query.physicalPlan();
  if (!analyze)
    return [
      logical,
      {
        title: "physical_plan",
        text: printPhysicalPlan(plan),
      },
    ];
  const { execution } = query;
  for (const batches = execution.batches(plan); !(await batches.next()).done;);
  const text = printPhysicalPlan(plan, (operator) => {
    const { rows, milliseconds, peakBytes } = execution.metricsOf(operator);
    return `rows=${rows}, time=${milliseconds.toFixed(1)} ms${peakBytes > 0 ? `, memory=${formatBytes(peakBytes)}` : ""}`;
  });
  return [logical, { title: "physical_plan", text }];
}

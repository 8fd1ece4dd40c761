import type { OperatorMetrics } from "../exec/context.js";
import { operatorFor } from "../exec/operators.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import { printPlan } from "../plan/print.js";
import type { Query } from "./query.js";

export interface PlanText {
  readonly title: string;
  readonly text: string;
}

/** The logical and the physical plan. With `analyze` the query runs, and its rows are dropped. */
export async function explainPlan(query: Query, analyze: boolean): Promise<PlanText[]> {
  const logical = { title: "logical_plan", text: printPlan(query.plan) };
  if (!analyze) return [logical, { title: "physical_plan", text: physicalPlanText(query.plan) }];
  // On one thread the operators' times add up to the query's.
  query.execution.threads = 1;
  for (const stream = query.stream(); !(await stream.next()).done;);
  return [
    logical,
    { title: "physical_plan", text: physicalPlanText(query.plan, query.execution.metrics) },
  ];
}

/** An operator's time is its own, without that of its inputs. */
export function physicalPlanText(root: Plan, metrics?: ReadonlyMap<Plan, OperatorMetrics>): string {
  return printPlan(root, (plan, details) => {
    const build = plan.kind === "join" ? ` build=${plan.build}` : "";
    const line = `${operatorFor(plan).name}: ${details}${build}`;
    if (!metrics) return line;
    const { rows = 0, milliseconds = 0 } = metrics.get(plan) ?? {};
    const own = inputsOf(plan).reduce(
      (time, input) => time - (metrics.get(input)?.milliseconds ?? 0),
      milliseconds,
    );
    return `${line} [rows=${rows}, time=${Math.max(own, 0).toFixed(1)} ms]`;
  });
}

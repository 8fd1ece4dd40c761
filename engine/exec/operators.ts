import type { Plan } from "../plan/plan.js";
import { runAggregate, runDistinct } from "./aggregate/operator.js";
import { type BatchStream, type OperatorContext, runStep } from "./context.js";
import { joinName, runJoin } from "./join/operator.js";
import { runPrevious, runRecursive } from "./recursive.js";
import { runSort } from "./sort/operator.js";
import { filterStep, projectStep, runLimit, runScan, runUnion } from "./streaming.js";
import { runUnnest } from "./unnest.js";
import { runWindow } from "./window/operator.js";

/** How a plan node is carried out. */
export interface Operator {
  /** For physical plans and for errors. */
  readonly name: string;
  run(context: OperatorContext): BatchStream;
}

export function operatorFor(plan: Plan): Operator {
  const operator = <P>(
    name: string,
    node: P,
    run: (node: P, context: OperatorContext) => BatchStream,
  ): Operator => ({ name, run: (context) => run(node, context) });

  switch (plan.kind) {
    case "scan":
      return operator("Scan", plan, runScan);
    case "project":
      return operator("Projection", plan, (node, context) =>
        runStep(projectStep(node, context), node.input, context),
      );
    case "filter":
      return operator("Filter", plan, (node, context) =>
        runStep(filterStep(node, context), node.input, context),
      );
    case "aggregate":
      return plan.aggregates.length === 0 && plan.keys.length > 0 && !plan.groupingSets
        ? operator("Distinct", plan, runDistinct)
        : operator("HashAggregate", plan, runAggregate);
    case "sort":
      return operator(plan.limit === null ? "Sort" : "TopK", plan, runSort);
    case "limit":
      return operator("Limit", plan, runLimit);
    case "window":
      return operator("Window", plan, runWindow);
    case "unnest":
      return operator("Unnest", plan, runUnnest);
    case "join":
      return operator(joinName(plan), plan, runJoin);
    case "union":
      return operator("Union", plan, runUnion);
    case "recursive":
      return operator("RecursiveQuery", plan, runRecursive);
    case "previous":
      return operator("PreviousRound", plan, runPrevious);
  }
}

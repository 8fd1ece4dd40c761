import { detailsOf, printTree } from "../plan/print.js";
import { operatorName, type PhysicalPlan } from "./physical-plan.js";

/** One line an operator. `note` gives what goes in brackets after it. */
export function printPhysicalPlan(
  root: PhysicalPlan,
  note?: (plan: PhysicalPlan) => string,
): string {
  const noteOf = (plan: PhysicalPlan): string => (note ? ` [${note(plan)}]` : "");
  const shared: PhysicalPlan[] = [];
  return printTree(root, (plan) => {
    if (plan.kind !== "shared") {
      const details = [detailsOf(plan.node), ...choicesOf(plan)].join(" ").trim();
      return [`${operatorName(plan)}${details && `: ${details}`}${noteOf(plan)}`, plan.inputs];
    }
    const [query] = plan.inputs;
    const isFirst = !shared.includes(query);
    if (isFirst) shared.push(query);
    return [
      `Shared: query ${shared.indexOf(query) + 1}${noteOf(plan)}`,
      isFirst ? plan.inputs : [],
    ];
  });
}

function choicesOf(plan: PhysicalPlan): string[] {
  switch (plan.kind) {
    case "scan":
      return plan.runtimeFilters.length > 0
        ? [`runtime_filters=[${plan.runtimeFilters.map((use) => use.filter.name).join(", ")}]`]
        : [];
    case "aggregate":
      return plan.order === "first appearance" || plan.node.keys.length === 0
        ? []
        : [`order=${plan.order}`];
    case "window":
      return plan.isSorted ? ["input=sorted"] : [];
    case "groupTopK":
      return [`keep=${plan.keep}`];
    case "join":
      return [
        `build=${plan.node.build}`,
        ...(plan.runtimeFilter ? [`runtime_filter=${plan.runtimeFilter.name}`] : []),
      ];
    default:
      return [];
  }
}

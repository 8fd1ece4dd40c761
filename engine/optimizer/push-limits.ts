import { updated } from "../expr/traverse.js";
import { mapInputs, type Plan } from "../plan/plan.js";

/** Tells scans how many rows are wanted, and turns a sort under a limit into a top-k. */
export function pushLimits(root: Plan): Plan {
  return push(root, Infinity);
}

/** Only the first `wanted` rows of `plan` will be read. */
function push(plan: Plan, wanted: number): Plan {
  const limit = wanted === Infinity ? null : wanted;
  switch (plan.kind) {
    case "limit": {
      const needed = plan.offset + Math.min(plan.count ?? Infinity, wanted);
      return updated(plan, { input: push(plan.input, needed) });
    }
    case "project":
    case "union":
      return mapInputs(plan, (input) => push(input, wanted));
    case "sort":
      return updated(plan, { input: pushLimits(plan.input), limit: plan.limit ?? limit });
    case "scan":
      return updated(plan, { limit });
    default:
      return mapInputs(plan, pushLimits);
  }
}

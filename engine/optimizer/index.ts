import type { Settings } from "../functions/definition.js";
import type { Plan } from "../plan/plan.js";

export function optimize(plan: Plan, _settings: Settings): Plan {
  return plan;
}

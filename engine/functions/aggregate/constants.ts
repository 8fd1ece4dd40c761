import { PlanError } from "../../errors.js";
import type { Value } from "../../types/value.js";
import type { Argument } from "../definition.js";

/** The value of an argument that must be the same for every row; `what` names it in the error. */
export function constantArgument(what: string, { constant }: Argument): Value {
  if (constant !== undefined) return constant;
  throw new PlanError(`${what} must be a constant, not an expression that varies by row.`);
}

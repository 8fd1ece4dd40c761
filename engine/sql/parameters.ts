import { listNames, PlanError, quote, suggest } from "../errors.js";
import type { ExprNode } from "../expr/node.js";
import type { Plan } from "../plan/plan.js";

/** A constant, or the plan of a DataFrame. */
export type Parameter = { readonly value: ExprNode } | { readonly table: Plan };

/** By name without the `$`: "1" for the first of a list. */
export type Parameters = ReadonlyMap<string, Parameter>;

export function parameterValue(parameters: Parameters, placeholder: string): ExprNode {
  if (!placeholder.startsWith("$")) {
    throw new PlanError(`Write a parameter as $1 or $name, not as ${placeholder}.`);
  }
  const parameter = parameters.get(placeholder.slice(1));
  if (parameter && "value" in parameter) return parameter.value;
  const given = [...parameters.keys()].map((name) => `$${name}`);
  const help =
    given.length > 0
      ? `${suggest(placeholder, given)} The parameters are ${listNames(given)}.`
      : " Pass the values after the SQL: an array for $1 and $2, or an object for $name.";
  throw new PlanError(`The parameter ${quote(placeholder)} has no value.${help}`);
}

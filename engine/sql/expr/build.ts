import { PlanError } from "../../errors.js";
import { bind, boundCall } from "../../expr/bind.js";
import { type ExprNode, literal } from "../../expr/node.js";
import type { ScalarFunction } from "../../functions/definition.js";
import { builtinScalar } from "../../functions/builtins.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Feature, Scope } from "../context.js";

// SQL is bound from the leaves up, so each of these takes bound parts and gives a bound whole.

export const TRUE = literal(BOOLEAN, true);
export const FALSE = literal(BOOLEAN, false);
export const UNKNOWN = literal(BOOLEAN, null);

/** Syntax stands for the built-in function, even if a user's function has taken its name. */
export function apply(scope: Scope, fn: ScalarFunction | string, ...args: ExprNode[]): ExprNode {
  const definition = typeof fn === "string" ? builtinScalar(fn) : fn;
  return boundCall(definition, args, scope.context.session.settings);
}

/** The result of the first branch whose condition holds. */
export function choose(
  branches: readonly (readonly [when: ExprNode, then: ExprNode])[],
  otherwise: ExprNode | null = null,
  operand: ExprNode | null = null,
): ExprNode {
  const [whens, thens] = [0, 1].map((part) => branches.map((branch) => branch[part]));
  const scope = { columns: [], settings: { timeZone: null } };
  return bind({ kind: "case", operand, whens, thens, otherwise }, scope);
}

const FEATURES: Readonly<Record<Feature, string>> = {
  aggregate: "An aggregate",
  window: "A window function",
  unnest: "UNNEST",
  subquery: "A subquery",
};

export function checkAllowed(feature: Feature, { allows, clause }: Scope): void {
  if (allows.includes(feature)) return;
  const filters = { aggregate: "HAVING", window: "QUALIFY" }[feature as string];
  const help = filters && clause === "WHERE" ? ` Filter on it with ${filters}.` : "";
  throw new PlanError(`${FEATURES[feature]} cannot be used in ${clause}.${help}`);
}

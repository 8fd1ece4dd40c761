import { constantOf } from "../expr/compile.js";
import { joinTerms, splitTerms } from "../expr/conjuncts.js";
import { ExprIdentity } from "../expr/identity.js";
import { type ExprNode, literal, typeOf, unaliased } from "../expr/node.js";
import { childrenOf, mapChildren } from "../expr/traverse.js";
import type { Settings } from "../functions/definition.js";
import { and, not, or } from "../functions/operators/index.js";
import { mapExpressions, type Plan, rewriteUp } from "../plan/plan.js";
import { mayFail } from "./predicates.js";

/** Computes constant parts once, and drops `and true`, `or false` and double negation. */
export function simplifyExpressions(root: Plan, settings: Settings): Plan {
  const simplify = (node: ExprNode): ExprNode => {
    const simpler = mapChildren(unaliased(node), simplify);
    return foldConstant(simpler, settings) ?? simplifyLogic(simpler);
  };
  return rewriteUp(root, (plan) => mapExpressions(plan, simplify));
}

function foldConstant(node: ExprNode, settings: Settings): ExprNode | undefined {
  if (node.kind !== "call" && node.kind !== "cast") return undefined;
  if (childrenOf(node).some((child) => child.kind !== "literal")) return undefined;
  const value = constantOf(node, settings);
  return value === undefined ? undefined : literal(typeOf(node), value);
}

function simplifyLogic(node: ExprNode): ExprNode {
  if (node.kind !== "call") return node;
  const [first, second] = node.args;
  if (node.fn === not && first.kind === "call" && first.fn === not) return first.args[0];
  if (node.fn !== and && node.fn !== or) return node;
  const neutral = node.fn === and;
  for (const [known, other] of [
    [first, second],
    [second, first],
  ]) {
    if (known.kind === "literal" && known.value !== null)
      return known.value === neutral ? other : known;
  }
  return node;
}

/**
 * A predicate's terms, with `(a and b) or (a and c)` as `a` and `b or c`. An equality that every
 * alternative repeats can then become a join key.
 */
export function factoredTerms(predicate: ExprNode | null): ExprNode[] {
  return splitTerms(predicate).flatMap((term) => {
    const choices = splitTerms(term, or).map((choice) => splitTerms(choice));
    if (choices.length === 1) return [term];
    const identity = new ExprIdentity();
    const has = (terms: ExprNode[], wanted: ExprNode): boolean =>
      terms.some((other) => identity.of(other) === identity.of(wanted));
    const common = choices[0].filter(
      (part) => !mayFail(part) && choices.every((choice) => has(choice, part)),
    );
    if (common.length === 0) return [term];
    const rests = choices.map((choice) => joinTerms(choice.filter((part) => !has(common, part))));
    const rest = rests.every((each) => each !== null) ? joinTerms(rests, or) : null;
    return rest ? [...common, rest] : common;
  });
}

import { constantOf } from "../expr/compile.js";
import { joinTerms, splitTerms } from "../expr/conjuncts.js";
import { ExprIdentity } from "../expr/identity.js";
import { type ExprNode, literal, typeOf, unaliased } from "../expr/node.js";
import { childrenOf, mapChildren, type Rewrite, substitute, updated } from "../expr/traverse.js";
import type { Settings } from "../functions/definition.js";
import { and, not, or } from "../functions/operators/index.js";
import { mapExpressions, type Plan, rewriteUp } from "../plan/plan.js";
import { normalizeComparison } from "./comparisons.js";
import { mayFail } from "./predicates.js";

/** Computes constant parts once, and drops `and true`, `or false` and double negation. */
export function simplifyExpressions(root: Plan, settings: Settings): Plan {
  return simplifyWith(root, settings, (node) => node);
}

/** The same again, since moving filters makes new constants, and puts comparisons in one form. */
export function normalizeExpressions(root: Plan, settings: Settings): Plan {
  return simplifyWith(rewriteUp(root, inlineConstants), settings, (node) =>
    normalizeComparison(withoutDeadBranches(node)),
  );
}

/** A filter on a constant column, such as the tag of a union's branch, needs no row. */
function inlineConstants(plan: Plan): Plan {
  if (plan.kind !== "filter" || plan.input.kind !== "project") return plan;
  const { exprs, columns } = plan.input;
  const constants = new Map(
    exprs.flatMap((expr, k) => (expr.kind === "literal" ? [[columns[k].id, expr] as const] : [])),
  );
  return updated(plan, { predicate: substitute(plan.predicate, constants) });
}

function simplifyWith(root: Plan, settings: Settings, more: Rewrite): Plan {
  const simplify = (node: ExprNode): ExprNode => {
    const simpler = mapChildren(unaliased(node), simplify);
    return foldConstant(simpler, settings) ?? more(simplifyLogic(simpler));
  };
  return rewriteUp(root, (plan) => mapExpressions(plan, simplify));
}

function foldConstant(node: ExprNode, settings: Settings): ExprNode | undefined {
  if (node.kind !== "call" && node.kind !== "cast") return undefined;
  if (childrenOf(node).some((child) => child.kind !== "literal")) return undefined;
  const value = constantOf(node, settings);
  return value === undefined ? undefined : literal(typeOf(node), value);
}

/** Drops the branches of a case that a constant condition rules out. */
function withoutDeadBranches(node: ExprNode): ExprNode {
  if (node.kind !== "case" || node.operand) return node;
  if (node.whens.every((when) => when.kind !== "literal")) return node;
  const certain = node.whens.findIndex((when) => when.kind === "literal" && when.value === true);
  const isOpen = (_: unknown, k: number): boolean =>
    node.whens[k].kind !== "literal" && (certain < 0 || k < certain);
  const otherwise = certain < 0 ? node.otherwise : node.thens[certain];
  const [whens, thens] = [node.whens.filter(isOpen), node.thens.filter(isOpen)];
  if (whens.length > 0) return updated(node, { whens, thens, otherwise });
  return otherwise ?? literal(typeOf(node), null);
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

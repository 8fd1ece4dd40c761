import { and, or } from "../functions/operators/index.js";
import { BOOLEAN } from "../types/data-type.js";
import { type ExprNode, unaliased } from "./node.js";

type Connective = typeof and | typeof or;

/** The terms of a chain of `and`, or of `or`, from left to right. */
export function splitTerms(root: ExprNode | null, connective: Connective = and): ExprNode[] {
  const terms: ExprNode[] = [];
  const pending = root ? [root] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = unaliased(next);
    if (node.kind === "call" && node.fn === connective) pending.push(node.args[1], node.args[0]);
    else terms.push(node);
  }
  return terms;
}

/** Bound predicates as one, or null if there are none. The tree is balanced, to stay shallow. */
export function joinTerms(terms: readonly ExprNode[], fn: Connective = and): ExprNode | null {
  if (terms.length <= 1) return terms[0] ?? null;
  const middle = Math.ceil(terms.length / 2);
  const args = [terms.slice(0, middle), terms.slice(middle)].map((half) => joinTerms(half, fn));
  return Object.freeze({ kind: "call", fn, args: args as ExprNode[], type: BOOLEAN });
}

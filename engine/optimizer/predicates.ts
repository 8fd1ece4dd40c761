import { joinTerms, splitTerms } from "../expr/conjuncts.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { findNode, referencedIds } from "../expr/traverse.js";
import { and, divide, isNotNull, modulo, or } from "../functions/operators/index.js";
import type { Plan } from "../plan/plan.js";

// What the rules need to know about a predicate before they move it.

export function readsOnly(expr: ExprNode, ids: ReadonlySet<number>): boolean {
  return [...referencedIds([expr])].every((id) => ids.has(id));
}

/**
 * Whether ordinary data can make it fail. People guard such an expression with a filter or a join,
 * so it must not be moved to where it would see the rows that the guard drops.
 */
export function mayFail(root: ExprNode): boolean {
  const risky = findNode(root, (node) => {
    if (node.kind === "cast") return !node.safe && typeOf(node.expr).kind === "utf8";
    if (node.kind !== "call") return false;
    if (node.fn === divide || node.fn === modulo) return node.args[1].kind !== "literal";
    return node.fn.needsGuard === true;
  });
  return risky !== undefined;
}

/** Whether no row passes when all the given columns are null, as an outer join's padding is. */
export function rejectsNulls(term: ExprNode, ids: ReadonlySet<number>): boolean {
  if (term.kind === "call") {
    if (term.fn === isNotNull) return becomesNull(term.args[0], ids);
    if (term.fn === and) return splitTerms(term).some((part) => rejectsNulls(part, ids));
    if (term.fn === or) return splitTerms(term, or).every((part) => rejectsNulls(part, ids));
  }
  return becomesNull(term, ids);
}

function becomesNull(expr: ExprNode, ids: ReadonlySet<number>): boolean {
  if (expr.kind === "ref") return ids.has(expr.id);
  if (expr.kind === "cast") return becomesNull(expr.expr, ids);
  return expr.kind === "call" && !!expr.fn.strict && expr.args.some((arg) => becomesNull(arg, ids));
}

/** What an `or` over two tables implies about one: `(a1 and b1) or (a2 and b2)` gives `a1 or a2`. */
export function impliedTerm(term: ExprNode, ids: ReadonlySet<number>): ExprNode | null {
  const choices = splitTerms(term, or).map((choice) =>
    joinTerms(splitTerms(choice).filter((part) => readsOnly(part, ids) && !mayFail(part))),
  );
  return choices.length > 1 && choices.every((choice) => choice !== null)
    ? joinTerms(choices, or)
    : null;
}

export function withFilter(input: Plan, terms: readonly ExprNode[]): Plan {
  const predicate = joinTerms(
    terms.filter((term) => term.kind !== "literal" || term.value !== true),
  );
  return predicate
    ? Object.freeze({ kind: "filter", input, predicate, columns: input.columns })
    : input;
}

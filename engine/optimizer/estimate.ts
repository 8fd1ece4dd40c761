import { splitTerms } from "../expr/conjuncts.js";
import type { ExprNode } from "../expr/node.js";
import { referencedIds } from "../expr/traverse.js";
import { equal, inList, like } from "../functions/operators/index.js";
import { idsOf, inputsOf, type Plan } from "../plan/plan.js";

// Sources know only their row counts, so the rest is the textbook's fixed guesses.

const UNKNOWN_ROWS = 100_000;

const known = new WeakMap<Plan, number>();

export function estimateRows(plan: Plan): number {
  let rows = known.get(plan);
  if (rows === undefined) known.set(plan, (rows = Math.max(guessRows(plan), 1)));
  return rows;
}

function guessRows(plan: Plan): number {
  switch (plan.kind) {
    case "scan":
      return plan.source.estimatedRows ?? UNKNOWN_ROWS;
    case "filter":
      return estimateRows(plan.input) * selectivity(splitTerms(plan.predicate));
    case "aggregate":
      return plan.keys.length === 0 ? 1 : estimateRows(plan.input) / 4;
    case "limit":
      return Math.min(estimateRows(plan.input), plan.count ?? Infinity);
    case "unnest":
      return estimateRows(plan.input) * 4;
    case "join": {
      const [left, right] = [estimateRows(plan.left), estimateRows(plan.right)];
      if (plan.how === "mark" || plan.how === "single") return left;
      if (plan.how === "semi" || plan.how === "anti") return left / 2;
      const spreads = plan.keys.map((key) =>
        Math.min(distinctBound(plan.left, key.left), distinctBound(plan.right, key.right)),
      );
      const matches =
        ((left * right) / Math.max(1, ...spreads)) * selectivity(splitTerms(plan.filter));
      return Math.max(matches, plan.how === "inner" ? 0 : plan.how === "right" ? right : left);
    }
    default:
      return inputsOf(plan).reduce((total, input) => total + estimateRows(input), 0);
  }
}

/** The share of rows that pass all the terms. */
export function selectivity(terms: readonly ExprNode[]): number {
  const narrow = [equal, inList, like];
  const share = (term: ExprNode): number =>
    term.kind === "call" && narrow.includes(term.fn) ? 0.1 : 0.4;
  return terms.reduce((product, term) => product * share(term), 1);
}

/** At most how many values an expression takes: the size of the table that its column is from. */
export function distinctBound(plan: Plan, expr: ExprNode): number {
  let [id] = referencedIds([expr]);
  for (;;) {
    if (plan.kind === "project" || plan.kind === "aggregate") {
      const exprs: readonly ExprNode[] = plan.kind === "project" ? plan.exprs : plan.keys;
      [id] = referencedIds(exprs.slice(idsOf(plan).indexOf(id)).slice(0, 1));
    }
    const source = inputsOf(plan).find((input) => idsOf(input).includes(id));
    if (!source) return estimateRows(plan);
    plan = source;
  }
}

import { splitTerms } from "../expr/conjuncts.js";
import { ExprIdentity } from "../expr/identity.js";
import type { ExprNode, RefNode } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { isVolatile, updated } from "../expr/traverse.js";
import { notEqual, notInList } from "../functions/operators/index.js";
import { expressionsOf, idsOf, type JoinPlan, mapInputs, type Plan } from "../plan/plan.js";
import { appliedTo, type Comparison, comparisonOf, unwidened } from "./comparisons.js";
import { isPadded, isPreserved, otherSide, type Side, SIDES } from "./join-sides.js";
import { definitionOf } from "./lineage.js";
import { addsFloats } from "./observed.js";
import { withFilter } from "./predicates.js";

/** With `a.k = b.k` and `a.k < 5`, filters `b` by `b.k < 5` too, as near to its scan as can be. */
export function inferFilters(root: Plan): Plan {
  return infer(root, false);
}

/** With `keepsPieces`, floats are added up by the pieces of a scan below, which a new filter might skip. */
function infer(node: Plan, keepsPieces: boolean): Plan {
  const streams = (input: Plan): boolean =>
    node.kind === "join"
      ? input !== node[node.build]
      : node.kind === "filter" || node.kind === "project";
  const plan = mapInputs(node, (input) =>
    infer(input, addsFloats(node) || (keepsPieces && streams(input))),
  );
  if (plan.kind !== "join") return plan;
  let result = plan;
  for (const side of keepsPieces ? [otherSide(plan.build)] : SIDES) {
    for (const key of plan.keys) {
      const column = unwidened(key[side]);
      if (column.kind !== "ref") continue;
      for (const fact of factsAbout(plan[side], column))
        result = across(result, side, column, fact);
    }
  }
  return result;
}

/** The comparisons that every value of a column passes, less those that rule out next to nothing. */
function factsAbout(plan: Plan, column: RefNode): Comparison[] {
  const below = definitionOf(plan, column.id);
  const isKept = plan.kind !== "join" || !isPadded(plan, sideWith(plan, column));
  const facts = below?.expr.kind === "ref" && isKept ? factsAbout(below.input, below.expr) : [];
  if (plan.kind !== "filter") return facts;
  const own = splitTerms(plan.predicate)
    .flatMap((term) => comparisonOf(term) ?? [])
    .filter(({ subject }) => subject.kind === "ref" && subject.id === column.id)
    .filter(({ fn }) => fn !== notEqual && fn !== notInList);
  return [...facts, ...own];
}

function sideWith(plan: JoinPlan, column: RefNode): Side {
  return idsOf(plan.left).includes(column.id) ? "left" : "right";
}

/** Filters the other side's keys that equal a column, of which the fact is known. */
function across(plan: JoinPlan, side: Side, column: RefNode, fact: Comparison): JoinPlan {
  const other = otherSide(side);
  if (isPreserved(plan, other)) return plan;
  let input = plan[other];
  for (const key of plan.keys) {
    const [own, equal] = [unwidened(key[side]), unwidened(key[other])];
    if (own.kind === "ref" && own.id === column.id && equal.kind === "ref")
      input = filtered(input, equal, fact);
  }
  return updated(plan, { [other]: input });
}

function filtered(plan: Plan, column: RefNode, fact: Comparison): Plan {
  const term = appliedTo(fact, column);
  if (!term || isKnown(plan, column, term)) return plan;
  if (expressionsOf(plan).some(isVolatile)) return withFilter(plan, [term]);
  if (plan.kind === "filter") {
    const input = filtered(plan.input, column, fact);
    const stopsHere = input.kind === "filter" && input.input === plan.input;
    return stopsHere
      ? withFilter(plan.input, [...splitTerms(plan.predicate), term])
      : updated(plan, { input });
  }
  if (plan.kind === "union") {
    const position = idsOf(plan).indexOf(column.id);
    return mapInputs(plan, (input) => filtered(input, refTo(input.columns[position]), fact));
  }
  const below = definitionOf(plan, column.id)?.expr;
  if (below?.kind !== "ref") return withFilter(plan, [term]);
  if (plan.kind === "join") {
    const side = sideWith(plan, column);
    if (isPadded(plan, side)) return withFilter(plan, [term]);
    return across(
      updated(plan, { [side]: filtered(plan[side], column, fact) }),
      side,
      column,
      fact,
    );
  }
  return plan.kind === "project" || plan.kind === "aggregate"
    ? mapInputs(plan, (input) => filtered(input, below, fact))
    : withFilter(plan, [term]);
}

function isKnown(plan: Plan, column: RefNode, term: ExprNode): boolean {
  const identity = new ExprIdentity();
  return factsAbout(plan, column).some((fact) => {
    const known = appliedTo(fact, column);
    return known && identity.of(known) === identity.of(term);
  });
}

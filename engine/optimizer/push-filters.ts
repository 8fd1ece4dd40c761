import { type ExprNode, literal } from "../expr/node.js";
import { type PlanColumn, refTo } from "../expr/scope.js";
import { countNodes, isVolatile, referencedIds, substitute, updated } from "../expr/traverse.js";
import { not } from "../functions/operators/index.js";
import { joinConditions, splitJoinTerms } from "../plan/join.js";
import {
  expressionsOf,
  idsOf,
  type JoinKind,
  type JoinPlan,
  mapInputs,
  type Plan,
} from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import { BOOLEAN } from "../types/data-type.js";
import type { Side } from "./join-sides.js";
import { impliedTerm, mayFail, readsOnly, rejectsNulls, withFilter } from "./predicates.js";
import { factoredTerms } from "./simplify.js";

type Terms = readonly ExprNode[];

/** A term is not moved below a projection if that would copy more than this many nodes into it. */
const MAX_INLINED_NODES = 40;

/** Moves each term of each filter as near to the scans as it can go, and into join conditions. */
export function pushFilters(root: Plan): Plan {
  return push(root, []);
}

/** `plan`, filtered by `terms`. */
function push(plan: Plan, terms: Terms): Plan {
  // Fewer rows would change what a random sample or a row counter gives.
  if (expressionsOf(plan).some(isVolatile)) return withFilter(mapInputs(plan, pushFilters), terms);
  if (plan.kind === "filter") return push(plan.input, [...factoredTerms(plan.predicate), ...terms]);
  if (plan.kind === "join") return pushIntoJoin(plan, terms);
  if (plan.kind === "union") {
    return mapInputs(plan, (input) => {
      const renaming = definitions(plan.columns, input.columns.map(refTo));
      return push(
        input,
        terms.map((term) => substitute(term, renaming)),
      );
    });
  }
  const below: ExprNode[] = [];
  const above: ExprNode[] = [];
  for (const term of terms) {
    const moved = above.length > 0 && mayFail(term) ? undefined : beneath(plan, term);
    if (moved) below.push(moved);
    else above.push(term);
  }
  return withFilter(
    mapInputs(plan, (input) => push(input, below)),
    above,
  );
}

/** The term as it reads the node's input, if filtering there gives the same result. */
function beneath(plan: Plan, term: ExprNode): ExprNode | undefined {
  switch (plan.kind) {
    case "project":
      return inlined(term, definitions(plan.columns, plan.exprs), plan.input);
    case "aggregate": {
      const keys = definitions(plan.columns, plan.keys);
      const onKeys = keys.size > 0 && !plan.groupingSets && readsOnly(term, new Set(keys.keys()));
      return onKeys ? inlined(term, keys, plan.input) : undefined;
    }
    case "sort":
      return plan.limit === null ? term : undefined;
    case "window": {
      const keepsPartitionsWhole = plan.windows.every(({ partitionBy }) =>
        readsOnly(term, referencedIds(partitionBy.filter((key) => key.kind === "ref"))),
      );
      return keepsPartitionsWhole ? term : undefined;
    }
    case "unnest":
      return readsOnly(term, new Set(idsOf(plan.input))) && !mayFail(term) ? term : undefined;
    default:
      return undefined;
  }
}

function definitions(columns: readonly PlanColumn[], exprs: Terms): Map<number, ExprNode> {
  return new Map(exprs.map((expr, position) => [columns[position].id, expr]));
}

/** A computed column would be computed twice, which pays only if there is more work to skip. */
function inlined(term: ExprNode, values: Map<number, ExprNode>, input: Plan): ExprNode | undefined {
  const moved = substitute(term, values);
  const isRenaming = [...referencedIds([term])].every((id) => values.get(id)?.kind === "ref");
  const pays = (): boolean =>
    input.kind !== "scan" && !mayFail(moved) && countNodes(moved) <= MAX_INLINED_NODES;
  return isRenaming || pays() ? moved : undefined;
}

/** Which sides a term may move into, if it comes from above the join or from its own condition. */
const MOVES: Readonly<Record<JoinKind, { above: readonly Side[]; own: readonly Side[] }>> = {
  inner: { above: ["left", "right"], own: ["left", "right"] },
  left: { above: ["left"], own: ["right"] },
  single: { above: ["left"], own: ["right"] },
  right: { above: ["right"], own: ["left"] },
  full: { above: [], own: [] },
  semi: { above: ["left"], own: ["left", "right"] },
  anti: { above: ["left"], own: ["right"] },
  mark: { above: ["left"], own: ["right"] },
};

function pushIntoJoin(plan: JoinPlan, terms: Terms): Plan {
  const asTest = plan.how === "mark" ? withoutMark(plan, terms) : undefined;
  if (asTest) return asTest;

  const ids = { left: new Set(idsOf(plan.left)), right: new Set(idsOf(plan.right)) };
  const how = withoutUselessPadding(plan.how, terms, ids);
  const moved: Record<Side, ExprNode[]> = { left: [], right: [] };
  const distribute = (candidates: Terms, sides: readonly Side[]): ExprNode[] =>
    candidates.filter((term) => {
      const side = mayFail(term) ? undefined : sides.find((each) => readsOnly(term, ids[each]));
      if (side) moved[side].push(term);
      else
        for (const each of sides) moved[each].push(...[impliedTerm(term, ids[each]) ?? []].flat());
      return !side;
    });

  const conditions = distribute(joinConditions(plan).flatMap(factoredTerms), MOVES[how].own);
  const above = distribute(terms, MOVES[how].above);
  if (how === "inner") conditions.push(...above.splice(0));
  const [left, right] = [push(plan.left, moved.left), push(plan.right, moved.right)];
  return withFilter(
    updated(plan, { how, left, right, ...splitJoinTerms(left, right, conditions) }),
    above,
  );
}

/** An outer join need not add the rows of nulls that the filter above it will drop. */
function withoutUselessPadding(
  how: JoinKind,
  terms: Terms,
  ids: Record<Side, Set<number>>,
): JoinKind {
  if (how !== "left" && how !== "right" && how !== "full") return how;
  const keeps = (side: Side, padded: Side): boolean =>
    (how === side || how === "full") && !terms.some((term) => rejectsNulls(term, ids[padded]));
  const [left, right] = [keeps("left", "right"), keeps("right", "left")];
  return left && right ? "full" : left ? "left" : right ? "right" : "inner";
}

/** A filter on a mark, or on its negation, is a semi or an anti join. */
function withoutMark(plan: JoinPlan, terms: Terms): Plan | undefined {
  const mark = plan.columns[plan.columns.length - 1];
  const isMark = (expr: ExprNode): boolean => expr.kind === "ref" && expr.id === mark.id;
  const test = terms.find((term) =>
    isMark(term.kind === "call" && term.fn === not ? term.args[0] : term),
  );
  if (!test) return undefined;
  const { columns } = plan.left;
  const filtered = updated(plan, { how: isMark(test) ? "semi" : "anti", columns });
  const marked = projectAs(
    filtered,
    [...columns.map(refTo), literal(BOOLEAN, isMark(test))],
    plan.columns,
  );
  return push(
    marked,
    terms.filter((term) => term !== test),
  );
}

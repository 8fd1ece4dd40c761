import { asPredicate, castTo, checkRowwise } from "../expr/bind.js";
import { joinTerms, splitTerms } from "../expr/conjuncts.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { isVolatile, referencedIds } from "../expr/traverse.js";
import { equal, isNotDistinctFrom } from "../functions/operators/index.js";
import { unify } from "../functions/signature.js";
import { comparisonType } from "../types/coercion.js";
import { BOOLEAN } from "../types/data-type.js";
import { idsOf, type JoinKey, type JoinKind, type JoinPlan, type Plan } from "./plan.js";
import { projectAs } from "./project.js";

/**
 * Joins on all the conditions; on none, it is a cross join. The sides must not share an id.
 * Equalities between the sides become hash keys.
 */
export function join(
  left: Plan,
  right: Plan,
  how: JoinKind,
  conditions: readonly ExprNode[],
): JoinPlan {
  const terms = conditions.flatMap((condition) =>
    splitTerms(checkRowwise(asPredicate(condition, "A join condition"), "a join condition")),
  );
  const keepsRight = how !== "semi" && how !== "anti" && how !== "mark";
  const added = keepsRight ? right.columns : how === "mark" ? [newColumn("mark", BOOLEAN)] : [];
  const columns = [...left.columns, ...added];
  const parts = splitJoinTerms(left, right, terms);
  return Object.freeze({ kind: "join", how, left, right, ...parts, build: "right", columns });
}

export function splitJoinTerms(
  left: Plan,
  right: Plan,
  terms: readonly ExprNode[],
): Pick<JoinPlan, "keys" | "filter"> {
  const sides = [new Set(idsOf(left)), new Set(idsOf(right))];
  const sideOf = (expr: ExprNode): number => {
    const ids = [...referencedIds([expr])];
    return ids.length > 0 ? sides.findIndex((side) => ids.every((id) => side.has(id))) : -1;
  };
  const keys: JoinKey[] = [];
  const rest: ExprNode[] = [];
  for (const term of terms) {
    const isEquality = term.kind === "call" && (term.fn === equal || term.fn === isNotDistinctFrom);
    const [a, b] = isEquality && !isVolatile(term) ? term.args.map(sideOf) : [];
    if (isEquality && a + b === 1 && a * b === 0) {
      const type = unify("The join keys", term.args.map(typeOf), comparisonType);
      const [first, second] = [term.args[a], term.args[b]].map((arg) => castTo(arg, type));
      keys.push({ left: first, right: second, nullsEqual: term.fn === isNotDistinctFrom });
    } else rest.push(term);
  }
  return { keys, filter: joinTerms(rest) };
}

/** A join's keys and filter as plain conditions again. */
export function joinConditions({ keys, filter }: JoinPlan): ExprNode[] {
  const equalities = keys.map(({ left, right, nullsEqual }): ExprNode => {
    const fn = nullsEqual ? isNotDistinctFrom : equal;
    return { kind: "call", fn, args: [left, right], type: BOOLEAN };
  });
  return [...equalities, ...splitTerms(filter)];
}

/**
 * The sides with no id in common, as two frames from one table have. Both get new ids, so that a
 * reference made before the join cannot silently pick one side.
 */
export function separateIds(left: Plan, right: Plan): [Plan, Plan] {
  const leftIds = new Set(idsOf(left));
  const shared = new Set(idsOf(right).filter((id) => leftIds.has(id)));
  if (shared.size === 0) return [left, right];
  const renew = (column: PlanColumn): PlanColumn =>
    shared.has(column.id) ? newColumn(column.name, column.type, column.qualifier) : column;
  const renewed = (side: Plan): Plan =>
    projectAs(side, side.columns.map(refTo), side.columns.map(renew));
  return [renewed(left), renewed(right)];
}

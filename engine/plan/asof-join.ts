import { PlanError } from "../errors.js";
import { boundCall, castTo } from "../expr/bind.js";
import { defaultName } from "../expr/name.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { isVolatile, referencedIds } from "../expr/traverse.js";
import {
  greater,
  greaterOrEqual,
  isNull,
  less,
  lessOrEqual,
  or,
} from "../functions/operators/index.js";
import { unify } from "../functions/signature.js";
import { comparisonType } from "../types/coercion.js";
import { join, splitJoinTerms } from "./join.js";
import { idsOf, type JoinKind, type Plan } from "./plan.js";
import { pick } from "./project.js";
import { planWindows, windowCall } from "./window.js";

/** Which right row a left row takes, among those with its keys. */
export interface Nearest {
  readonly left: ExprNode;
  readonly right: ExprNode;
  /** The last right row at or before the left one, or else the first at or after it. */
  readonly isBackward: boolean;
  /** Whether an equal value is no match. */
  readonly isStrict: boolean;
}

/**
 * Joins each left row to its nearest right row with equal keys, if that pair passes `limits`.
 * A right row is the nearest from its own value up to its neighbour's, so this is a range join.
 */
export function asofJoin(
  left: Plan,
  right: Plan,
  how: JoinKind,
  equalities: readonly ExprNode[],
  nearest: Nearest,
  limits: readonly ExprNode[] = [],
): Plan {
  const { isBackward, isStrict } = nearest;
  const sides = [nearest.left, nearest.right];
  const type = unify("The values that an as-of join compares", sides.map(typeOf), comparisonType);
  const [value, start] = sides.map((side) => castTo(side, type));

  // Nulls sort beyond the open end, so that they are no row's neighbour.
  const neighbour = windowCall(isBackward ? "lead" : "lag", [start], {
    partitionBy: splitJoinTerms(left, right, equalities).keys.map((key) => key.right),
    orderBy: [{ expr: start, descending: false, nullsFirst: !isBackward }],
  });
  const {
    plan: ranges,
    exprs: [end],
  } = planWindows(right, [neighbour]);

  const [reaches, stopsBefore] = isStrict ? [greater, lessOrEqual] : [greaterOrEqual, less];
  const along = (bound: ExprNode): ExprNode[] => (isBackward ? [value, bound] : [bound, value]);
  const joined = join(left, ranges, how, [
    ...equalities,
    boundCall(reaches, along(start)),
    boundCall(or, [boundCall(stopsBefore, along(end)), boundCall(isNull, [end])]),
    ...limits,
  ]);
  const added = ranges.columns.at(-1);
  return pick(
    joined,
    joined.columns.filter((column) => column !== added),
  );
}

/** The terms of an as-of join's condition: any equalities between the sides, and one inequality. */
export function splitAsofTerms(
  left: Plan,
  right: Plan,
  terms: readonly ExprNode[],
): { equalities: ExprNode[]; nearest: Nearest } {
  const equalities = terms.filter((term) => splitJoinTerms(left, right, [term]).keys.length > 0);
  const inequalities = terms
    .filter((term) => !equalities.includes(term))
    .map((term) => {
      const nearest = nearestOf(left, right, term);
      if (nearest) return nearest;
      throw new PlanError(
        `ASOF JOIN compares its left side with its right, which ${defaultName(term)} does not. Filter a side in a subquery, or the result in WHERE.`,
      );
    });
  if (inequalities.length === 1) return { equalities, nearest: inequalities[0] };
  throw new PlanError(
    `ASOF JOIN needs one inequality, such as a.time >= b.time, but got ${inequalities.length}.`,
  );
}

function nearestOf(left: Plan, right: Plan, term: ExprNode): Nearest | undefined {
  if (term.kind !== "call" || isVolatile(term)) return undefined;
  const isGreater = term.fn === greater || term.fn === greaterOrEqual;
  if (!isGreater && term.fn !== less && term.fn !== lessOrEqual) return undefined;
  const isStrict = term.fn === greater || term.fn === less;
  const [a, b] = term.args;
  if (reads(left, a) && reads(right, b)) {
    return { left: a, right: b, isBackward: isGreater, isStrict };
  }
  const isMirrored = reads(left, b) && reads(right, a);
  return isMirrored ? { left: b, right: a, isBackward: !isGreater, isStrict } : undefined;
}

function reads(side: Plan, expr: ExprNode): boolean {
  const [read, own] = [[...referencedIds([expr])], idsOf(side)];
  return read.length > 0 && read.every((id) => own.includes(id));
}

import { PlanError, quote } from "../../errors.js";
import { asPredicate, boundCall } from "../../expr/bind.js";
import { splitTerms } from "../../expr/conjuncts.js";
import { type ExprNode, typeOf } from "../../expr/node.js";
import { newColumn, type PlanColumn, qualifiedName, refTo } from "../../expr/scope.js";
import { replaceNodes } from "../../expr/traverse.js";
import { coalesce, equal, greaterOrEqual } from "../../functions/operators/index.js";
import { asofJoin, splitAsofTerms } from "../../plan/asof-join.js";
import { join } from "../../plan/join.js";
import { idsOf, type JoinKind, type Plan } from "../../plan/plan.js";
import { pick, projectAs } from "../../plan/project.js";
import type { Columns, Context, Relation, Scope } from "../context.js";
import { columnNamed, partsOf, written } from "../names.js";
import { bindExpr } from "../recursion.js";
import { filterWithSubqueries, SubqueryJoins } from "../subquery/attach.js";
import { Correlation } from "../subquery/correlation.js";
import { hasSubquery, outerRefs, refsIn, subqueryOf } from "../subquery/placeholder.js";
import { pullUp } from "../subquery/pull-up.js";
import type { Expr, JoinConstraint } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { open, unsupported, unsupportedVariant } from "../syntax/tree.js";

const KINDS: Readonly<Record<string, JoinKind | undefined>> = {
  Join: "inner",
  Inner: "inner",
  CrossJoin: "inner",
  CrossApply: "inner",
  OuterApply: "left",
  Left: "left",
  LeftOuter: "left",
  Right: "right",
  RightOuter: "right",
  FullOuter: "full",
  Semi: "semi",
  LeftSemi: "semi",
  RightSemi: "semi",
  Anti: "anti",
  LeftAnti: "anti",
  RightAnti: "anti",
};

type Pair = readonly [left: PlanColumn, right: PlanColumn];

interface JoinSpelling {
  readonly tag: string;
  readonly constraint: JoinConstraint | null;
  readonly asof?: boolean;
  readonly match_condition?: Expr;
}

export function joinRelations(
  left: Relation,
  right: Relation,
  { tag, constraint, asof, match_condition }: JoinSpelling,
  context: Context,
): Relation {
  const how = KINDS[tag];
  if (!how) throw unsupportedVariant(tag, "The join");
  const both = beside(left, right, left.plan, context);
  const opened = constraint && open(constraint);
  if (opened?.tag === "None" && how !== "inner" && !match_condition) {
    throw new PlanError("This join needs a condition: ON, USING or NATURAL.");
  }
  const pairs = constraint ? pairsOf(constraint, left, right, context) : [];
  const inexact = asof && !match_condition ? pairs.at(-1) : undefined;
  const conditions = pairs.map((pair) =>
    boundCall(pair === inexact ? greaterOrEqual : equal, pair.map(refTo)),
  );
  const scope: Scope = { context, columns: both, clause: "ON", allows: asof ? [] : ["subquery"] };
  for (const node of [opened?.tag === "On" && opened.value, match_condition]) {
    if (node)
      conditions.push(...splitTerms(at(node, () => asPredicate(bindExpr(node, scope), "ON"))));
  }

  const isLateral = new Correlation(left.plan, right.plan).affects(right.plan);
  if (isLateral && (how === "full" || tag.startsWith("Right"))) {
    throw new PlanError("The right side of a RIGHT or FULL join cannot read its left side.");
  }
  if (asof) {
    if (/^Right(Semi|Anti)/.test(tag)) throw unsupportedVariant(tag, "ASOF with the join");
    const plan = joinNearest(left.plan, right.plan, how, conditions);
    if (how === "semi" || how === "anti") return { ...left, plan };
    // The sides of the last pair differ, and USING shows the left one's value.
    return merged({ ...both, plan }, pairs, how === "inner" ? "left" : how, true);
  }
  if (how === "semi" || how === "anti") {
    const [kept, other] = tag.startsWith("Right") ? [right, left] : [left, right];
    return { ...kept, plan: joinPlans(kept.plan, other.plan, how, conditions) };
  }
  return merged({ ...both, plan: joinPlans(left.plan, right.plan, how, conditions) }, pairs, how);
}

/** The columns of both. */
export function beside(left: Columns, right: Columns, plan: Plan, context: Context): Relation {
  const fullName = (column: PlanColumn): string =>
    JSON.stringify([context.homes.get(column.id)?.[1], column.qualifier, column.name]);
  const names = new Set(left.qualified.map(fullName));
  const twin = right.qualified.find(
    (c) => c.qualifier?.endsWith("()") === false && names.has(fullName(c)),
  );
  if (twin) {
    throw new PlanError(
      `FROM has two tables named ${quote(twin.qualifier ?? "")}. Give one of them an alias.`,
    );
  }
  return {
    plan,
    visible: [...left.visible, ...right.visible],
    qualified: [...left.qualified, ...right.qualified],
  };
}

/** The columns that USING or NATURAL equates. */
function pairsOf(node: JoinConstraint, left: Relation, right: Relation, context: Context): Pair[] {
  const { tag, value } = open(node);
  if (tag !== "Using" && tag !== "Natural") return [];
  const shared = right.visible.filter(({ name }) => left.visible.some((c) => c.name === name));
  const names =
    value?.map((name) => {
      const parts = partsOf(name);
      if (parts.length === 1) return parts[0];
      throw new PlanError(`USING takes bare column names, but got ${quote(written(parts))}.`);
    }) ?? shared.map(({ name }) => ({ value: name, quote_style: '"' }));
  return names.map((name) => [
    columnNamed(left.visible, name, context),
    columnNamed(right.visible, name, context),
  ]);
}

/**
 * Shows each pair of USING as one column. As in DataFusion, it stands in the place of the one
 * whose qualified name sorts first, unless it `keepsLeft`.
 */
function merged(
  joined: Relation,
  pairs: readonly Pair[],
  how: JoinKind,
  keepsLeft = false,
): Relation {
  let { plan, visible } = joined;
  for (const [left, right] of pairs) {
    let shown = how === "right" ? right : left;
    const [place, dropped] =
      !keepsLeft && qualifiedName(right) < qualifiedName(left) ? [right, left] : [left, right];
    if (how === "inner") shown = place;
    if (how === "full") {
      const either = boundCall(coalesce, [refTo(left), refTo(right)]);
      shown = newColumn(left.name, typeOf(either));
      plan = projectAs(plan, [...plan.columns.map(refTo), either], [...plan.columns, shown]);
    }
    visible = visible.filter((c) => c !== dropped).map((c) => (c === place ? shown : c));
  }
  return { ...joined, plan, visible };
}

function joinNearest(left: Plan, right: Plan, how: JoinKind, terms: readonly ExprNode[]): Plan {
  if (outerRefs(right).size > 0) throw unsupported("ASOF JOIN of a query that reads the outer row");
  const { equalities, nearest } = splitAsofTerms(left, right, terms);
  return asofJoin(left, right, how, equalities, nearest);
}

function joinPlans(left: Plan, right: Plan, how: JoinKind, conditions: readonly ExprNode[]): Plan {
  const { plan: rows, terms } = pullUp(right, new Correlation(left, right));
  const isTest = how === "semi" || how === "anti";
  const columns = isTest ? left.columns : [...left.columns, ...right.columns];
  if (how === "inner") {
    const plain = conditions.filter((term) => !hasSubquery(term));
    const joined = pick(join(left, rows, how, [...terms, ...plain]), columns);
    return conditions.filter(hasSubquery).reduce(filterWithSubqueries, joined);
  }
  // A subquery in the condition of an outer join is computed on the side whose rows it reads.
  const sides = [left, rows].map((side) => new SubqueryJoins(side));
  const attach = (node: ExprNode): ExprNode | undefined => {
    if (!subqueryOf(node)) return undefined;
    const read = refsIn([node]).map(({ id }) => id);
    const [fromLeft, fromRight] = [left, rows].map((side) =>
      idsOf(side).some((id) => read.includes(id)),
    );
    if (!fromLeft || !fromRight) return sides[Number(fromRight)].rewrite(node, false);
    throw unsupported("A subquery in ON that reads both sides of an outer join");
  };
  const attached = conditions.map((term) => replaceNodes(term, attach));
  return pick(join(sides[0].plan, sides[1].plan, how, [...terms, ...attached]), columns);
}

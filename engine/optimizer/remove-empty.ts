import { splitTerms } from "../expr/conjuncts.js";
import { type ExprNode, literal } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { updated } from "../expr/traverse.js";
import { scan } from "../plan/basic.js";
import { idsOf, type JoinPlan, type Plan, rewriteUp } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import type { TableSource } from "../tables/table-source.js";
import { BOOLEAN } from "../types/data-type.js";
import { isPreserved, SIDES } from "./join-sides.js";

/** Drops the filters that always pass, and the steps that can give no row. */
export function removeEmpty(root: Plan): Plan {
  return rewriteUp(root, (plan) => (givesNoRow(plan) ? emptyLike(plan) : withoutEmptyParts(plan)));
}

function emptyLike({ columns }: Plan): Plan {
  const source: TableSource = {
    description: "no rows",
    fields: columns,
    estimatedRows: 0,
    scan: () => [],
  };
  const plan = Object.freeze({ ...scan(source), columns });
  empties.add(plan);
  return plan;
}

/** A user's empty table is not among them: it may have rows by the time that the plan runs. */
const empties = new WeakSet<Plan>();
const isEmpty = (plan: Plan): boolean => empties.has(plan);

function neverPasses(predicate: ExprNode | null): boolean {
  return splitTerms(predicate).some((term) => term.kind === "literal" && term.value !== true);
}

function givesNoRow(plan: Plan): boolean {
  switch (plan.kind) {
    case "filter":
      return isEmpty(plan.input) || neverPasses(plan.predicate);
    case "limit":
      return isEmpty(plan.input) || plan.count === 0;
    case "project":
    case "sort":
    case "window":
    case "unnest":
      return isEmpty(plan.input);
    case "aggregate":
      return (
        isEmpty(plan.input) && (plan.groupingSets ?? [plan.keys]).every((set) => set.length > 0)
      );
    case "union":
      return plan.inputs.every(isEmpty);
    case "join":
      return neverMatches(plan) && keptSides(plan).length === 0;
    default:
      return false;
  }
}

function neverMatches(plan: JoinPlan): boolean {
  return isEmpty(plan.left) || isEmpty(plan.right) || neverPasses(plan.filter);
}

/** The sides that have rows to give without a match. */
function keptSides(plan: JoinPlan): Plan[] {
  return SIDES.filter((side) => isPreserved(plan, side) && !isEmpty(plan[side])).map(
    (side) => plan[side],
  );
}

function withoutEmptyParts(plan: Plan): Plan {
  if (plan.kind === "filter" && plan.predicate.kind === "literal") return plan.input;
  if (plan.kind === "union") {
    const inputs = plan.inputs.filter((input) => !isEmpty(input));
    if (inputs.length === 1)
      return projectAs(inputs[0], inputs[0].columns.map(refTo), plan.columns);
    return inputs.length < plan.inputs.length ? updated(plan, { inputs }) : plan;
  }
  if (plan.kind !== "join" || !neverMatches(plan)) return plan;
  const sides = keptSides(plan);
  return sides.length === 1 ? unmatched(plan, sides[0]) : plan;
}

/** Some rows of one side, as the join gives them when they have no match. */
export function unmatched(plan: JoinPlan, rows: Plan): Plan {
  const own = new Set(idsOf(rows));
  const exprs = plan.columns.map((column) => {
    if (own.has(column.id)) return refTo(column);
    return plan.how === "mark" ? literal(BOOLEAN, false) : literal(column.type, null);
  });
  return projectAs(rows, exprs, plan.columns);
}

import { splitTerms } from "../expr/conjuncts.js";
import type { ExprNode } from "../expr/node.js";
import { updated } from "../expr/traverse.js";
import { isNull } from "../functions/operators/index.js";
import { joinConditions } from "../plan/join.js";
import { idsOf, type Plan, rewriteUp } from "../plan/plan.js";
import { rejectsNulls, withFilter } from "./predicates.js";
import { unmatched } from "./remove-empty.js";

/** A left join that is filtered to the rows without a match is an anti join. */
export function findAntiJoins(root: Plan): Plan {
  return rewriteUp(root, (plan) => {
    if (plan.kind !== "filter" || plan.input.kind !== "join" || plan.input.how !== "left")
      return plan;
    const join = plan.input;
    const meansNoMatch = (term: ExprNode): boolean => {
      const tested = term.kind === "call" && term.fn === isNull && term.args[0];
      if (!tested || tested.kind !== "ref" || !idsOf(join.right).includes(tested.id)) return false;
      return joinConditions(join).some((each) => rejectsNulls(each, new Set([tested.id])));
    };
    const terms = splitTerms(plan.predicate);
    const others = terms.filter((term) => !meansNoMatch(term));
    if (others.length === terms.length) return plan;
    const anti = updated(join, { how: "anti", columns: join.left.columns });
    return withFilter(unmatched(join, anti), others);
  });
}

import { distinct } from "../../plan/aggregate.js";
import type { Plan } from "../../plan/plan.js";
import { compareSets, union, unionByName } from "../../plan/set-operations.js";
import type { Context } from "../context.js";
import { planBody } from "../recursion.js";
import type { SetOperation } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { unsupported, variant } from "../syntax/tree.js";

/** A long chain leans left, so it is walked in a loop. */
export function planSetOperations(root: SetOperation, context: Context): Plan {
  const chain = [root];
  for (let next; (next = variant(chain[chain.length - 1].left, "SetOperation"));) chain.push(next);
  return chain.reduceRight(
    (left, { op, set_quantifier, right }) =>
      at(right, () => combine(op, set_quantifier, left, planBody(right, context))),
    planBody(chain[chain.length - 1].left, context),
  );
}

export function combine(operator: string, quantifier: string, left: Plan, right: Plan): Plan {
  const keepsRepeats = quantifier.startsWith("All");
  const byName = quantifier.endsWith("ByName");
  if (operator === "Union") {
    const all = byName ? unionByName(left, right) : union(left, right);
    return keepsRepeats ? all : distinct(all);
  }
  if (byName) throw unsupported(`${operator.toUpperCase()} BY NAME`);
  return compareSets(operator === "Intersect" ? "intersect" : "except", left, right, !keepsRepeats);
}

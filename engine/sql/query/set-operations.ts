import { distinct } from "../../plan/aggregate.js";
import type { Plan } from "../../plan/plan.js";
import { requalify } from "../../plan/project.js";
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
  const later = { ...context, ignoresNames: true };
  return chain.reduceRight(
    (left, { op, set_quantifier, right }, k) => {
      // Of several UNIONs in a row, only the last has to drop the repeats.
      const isDeferred = k > 0 && [chain[k], chain[k - 1]].every(isPlainUnion);
      const quantifier = isDeferred ? "All" : set_quantifier;
      return at(right, () => combine(op, quantifier, left, planBody(right, later)));
    },
    planBody(chain[chain.length - 1].left, context),
  );
}

function isPlainUnion({ op, set_quantifier }: SetOperation): boolean {
  return op === "Union" && (set_quantifier === "None" || set_quantifier === "Distinct");
}

export function combine(operator: string, quantifier: string, left: Plan, right: Plan): Plan {
  const keepsRepeats = quantifier.startsWith("All");
  const byName = quantifier.endsWith("ByName");
  if (operator === "Union") {
    const all = byName ? unionByName(left, right) : union(withDistinctNames(left), right);
    return keepsRepeats ? all : distinct(all);
  }
  if (byName) throw unsupported(`${operator.toUpperCase()} BY NAME`);
  return compareSets(operator === "Intersect" ? "intersect" : "except", left, right, !keepsRepeats);
}

/** A union's columns belong to no table, so two of one name become `a` and `a_1`. */
function withDistinctNames(plan: Plan): Plan {
  const counts = new Map<string, number>();
  const names = plan.columns.map(({ name }) => {
    const earlier = counts.get(name) ?? 0;
    counts.set(name, earlier + 1);
    return earlier > 0 ? `${name}_${earlier}` : name;
  });
  return counts.size === names.length ? plan : requalify(plan, null, names);
}

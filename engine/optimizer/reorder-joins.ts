import { referencedIds, updated } from "../expr/traverse.js";
import { join, joinConditions } from "../plan/join.js";
import { expressionsOf, idsOf, inputsOf, type JoinPlan, type Plan } from "../plan/plan.js";
import { pick } from "../plan/project.js";
import { Cardinality, type Statistics } from "./cardinality.js";
import { isTest } from "./join-sides.js";
import { mergeProjections } from "./merge-projections.js";
import { isRandom, rewriteObserved } from "./observed.js";
import { mayFail } from "./predicates.js";
import { pruneColumns } from "./prune-columns.js";

/** Holding a row costs about as much as this many that stream past. */
const HELD_COST = 3;
/** Estimates are rough, so another order must promise at least this much of a saving. */
const LEAST_SAVING = 0.2;

/**
 * Orders joins again, by the tables' statistics, wherever the order of their rows is not observed.
 * Files change, so this is applied to an optimized plan each time that it runs.
 */
export function reorderJoins(root: Plan, statistics: Statistics): Plan {
  if (statistics.size === 0) return root;
  const sizes = new Cardinality(statistics);
  const settled = new Set<Plan>();
  const reordered = rewriteObserved(root, (plan, observed) => {
    if (plan.kind !== "join" || isRandom(plan) || settled.has(plan)) return plan;
    // A test gives its left side's order, whichever side is held.
    if (isTest(plan)) return holdingSmaller(plan, sizes);
    if (observed.order || plan.how === "single") return plan;
    if (!isMovable(plan)) return holdingSmaller(plan, sizes);
    const old = runOf(plan);
    const found = runOf(orderGreedily(old, sizes));
    const best = costOf(found, sizes) < costOf(old, sizes) * (1 - LEAST_SAVING) ? found : old;
    for (const each of best.joins) settled.add(each);
    return pick(best.joins[0], plan.columns);
  });
  return reordered === root ? root : mergeProjections(pruneColumns(reordered));
}

function isMovable(plan: Plan): plan is JoinPlan & { how: "inner" } {
  if (plan.kind !== "join" || plan.how !== "inner") return false;
  return !isRandom(plan) && !expressionsOf(plan).some(mayFail);
}

/** Adjacent inner joins, the topmost first, and what they join. */
interface Run {
  readonly joins: JoinPlan[];
  readonly tables: Plan[];
}

function runOf(plan: Plan, run: Run = { joins: [], tables: [] }): Run {
  if (isMovable(plan)) {
    run.joins.push(plan);
    for (const input of inputsOf(plan)) runOf(input, run);
  } else run.tables.push(plan);
  return run;
}

function costOf({ joins }: Run, sizes: Cardinality): number {
  const cost = (plan: JoinPlan): number =>
    sizes.rows(plan) +
    sizes.rows(plan.left) +
    sizes.rows(plan.right) +
    sizes.rows(plan[plan.build]) * (HELD_COST - 1);
  return joins.reduce((total, plan) => total + cost(plan), 0);
}

function holdingSmaller(plan: JoinPlan, sizes: Cardinality): JoinPlan {
  const [left, right] = [sizes.rows(plan.left), sizes.rows(plan.right)];
  if (Math.max(left, right) < 2 * Math.min(left, right)) return plan;
  return updated(plan, { build: left < right ? "left" : "right" });
}

/** Each time joins the two parts that give the fewest rows, by their keys if any two have some. */
function orderGreedily({ joins, tables }: Run, sizes: Cardinality): Plan {
  let parts = tables;
  let terms = joins
    .flatMap(joinConditions)
    .map((term) => ({ term, reads: [...referencedIds([term])] }));
  while (parts.length > 1) {
    const pairs = parts.flatMap((left, k) =>
      parts.slice(k + 1).map((right, j) => {
        const ids = new Set([...idsOf(left), ...idsOf(right)]);
        return {
          left,
          right,
          positions: [k, k + 1 + j],
          own: terms.filter(({ reads }) => reads.every((id) => ids.has(id))),
        };
      }),
    );
    const linked = pairs.filter(({ own }) => own.length > 0);
    const [{ plan, own, positions }] = (linked.length > 0 ? linked : pairs)
      .map((pair) => ({
        ...pair,
        plan: join(
          pair.left,
          pair.right,
          "inner",
          pair.own.map(({ term }) => term),
        ),
      }))
      .sort(
        ({ plan: a }, { plan: b }) =>
          Number(!a.keys.length) - Number(!b.keys.length) || sizes.rows(a) - sizes.rows(b),
      );
    const others = parts.filter((_, k) => !positions.includes(k));
    parts = [holdingSmaller(plan, sizes), ...others];
    terms = terms.filter((term) => !own.includes(term));
  }
  return parts[0];
}

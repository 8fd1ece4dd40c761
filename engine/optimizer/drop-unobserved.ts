import { referencedIds, updated } from "../expr/traverse.js";
import { expressionsOf, idsOf, type JoinPlan, mapInputs, type Plan } from "../plan/plan.js";
import { pick, projectAs } from "../plan/project.js";
import { otherSide, type Side, SIDES } from "./join-sides.js";
import { columnsAmong, isUnique, matchesOnce } from "./lineage.js";
import { hasFloat, isRandom, type Observed, observedBelow, rewriteObserved } from "./observed.js";

/** Drops the sorts, windows, distincts and joins that make no difference. Columns must be pruned. */
export function dropUnobserved(root: Plan): Plan {
  return rewriteObserved(root, function drop(plan, observed): Plan {
    const simpler = isRandom(plan) ? plan : simplified(plan, observed);
    return simpler === plan ? plan : drop(simpler, observed);
  });
}

function simplified(plan: Plan, observed: Observed): Plan {
  switch (plan.kind) {
    case "sort":
      return observed.order || plan.limit !== null ? plan : plan.input;
    case "join":
      return SIDES.reduce<Plan>(
        (result, side) => (result === plan ? withOneSide(plan, side, observed) : result),
        plan,
      );
    case "aggregate": {
      if (isDistinct(plan) && isUnique(plan.input, columnsAmong(plan.keys)) && isExact(plan))
        return projectAs(plan.input, plan.keys, plan.columns);
      const below = observedBelow(plan, observed);
      if (plan.input.kind !== "union" || below.duplicates) return withoutWindow(plan, below);
      return updated(plan, { input: mapInputs(plan.input, withDuplicates) });
    }
    case "project":
      return withoutWindow(plan, observed);
    default:
      return plan;
  }
}

function isDistinct(plan: Plan & { kind: "aggregate" }): boolean {
  return plan.aggregates.length === 0 && plan.keys.length > 0 && !plan.groupingSets;
}

const isExact = (plan: Plan): boolean => !plan.columns.some(({ type }) => hasFloat(type));

/** In `a UNION b UNION c`, the last distinct does the work of the first. */
function withDuplicates(plan: Plan): Plan {
  if (plan.kind !== "aggregate" || !isDistinct(plan) || plan.input.kind !== "union") return plan;
  const isPlain = isExact(plan) && plan.keys.every((key) => key.kind === "ref");
  return isPlain ? projectAs(plan.input, plan.keys, plan.columns) : plan;
}

/** A window that nothing reads only sets the order of the rows. */
function withoutWindow(plan: Plan & { input: Plan }, below: Observed): Plan {
  const { input } = plan;
  if (input.kind !== "window" || below.order) return plan;
  const read = referencedIds(expressionsOf(plan));
  const isRead = input.columns.slice(input.input.columns.length).some(({ id }) => read.has(id));
  return isRead ? plan : updated(plan, { input: input.input });
}

/** Where only one side's columns are read, the other is at most a test. */
function withOneSide(plan: JoinPlan, side: Side, observed: Observed): Plan {
  const other = otherSide(side);
  if (plan.how !== "inner" && plan.how !== side) return plan;
  const own = new Set(idsOf(plan[side]));
  // Rows come in the order of the side that is not held.
  if ((observed.order && plan.build === side) || !idsOf(plan).every((id) => own.has(id)))
    return plan;
  if (plan.how === side) {
    const keepsCount = !observed.duplicates || matchesOnce(plan, other);
    return keepsCount ? pick(plan[side], plan.columns) : plan;
  }
  if (observed.duplicates) return plan;
  return updated(plan, {
    how: "semi",
    left: plan[side],
    right: plan[other],
    keys: plan.keys.map((key) => updated(key, { left: key[side], right: key[other] })),
    build: plan.build === side ? "left" : "right",
  });
}

import { newColumn, refTo } from "../expr/scope.js";
import { observedBelow, isRandom } from "../optimizer/observed.js";
import type { Plan, SortPlan } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import { INT64 } from "../types/data-type.js";
import { isSortedBy } from "./known-order.js";
import type { PhysicalPlan } from "./physical-plan.js";
import { type Demand, operatorOf, type Planned, type Planning, wholly } from "./planning.js";

const MAX_TOP_ROWS = 2 ** 18;
/** A guess at a kept row's size, times the copies of it that a thread may hold. */
const TOP_BYTES_A_ROW = 1024;

export function* planSort(node: SortPlan, demand: Demand, planning: Planning): Planned {
  const { order } = observedBelow(node, { order: true, duplicates: true });
  const numbered =
    order && !isRandom(node) ? yield* withTieBreak(node, demand, planning) : undefined;
  if (numbered) return numbered;
  const input = yield planning.plan(node.input, wholly(order));
  if (!isSortedBy(input, node.keys)) return sorting(node, input, demand, planning);
  return limited(node, input, demand, planning);
}

function sorting(
  node: SortPlan,
  input: PhysicalPlan,
  demand: Demand,
  planning: Planning,
): PhysicalPlan {
  const { memoryLimit, threads, spillDirectory } = planning.settings;
  const most =
    spillDirectory === null
      ? Infinity
      : Math.min(MAX_TOP_ROWS, memoryLimit / (threads * TOP_BYTES_A_ROW));
  const operator = operatorOf(node, [input], demand, planning);
  if (node.limit !== null && node.limit <= most) return { kind: "topK", ...operator };
  return limited(
    node,
    { kind: "sort", ...operator, node: { ...node, limit: null }, rows: input.rows },
    demand,
    planning,
  );
}

function limited(
  { limit: count, columns }: SortPlan,
  input: PhysicalPlan,
  demand: Demand,
  planning: Planning,
): PhysicalPlan {
  if (count === null) return input;
  const node = { kind: "limit", input: input.node, offset: 0, count, columns } as const;
  return { kind: "limit", ...operatorOf(node, [input], demand, planning) };
}

/**
 * Ties among an aggregate's rows fall in order of first appearance. Rather than restore that order only
 * to sort again, the aggregate numbers its rows, and the sort takes the number as its last key.
 */
function* withTieBreak(
  node: SortPlan,
  demand: Demand,
  planning: Planning,
): Planned<PhysicalPlan | undefined> {
  const position = newColumn("position", INT64);
  let numbers: Plan | undefined;
  const widen = (plan: Plan): Plan | undefined => {
    const columns = [...plan.columns, position];
    if (plan.kind === "aggregate") {
      const isLarge = planning.cardinality.rows(plan) > planning.settings.batchSize * 4;
      return isLarge && !plan.groupingSets && plan.keys.length > 0
        ? (numbers = { ...plan, columns })
        : undefined;
    }
    const input =
      (plan.kind === "project" || plan.kind === "filter") && !isRandom(plan) && widen(plan.input);
    if (!input) return undefined;
    return plan.kind === "project"
      ? { ...plan, input, columns, exprs: [...plan.exprs, refTo(position)] }
      : { ...plan, input, columns };
  };
  const input = widen(node.input);
  if (!input) return undefined;
  const keys = [...node.keys, { expr: refTo(position), descending: false, nullsFirst: false }];
  const wider = { ...node, input, keys, columns: input.columns };
  const sorted = sorting(
    wider,
    yield planning.plan(input, { ...wholly(false), numbers }),
    demand,
    planning,
  );
  const narrowed = projectAs(wider, node.columns.map(refTo), node.columns);
  return { kind: "project", ...operatorOf(narrowed, [sorted], demand, planning) };
}

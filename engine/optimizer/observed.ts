import { type AggregateNode, typeOf, type WindowNode } from "../expr/node.js";
import { isVolatile, updated } from "../expr/traverse.js";
import type { BuiltinAggregate } from "../functions/aggregate/traits.js";
import { builtins } from "../functions/builtins.js";
import { expressionsOf, mapInputs, type Plan, type SortPlan } from "../plan/plan.js";
import { type DataType, fieldsOf } from "../types/data-type.js";
import { isTest } from "./join-sides.js";
import { columnsAmong, hasAllKeys, inputColumns, isUnique } from "./lineage.js";

// Users' snapshots hold the order of unsorted rows, and the last digits of sums of floats. A rule may
// disturb a step's rows only in ways that nothing above it can observe.

/** What the result depends on, beyond which different rows a step gives. */
export interface Observed {
  readonly order: boolean;
  readonly duplicates: boolean;
}

const ALL: Observed = { order: true, duplicates: true };

/** Applies `rewrite` to every node, parents first. It finds the most once columns are pruned. */
export function rewriteObserved(
  root: Plan,
  rewrite: (plan: Plan, observed: Observed) => Plan,
): Plan {
  const visit = (original: Plan, observed: Observed): Plan => {
    const plan = rewrite(original, observed);
    const below = observedBelow(plan, observed);
    if (plan.kind !== "join" || !(isTest(plan) || plan.how === "single") || isRandom(plan))
      return mapInputs(plan, (input) => visit(input, below));
    const right = visit(plan.right, { order: false, duplicates: !isTest(plan) });
    return updated(plan, { left: visit(plan.left, below), right });
  };
  return visit(root, { order: root.columns.length > 0, duplicates: true });
}

/** Other rows, or the same in another order, would draw other values. */
export function isRandom(plan: Plan): boolean {
  return expressionsOf(plan).some(isVolatile);
}

export function observedBelow(plan: Plan, observed: Observed): Observed {
  if (isRandom(plan)) return ALL;
  switch (plan.kind) {
    case "project":
    case "filter":
    case "union":
    case "unnest":
    case "join":
      return observed;
    case "aggregate": {
      const ordersGroups = observed.order && plan.keys.length > 0;
      // A group shows the first of its equal keys, and zero has two signs.
      const showsFirst = plan.keys.some((key) => hasFloat(typeOf(key)));
      return {
        order: ordersGroups || showsFirst || !plan.aggregates.every(ignoresOrder),
        duplicates: !plan.aggregates.every(ignoresDuplicates),
      };
    }
    case "sort": {
      const { order, duplicates } = plan.limit === null ? observed : ALL;
      return { order: order && !breaksTies(plan), duplicates };
    }
    case "window":
      return { order: observed.order || !plan.windows.every(ignoresTies), duplicates: true };
    default:
      return ALL;
  }
}

export function hasFloat(type: DataType): boolean {
  if (type.kind === "list") return hasFloat(type.item);
  if (type.kind === "map") return hasFloat(type.key) || hasFloat(type.value);
  return type.kind === "float" || fieldsOf(type).some((field) => hasFloat(field.type));
}

/** Whether its last digits follow from which pieces of a table are read, and from which of their rows reach it. */
export function addsFloats(plan: Plan): boolean {
  if (plan.kind !== "aggregate") return false;
  return plan.aggregates.some((node) => hasFloat(typeOf(node)) && !ignoresOrder(node));
}

const COMMUTATIVE = /^(?:count|min|max|approx_distinct|median|bit_.*|bool_.*)$/;

function builtinName({ fn }: AggregateNode | WindowNode): string {
  return builtins.find(fn.kind, fn.name) === fn ? fn.name : "";
}

function ignoresOrder(node: AggregateNode | WindowNode): boolean {
  const name = builtinName(node);
  if (name !== "sum" && name !== "avg") return COMMUTATIVE.test(name);
  const [arg] = node.args;
  if (typeOf(arg).kind !== "float") return true;
  // Doubles add small integers exactly.
  const from = arg.kind === "cast" ? typeOf(arg.expr) : undefined;
  return from?.kind === "int" && from.bits <= 32;
}

function ignoresDuplicates({ fn, distinct }: AggregateNode): boolean {
  return distinct || (fn as BuiltinAggregate).idempotent === true;
}

/** Whether rows that the window's order leaves tied all get the same value. */
function ignoresTies(node: WindowNode): boolean {
  if (/^(?:rank|dense_rank|percent_rank|cume_dist)$/.test(builtinName(node))) return true;
  const { frame } = node;
  const isWhole = frame?.start.kind === "unbounded" && frame.end.kind === "unbounded";
  return ignoresOrder(node) && (isWhole || frame?.units !== "rows");
}

/** Whether the sorted rows are the same, whatever order they came in. */
function breaksTies(sort: SortPlan): boolean {
  const ids = columnsAmong(sort.keys.map((key) => key.expr));
  return settlesOrder(sort.input, ids);
}

function settlesOrder(plan: Plan, ids: ReadonlySet<number>): boolean {
  if (plan.columns.every(({ id }) => ids.has(id)) || isUnique(plan, ids)) return true;
  if (plan.kind === "project") return settlesOrder(plan.input, inputColumns(plan, ids));
  // With grouping sets, rows with like keys are from different sets, which come in a fixed order.
  return plan.kind === "aggregate" && hasAllKeys(plan, ids);
}

import type { SortPlan } from "../../plan/plan.js";
import type { Physical } from "../../planner/physical-plan.js";
import type { OperatorContext, Pipelines } from "../context.js";
import { withStep } from "../pipeline.js";
import { keyed } from "../steps.js";
import { type Ordering, SINGLE } from "../store/partitioning.js";
import { RowStore } from "../store/row-store.js";
import { inOrder } from "./ranges.js";

/** A sample sort: the rows are divided into ranges of keys, and each range is sorted alone. */
export async function* runSort(
  { node, inputs }: Physical<"sort">,
  context: OperatorContext,
): Pipelines {
  const { rows, ordering } = sortInput(node, context.open(inputs[0]), context);
  yield* inOrder(
    await new RowStore(context, SINGLE).fill(rows),
    ordering,
    node.columns.length,
    context,
  );
}

/** The input with its keys as columns. */
export function sortInput(
  node: SortPlan,
  input: Pipelines,
  context: OperatorContext,
): { rows: Pipelines; ordering: Ordering } {
  const { step, positions } = keyed(
    node.keys.map((key) => key.expr),
    node.input,
    node,
    context,
  );
  const orders = node.keys.map(({ descending, nullsFirst }) => ({ descending, nullsFirst }));
  return { rows: withStep(input, step), ordering: { keys: positions, orders, signedZeros: true } };
}

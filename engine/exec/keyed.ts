import type { Batch, Column } from "../columns/column.js";
import { compile } from "../expr/compile.js";
import type { ExprNode } from "../expr/node.js";
import type { EvaluationContext } from "../functions/definition.js";
import { idsOf, type Plan } from "../plan/plan.js";

/** Keys that stay with their rows, through a spill too, so that each is computed only once. */
export interface Keyed {
  /** The input's batch, and after its columns those of the keys that it lacks. */
  extend(batch: Batch): Batch;
  keysOf(extended: Batch): Column[];
}

export function keyed(keys: readonly ExprNode[], input: Plan, context: EvaluationContext): Keyed {
  const layout = idsOf(input);
  const computed = keys.filter((key) => key.kind !== "ref");
  const evaluators = computed.map((key) => compile(key, layout, context));
  const positions = keys.map((key) =>
    key.kind === "ref" ? layout.lastIndexOf(key.id) : layout.length + computed.indexOf(key),
  );
  return {
    extend: (batch) => ({
      length: batch.length,
      columns: [...batch.columns, ...evaluators.map((each) => each.evaluate(batch))],
    }),
    keysOf: ({ columns }) => positions.map((position) => columns[position]),
  };
}

import type { Batch, ListColumn } from "../columns/column.js";
import { takeOrNull } from "../columns/combine.js";
import { materialize } from "../columns/rows.js";
import { take } from "../columns/take.js";
import { idsOf } from "../plan/plan.js";
import type { Physical } from "../planner/physical-plan.js";
import type { OperatorContext, Pipelines, Step } from "./context.js";
import { Routine } from "./parallel/stage.js";
import { withStep } from "./pipeline.js";

export function runUnnest(
  { node, inputs }: Physical<"unnest">,
  context: OperatorContext,
): Pipelines {
  const setup = {
    isList: idsOf(node.input).map((id) => node.lists.includes(id)),
    preserveNulls: node.preserveNulls,
  };
  return withStep(context.open(inputs[0]), context.stage(unnest, setup));
}

export const unnest = new Routine(
  import.meta.url,
  "unnest",
  ({ isList, preserveNulls }: { isList: boolean[]; preserveNulls: boolean }, { batchSize }): Step =>
    function* (input) {
      const batch = materialize(input);
      const lists = batch.columns.filter((_, k) => isList[k]) as ListColumn[];
      let rows: number[] = [];
      let positions: number[] = [];
      for (let row = 0; row < batch.length; row++) {
        let count = 0;
        for (const list of lists) count = Math.max(count, lengthAt(list, row) ?? +preserveNulls);
        for (let position = 0; position < count; position++) {
          rows.push(row);
          if (positions.push(position) < batchSize) continue;
          yield expand(batch, isList, Int32Array.from(rows), positions);
          [rows, positions] = [[], []];
        }
      }
      yield expand(batch, isList, Int32Array.from(rows), positions);
    },
);

function lengthAt({ offsets, valid }: ListColumn, row: number): number | null {
  return valid === null || valid[row] ? offsets[row + 1] - offsets[row] : null;
}

function expand(batch: Batch, isList: boolean[], rows: Int32Array, positions: number[]): Batch {
  const columns = batch.columns.map((column, k) => {
    if (!isList[k]) return take(column, rows);
    const list = column as ListColumn;
    const items = rows.map((row, i) =>
      positions[i] < (lengthAt(list, row) ?? 0) ? list.offsets[row] + positions[i] : -1,
    );
    return takeOrNull(list.items, items);
  });
  return { length: rows.length, columns };
}

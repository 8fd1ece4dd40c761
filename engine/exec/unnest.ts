import type { Batch, ListColumn } from "../columns/column.js";
import { takeOrNull } from "../columns/combine.js";
import { take } from "../columns/take.js";
import { idsOf, type UnnestPlan } from "../plan/plan.js";
import type { BatchStream, OperatorContext } from "./context.js";

export async function* runUnnest(plan: UnnestPlan, context: OperatorContext): BatchStream {
  const isList = idsOf(plan.input).map((id) => plan.lists.includes(id));
  for await (const batch of context.run(plan.input)) {
    const lists = batch.columns.filter((_, k) => isList[k]) as ListColumn[];
    let rows: number[] = [];
    let positions: number[] = [];
    for (let row = 0; row < batch.length; row++) {
      let count = 0;
      for (const list of lists) count = Math.max(count, lengthAt(list, row) ?? +plan.preserveNulls);
      for (let position = 0; position < count; position++) {
        rows.push(row);
        if (positions.push(position) < context.batchSize) continue;
        yield expand(batch, isList, Int32Array.from(rows), positions);
        [rows, positions] = [[], []];
      }
    }
    yield expand(batch, isList, Int32Array.from(rows), positions);
  }
}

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

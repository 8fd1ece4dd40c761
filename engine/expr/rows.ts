import type { Batch, Column } from "../columns/column.js";
import { take } from "../columns/take.js";

/** Some rows of a batch, then some further columns. A column is gathered only if it is read. */
interface Selection {
  readonly length: number;
  readonly source: Rows;
  readonly rows: Int32Array;
  readonly columns: (Column | undefined)[];
}

/** What an expression is evaluated on. */
export type Rows = Batch | Selection;

export function selectRows(source: Rows, rows: Int32Array, extra: readonly Column[] = []): Rows {
  const columns = [...source.columns.map(() => undefined), ...extra];
  return { length: rows.length, source, rows, columns };
}

export function columnAt(batch: Rows, position: number): Column {
  if (!("source" in batch)) return batch.columns[position];
  return (batch.columns[position] ??= take(columnAt(batch.source, position), batch.rows));
}

import type { Batch, Column } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { splitBatch, takeBatch } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { readFailure } from "../files/failures.js";
import * as rowGroup from "../parquet/row-group.js";
import { readColumns } from "./data-file.js";
import { fetchWhole } from "./folder.js";
import { conform, type Shape } from "./shapes.js";
import type { EqualityDeletes } from "./snapshot.js";

/** A row group of a data file, in the table's schema and less its deleted rows. */
export interface TablePiece {
  /** It has no filters if `deleted` has any rows. */
  readonly group: rowGroup.RowGroupPiece;
  /** The columns to give, and then those of each of `equalities`. */
  readonly shapes: readonly Shape[];
  /** Positions in the row group, ascending. */
  readonly deleted: Int32Array;
  readonly equalities: readonly EqualityDeletes[];
}

export async function* readPiece(piece: TablePiece): AsyncGenerator<Batch> {
  const { group, shapes, deleted, equalities } = piece;
  const keySets = await Promise.all(equalities.map(deletedKeys));
  let [first, next] = [0, 0];
  try {
    for await (const { length, columns: stored } of rowGroup.readPiece(group)) {
      const columns = shapes.map((shape) => conform(shape, stored, length));
      let isGone: Uint8Array | undefined;
      for (; next < deleted.length && deleted[next] < first + length; next++)
        (isGone ??= new Uint8Array(length))[deleted[next] - first] = 1;
      first += length;
      for (let k = equalities.length - 1; k >= 0; k--) {
        const keys = columns.splice(-equalities[k].columns.length);
        markFound(keySets[k], keys, (isGone ??= new Uint8Array(length)));
      }
      const batch = { length, columns };
      const kept = isGone ? takeBatch(batch, rowsWhere(isGone, 0)) : batch;
      if (kept.length > 0) yield* splitBatch(kept, group.batchSize);
    }
  } catch (error) {
    throw readFailure(group.file.label, "Parquet", error);
  }
}

async function deletedKeys({ columns, files }: EqualityDeletes): Promise<RowEncoder> {
  await Promise.all(files.map((file) => fetchWhole(file)));
  const keys = new RowEncoder(columns.map(({ type }) => type));
  for (const file of files)
    for (const batch of readColumns(file, columns))
      keys.encodeBorrowed(batch.columns, batch.length);
  return keys;
}

function markFound(keys: RowEncoder, columns: readonly Column[], marks: Uint8Array): void {
  const ids = keys.encodeBorrowed(columns, marks.length, false);
  for (let row = 0; row < marks.length; row++) if (ids[row] >= 0) marks[row] = 1;
}

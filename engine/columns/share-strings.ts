import { type Batch, type Column, pooledColumn } from "./column.js";
import { PoolBuilder } from "./interner.js";

/**
 * Recodes the string columns of a table's batches, in turn, so that repetitive ones share one
 * pool without duplicates. Worth its one pass for a table that is kept and queried again.
 */
export function stringSharer(): (batch: Batch) => Batch {
  const builders: PoolBuilder[] = [];
  return ({ length, columns }) => ({
    length,
    columns: columns.map((column, k) => shareStrings(column, (builders[k] ??= new PoolBuilder()))),
  });
}

function shareStrings(column: Column, builder: PoolBuilder): Column {
  if (column.layout !== "pooled") return column;
  const { bytes, offsets } = column.pool;
  const { valid } = column;
  const codes = new Int32Array(column.length);
  for (let row = 0; row < codes.length; row++) {
    const code = column.codes[row];
    if (valid === null || valid[row])
      codes[row] = builder.add(bytes, offsets[code], offsets[code + 1]);
  }
  return pooledColumn(column.type, codes, builder.flush(), valid);
}

import type { Column } from "../../columns/column.js";
import { grow } from "../../columns/grow.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { TupleTable } from "../../columns/keys/tuple-table.js";
import { take, takeInts } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import type { Accumulator } from "../../functions/definition.js";
import type { DataType } from "../../types/data-type.js";

/** Passes on only the first row of each group with given argument values. */
export class DistinctAccumulator implements Accumulator {
  private readonly values: RowEncoder;
  /** The group in which each value first came. Values that are many seldom come in a second. */
  private owners = new Int32Array(0);
  /** Pairs of a value and each further group that it has come in. */
  private readonly guests = new TupleTable(2);

  constructor(
    private readonly inner: Accumulator,
    private readonly argTypes: readonly DataType[],
  ) {
    this.values = new RowEncoder(argTypes);
  }

  get byteSize(): number {
    const { values, owners, guests, inner } = this;
    return values.byteSize + owners.byteLength + guests.byteSize + inner.byteSize;
  }

  update(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    const rows = this.newRows(columns.slice(0, this.argTypes.length), groups, groupCount);
    if (rows.length === 0) return;
    const fresh = columns.map((column) => take(column, rows));
    this.inner.update(fresh, takeInts(groups, rows), groupCount);
  }

  finish(groupCount: number): Column {
    return this.inner.finish(groupCount);
  }

  private newRows(args: readonly Column[], groups: Int32Array, groupCount: number): Int32Array {
    const { values, guests } = this;
    const { ids, firstRows } = values.add(args, groups.length);
    if (groupCount === 1) return firstRows;
    const owners = (this.owners = grow(this.owners, values.size));
    const isNew = new Uint8Array(groups.length);
    for (const row of firstRows) {
      owners[ids[row]] = groups[row];
      isNew[row] = 1;
    }

    const visiting = new Int32Array(groups.length);
    let count = 0;
    for (let row = 0; row < groups.length; row++) {
      visiting[count] = row;
      count += +(owners[ids[row]] !== groups[row]);
    }
    const rows = visiting.subarray(0, count);
    const parts = [takeInts(groups, rows), takeInts(ids, rows)];
    let next = guests.size;
    const pairs = guests.encode(parts, [groupCount, values.size], count, true);
    for (let i = 0; next < guests.size; i++) {
      if (pairs[i] !== next) continue;
      isNew[rows[i]] = 1;
      next++;
    }
    return rowsWhere(isNew);
  }
}

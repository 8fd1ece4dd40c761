import { type Column, numberColumn } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { take, takeInts } from "../../columns/take.js";
import type { Accumulator } from "../../functions/definition.js";
import { type DataType, INT32 } from "../../types/data-type.js";

/** Passes on only the first row of each group with given argument values. */
export class DistinctAccumulator implements Accumulator {
  private readonly seen: RowEncoder;

  constructor(
    private readonly inner: Accumulator,
    private readonly argTypes: readonly DataType[],
  ) {
    this.seen = new RowEncoder([INT32, ...argTypes]);
  }

  get byteSize(): number {
    return this.seen.byteSize + this.inner.byteSize;
  }

  update(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    const group = numberColumn(INT32, new Float64Array(groups));
    const args = columns.slice(0, this.argTypes.length);
    const { firstRows } = this.seen.add([group, ...args], groups.length);
    if (firstRows.length === 0) return;
    const fresh = columns.map((column) => take(column, firstRows));
    this.inner.update(fresh, takeInts(groups, firstRows), groupCount);
  }

  finish(groupCount: number): Column {
    return this.inner.finish(groupCount);
  }
}

import type { Column } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { take, takeInts } from "../../columns/take.js";
import type { Accumulator } from "../../functions/definition.js";
import type { DataType } from "../../types/data-type.js";
import { PairSet } from "./pair-set.js";

/** Passes on only the first row of each group with given argument values. */
export class DistinctAccumulator implements Accumulator {
  private readonly values: RowEncoder;
  private readonly seen = new PairSet();

  constructor(
    private readonly inner: Accumulator,
    private readonly argTypes: readonly DataType[],
  ) {
    this.values = new RowEncoder(argTypes);
  }

  get byteSize(): number {
    return this.values.byteSize + this.seen.byteSize + this.inner.byteSize;
  }

  update(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    const ids = this.values.encodeBorrowed(columns.slice(0, this.argTypes.length), groups.length);
    const rows = this.seen.add(ids, this.values.size, groups, groupCount);
    if (rows.length === 0) return;
    const fresh = columns.map((column) => take(column, rows));
    this.inner.update(fresh, takeInts(groups, rows), groupCount);
  }

  finish(groupCount: number): Column {
    return this.inner.finish(groupCount);
  }
}

import { type Column, numberColumn } from "../../../columns/column.js";
import { eachRow } from "../../../columns/loops.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { addStates, PackedState } from "./packed.js";

/** How many rows each group has. */
export class Counts extends PackedState implements Accumulator {
  readonly isExact = true;

  constructor(private readonly type: DataType) {
    super(1);
  }

  update(_args: readonly Column[], groups: Int32Array, groupCount: number): void {
    const counts = this.reserve(groupCount);
    if (groupCount === 1) counts[0] += groups.length;
    else countRows(groups.length, counts, groups);
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    addStates(from.length, this.reserve(groupCount), other.state, from, to);
  }

  finish(groupCount: number): Column {
    return numberColumn(this.type, this.reserve(groupCount).subarray(0, groupCount));
  }
}

export const countRows = eachRow(
  (row, counts: Float64Array, groups: Int32Array) => counts[groups[row]]++,
);

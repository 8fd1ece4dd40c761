import { type Column, numberColumn } from "../../../columns/column.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { PackedState } from "./packed.js";

/** How many rows each group has. */
export class Counts extends PackedState implements Accumulator {
  constructor(private readonly type: DataType) {
    super(1);
  }

  update(_args: readonly Column[], groups: Int32Array, groupCount: number): void {
    const counts = this.reserve(groupCount);
    if (groupCount === 1) counts[0] += groups.length;
    else countRows(counts, groups);
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const counts = this.reserve(groupCount);
    const source = other.state;
    for (let i = 0; i < from.length; i++) {
      if (from[i] < source.length) counts[to[i]] += source[from[i]];
    }
  }

  finish(groupCount: number): Column {
    return numberColumn(this.type, this.reserve(groupCount).subarray(0, groupCount));
  }
}

export function countRows(counts: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
}

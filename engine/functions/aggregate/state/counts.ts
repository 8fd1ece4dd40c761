import { type Column, numberColumn } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";

/** How many rows each group has. */
export class Counts implements Accumulator {
  counts = new Float64Array(0);

  constructor(private readonly type: DataType) {}

  get byteSize(): number {
    return this.counts.byteLength;
  }

  update(_args: readonly Column[], groups: Int32Array, groupCount: number): void {
    const counts = (this.counts = grow(this.counts, groupCount));
    if (groupCount === 1) counts[0] += groups.length;
    else for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const counts = (this.counts = grow(this.counts, groupCount));
    const source = other.counts;
    for (let i = 0; i < from.length; i++) {
      if (from[i] < source.length) counts[to[i]] += source[from[i]];
    }
  }

  finish(groupCount: number): Column {
    return numberColumn(this.type, grow(this.counts, groupCount).subarray(0, groupCount));
  }
}

import { byteSize, type Column, numberColumn, type Validity } from "../../../columns/column.js";
import { concat } from "../../../columns/combine.js";
import { grow } from "../../../columns/grow.js";
import { eachRow } from "../../../columns/loops.js";
import { take } from "../../../columns/take.js";
import { simplifyValidity } from "../../../columns/validity.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { countRows } from "./counts.js";
import { doubles } from "./results.js";

/** Group `g`'s values lie from `offsets[g]` up to `offsets[g + 1]`, in the order they came. */
export interface Runs {
  readonly offsets: Int32Array;
  /** In buffers of its own, which the receiver may reorder. */
  readonly values: Column;
}

/** Values that come in any order of groups, and leave group by group. */
export class GroupedValues {
  length = 0;
  private parts: { readonly values: Column; readonly groups: Int32Array }[] = [];
  private partBytes = 0;
  private counts = new Float64Array(0);

  constructor(private readonly type: DataType) {}

  /** With room for the copy that `drain` makes. */
  get byteSize(): number {
    return this.partBytes + this.length * 8 + this.counts.byteLength;
  }

  add(values: Column, groups: Int32Array, groupCount: number): void {
    const counts = (this.counts = grow(this.counts, groupCount));
    if (groupCount === 1) counts[0] += groups.length;
    else countRows(groups.length, counts, groups);
    this.parts.push({ values, groups: groups.slice() });
    this.length += groups.length;
    this.partBytes += byteSize(values) + groups.byteLength;
  }

  /** Hands over all the values, and is empty afterwards. */
  drain(groupCount: number): Runs {
    const { type, parts, length } = this;
    const counts = grow(this.counts, groupCount);
    [this.parts, this.counts, this.length, this.partBytes] = [[], new Float64Array(0), 0, 0];
    const offsets = new Int32Array(groupCount + 1);
    for (let group = 0; group < groupCount; group++) {
      offsets[group + 1] = offsets[group] + counts[group];
    }
    const next = offsets.slice(0, groupCount);
    const plain = parts.every(({ values }) => values.layout === "number" && values.valid === null);
    if (plain && length > 0) {
      const placed = new Float64Array(length);
      for (const { values, groups } of parts) {
        if (groupCount > 1) placeDoubles(groups.length, doubles(values), groups, next, placed);
        else placed.set(doubles(values), (next[0] += groups.length) - groups.length);
      }
      return { offsets, values: numberColumn(type, placed) };
    }
    const rows = new Int32Array(length);
    let row = 0;
    for (const { groups } of parts) {
      for (let i = 0; i < groups.length; i++) rows[next[groups[i]]++] = row++;
    }
    const columns = parts.map((part) => part.values);
    return { offsets, values: take(concat(type, columns), rows) };
  }
}

const placeDoubles = eachRow(
  (row, values: Float64Array, groups: Int32Array, next: Int32Array, placed: Float64Array) => {
    placed[next[groups[row]]++] = values[row];
  },
);

/** Keeps every value, for a result that needs all of a group at once. */
export class Collected implements Accumulator {
  private readonly held: GroupedValues;

  constructor(
    type: DataType,
    private readonly result: (runs: Runs) => Column,
  ) {
    this.held = new GroupedValues(type);
  }

  get byteSize(): number {
    return this.held.byteSize;
  }

  update([values]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.held.add(values, groups, groupCount);
  }

  finish(groupCount: number): Column {
    return this.result(this.held.drain(groupCount));
  }
}

/** Valid for each group that has values. */
export function nonEmpty(offsets: Int32Array): Validity {
  const valid = new Uint8Array(offsets.length - 1);
  for (let group = 0; group < valid.length; group++) {
    if (offsets[group + 1] > offsets[group]) valid[group] = 1;
  }
  return simplifyValidity(valid);
}

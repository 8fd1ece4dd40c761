import type { DataType } from "../types/data-type.js";
import { type Batch, type Column, totalByteSize } from "./column.js";
import { concatBatches } from "./combine.js";

/** Rows kept with their group numbers, for aggregates that must see all of a group at once. */
export class GroupedRows {
  length = 0;
  byteSize = 0;
  private batches: Batch[] = [];
  private groups: Int32Array[] = [];

  constructor(private readonly types: readonly DataType[]) {}

  add(columns: readonly Column[], groups: Int32Array): void {
    this.batches.push({ length: groups.length, columns });
    this.groups.push(groups.slice());
    this.length += groups.length;
    this.byteSize += totalByteSize(columns) + groups.byteLength;
  }

  /** Hands over all the rows, in the order they came, and is empty afterwards. */
  drain(): { columns: readonly Column[]; groups: Int32Array } {
    const { columns } = concatBatches(this.types, this.batches);
    const groups = new Int32Array(this.length);
    this.groups.reduce((at, part) => (groups.set(part, at), at + part.length), 0);
    [this.batches, this.groups, this.length, this.byteSize] = [[], [], 0, 0];
    return { columns, groups };
  }
}

/** Group `g`'s rows are `rows[offsets[g]]` up to `rows[offsets[g + 1]]`, in their first order. */
export interface Buckets {
  readonly offsets: Int32Array;
  readonly rows: Int32Array;
}

/** A counting sort of rows by their group. */
export function bucketRows(groups: Int32Array, groupCount: number): Buckets {
  const buckets = { offsets: new Int32Array(groupCount + 1), rows: new Int32Array(groups.length) };
  fillBuckets(groups, buckets.offsets, buckets.rows);
  return buckets;
}

function fillBuckets(groups: Int32Array, offsets: Int32Array, rows: Int32Array): void {
  const groupCount = offsets.length - 1;
  for (let row = 0; row < groups.length; row++) offsets[groups[row] + 1]++;
  for (let group = 0; group < groupCount; group++) offsets[group + 1] += offsets[group];
  const next = offsets.slice(0, groupCount);
  for (let row = 0; row < groups.length; row++) rows[next[groups[row]]++] = row;
}

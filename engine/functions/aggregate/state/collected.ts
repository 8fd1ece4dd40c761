import type { Column, Validity } from "../../../columns/column.js";
import { type Buckets, bucketRows, GroupedRows } from "../../../columns/grouped-rows.js";
import { simplifyValidity } from "../../../columns/validity.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";

/** Keeps every value, for a result that needs all of a group at once. */
export class Collected implements Accumulator {
  private readonly held: GroupedRows;

  constructor(
    type: DataType,
    private readonly result: (values: Column, buckets: Buckets) => Column,
  ) {
    this.held = new GroupedRows([type]);
  }

  get byteSize(): number {
    return this.held.byteSize;
  }

  update(args: readonly Column[], groups: Int32Array): void {
    this.held.add(args, groups);
  }

  finish(groupCount: number): Column {
    const { columns, groups } = this.held.drain();
    return this.result(columns[0], bucketRows(groups, groupCount));
  }
}

/** Valid for each group that has rows. */
export function nonEmpty({ offsets }: Buckets): Validity {
  const valid = new Uint8Array(offsets.length - 1);
  for (let group = 0; group < valid.length; group++) {
    if (offsets[group + 1] > offsets[group]) valid[group] = 1;
  }
  return simplifyValidity(valid);
}

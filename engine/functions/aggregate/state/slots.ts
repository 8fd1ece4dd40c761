import type { Column } from "../../../columns/column.js";
import { fromValues } from "../../../columns/values.js";
import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";

/** One value of any type for each group, null until it is set. */
export class Slots {
  readonly values: Value[] = [];
  byteSize = 0;

  reserve(groupCount: number): void {
    for (; this.values.length < groupCount; this.byteSize += 8) this.values.push(null);
  }

  set(group: number, value: Value): void {
    this.byteSize += valueSize(value) - valueSize(this.values[group]);
    // A view would keep its whole batch alive.
    this.values[group] = value instanceof Uint8Array ? new Uint8Array(value) : value;
  }

  load(values: readonly Value[]): void {
    this.reserve(values.length);
    values.forEach((value, group) => this.set(group, value));
  }

  toColumn(type: DataType, groupCount: number): Column {
    this.reserve(groupCount);
    return fromValues(type, this.values);
  }
}

/** Roughly what a value takes on the heap, beyond the reference to it. */
export function valueSize(value: Value): number {
  if (value === null || typeof value === "boolean") return 0;
  if (typeof value === "string") return 24 + value.length;
  if (typeof value !== "object") return typeof value === "number" ? 16 : 32;
  if (value instanceof Uint8Array) return 192 + value.length;
  return value.reduce((total: number, item) => total + 8 + valueSize(item), 32);
}

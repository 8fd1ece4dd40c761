import type { Column } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { fromValues, reader } from "../../../columns/values.js";
import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import type { Accumulator } from "../../definition.js";
import { Slots, valueSize } from "./slots.js";

/** Each group's first or last value. A value is read at most once a group and batch. */
export class EndValues implements Accumulator {
  readonly isExact = true;
  private readonly picked = new Slots();
  /** The update that gave each group its value; 0 if none has. */
  private stamps: Int32Array = new Int32Array(0);
  private updates = 1;

  constructor(
    private readonly type: DataType,
    private readonly end: "first" | "last",
  ) {}

  get byteSize(): number {
    return this.picked.byteSize + this.stamps.byteLength;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const stamps = this.reserve(groupCount);
    const read = reader(column);
    const first = this.end === "first";
    // For the first value the stamp never changes, so a group that has one keeps it.
    const stamp = first ? 1 : ++this.updates;
    for (let i = 0; i < groups.length; i++) {
      const row = first ? i : groups.length - 1 - i;
      if (stamps[groups[row]] === stamp) continue;
      stamps[groups[row]] = stamp;
      this.picked.set(groups[row], read(row));
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const stamps = this.reserve(groupCount);
    for (let i = 0; i < from.length; i++) {
      if (!other.stamps[from[i]] || (this.end === "first" && stamps[to[i]])) continue;
      stamps[to[i]] = 1;
      this.picked.set(to[i], other.picked.values[from[i]]);
    }
  }

  save(): unknown {
    return [this.picked.values, this.stamps, this.updates];
  }

  load(saved: unknown): void {
    const [values, ...rest] = saved as [Value[], Int32Array, number];
    this.picked.load(values);
    [this.stamps, this.updates] = rest;
  }

  finish(groupCount: number): Column {
    return this.picked.toColumn(this.type, groupCount);
  }

  private reserve(groupCount: number): Int32Array {
    this.picked.reserve(groupCount);
    return (this.stamps = grow(this.stamps, groupCount));
  }
}

/** V8 gives an array room for 17 items at its first push. */
const ARRAY_BYTES = 192;

/** Each group's `n`th value, for which it keeps the first `n`; or the last, if `n` is negative. */
export class NthValues implements Accumulator {
  private readonly kept: Value[][] = [];
  byteSize = 0;

  constructor(
    private readonly type: DataType,
    private readonly n: number,
  ) {}

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const read = reader(column);
    for (let row = 0; row < groups.length; row++) {
      const values = this.kept[groups[row]];
      if (this.wantsMore(values)) this.append(values, read(row));
    }
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const { n } = this;
    const picks = this.kept.map((values) => values.at(n < 0 ? n : n - 1) ?? null);
    return fromValues(this.type, picks);
  }

  private wantsMore(values: readonly Value[]): boolean {
    return this.n < 0 || values.length < this.n;
  }

  private append(values: Value[], value: Value): void {
    values.push(value);
    this.byteSize += 8 + valueSize(value);
    // Old values go many at a time, so that each is moved only once.
    if (this.n >= 0 || values.length < 16 - 2 * this.n) return;
    for (const old of values.splice(0, values.length + this.n)) this.byteSize -= 8 + valueSize(old);
  }

  private reserve(groupCount: number): void {
    for (; this.kept.length < groupCount; this.byteSize += ARRAY_BYTES) this.kept.push([]);
  }
}

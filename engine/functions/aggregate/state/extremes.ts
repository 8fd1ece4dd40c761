import type { BigColumn, Column } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { fromValues, reader } from "../../../columns/values.js";
import { type Comparator, comparator } from "../../../types/compare.js";
import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import type { Accumulator } from "../../definition.js";
import { doubles, numberResults } from "./results.js";
import { Slots } from "./slots.js";
import { splitBig } from "./split-big.js";

/** 1 to keep the greatest value, -1 the least. */
export type Direction = 1 | -1;

/** The extreme of floats, or of whole numbers that `splitBig` splits exactly. NaN is greatest. */
export class NumberExtremes implements Accumulator {
  /** Each value times the direction, so that one loop serves both. */
  private best = new Float64Array(0);
  /** What `best` leaves over of a whole number. */
  private rest = new Float64Array(0);
  private seen = new Uint8Array(0);

  constructor(
    private readonly type: DataType,
    private readonly direction: Direction,
  ) {}

  get byteSize(): number {
    return this.best.byteLength + this.rest.byteLength + this.seen.byteLength;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    if (column.layout === "big") return this.updateBig(column, groups);
    const { best, direction } = this;
    const values = doubles(column);
    // A whole number has one zero; NaN equals nothing.
    const zero = this.type.kind === "float" ? 0 : NaN;
    for (let row = 0; row < values.length; row++) {
      const value = values[row] * direction;
      const held = best[groups[row]];
      // Only two ties matter: that of the two zeros, and that with the -Infinity a group starts at.
      if (!(value <= held) || value === zero || value === -Infinity)
        this.offer(groups[row], value, 0);
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const { best, rest, seen } = other;
    for (let i = 0; i < from.length; i++) {
      if (from[i] < seen.length && seen[from[i]]) this.offer(to[i], best[from[i]], rest[from[i]]);
    }
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const { type, best, rest, seen, direction } = this;
    const isWide = (group: number): boolean => !!seen[group] && !Number.isSafeInteger(best[group]);
    const near = (group: number): number | null => (seen[group] ? best[group] * direction : null);
    if (type.kind === "float" || !seen.some((_, group) => isWide(group))) {
      return numberResults(type, groupCount, near);
    }
    const values = Array.from({ length: groupCount }, (_, group) =>
      isWide(group) ? (BigInt(best[group]) + BigInt(rest[group])) * BigInt(direction) : near(group),
    );
    return fromValues(type, values);
  }

  private updateBig(column: BigColumn, groups: Int32Array): void {
    const { near, rest } = splitBig(column);
    for (let row = 0; row < groups.length; row++) {
      this.offer(groups[row], near[row] * this.direction, rest[row] * this.direction);
    }
  }

  private offer(group: number, value: number, rest: number): void {
    const held = this.best[group];
    const winsTie = value === held && (rest > this.rest[group] || 1 / value > 1 / held);
    const winsByNaN = this.direction === 1 ? value !== value : held !== held;
    if (!(value > held || winsTie || winsByNaN || this.seen[group] === 0)) return;
    this.best[group] = value;
    this.rest[group] = rest;
    this.seen[group] = 1;
  }

  private reserve(groupCount: number): void {
    const { length } = this.best;
    if (groupCount <= length) return;
    this.best = grow(this.best, groupCount).fill(-Infinity, length);
    this.rest = grow(this.rest, groupCount);
    this.seen = grow(this.seen, groupCount);
  }
}

/** The extreme of any other type. */
export class ValueExtremes implements Accumulator {
  private readonly best = new Slots();
  private readonly compare: Comparator;

  constructor(
    private readonly type: DataType,
    private readonly direction: Direction,
  ) {
    this.compare = comparator(type, false);
  }

  get byteSize(): number {
    return this.best.byteSize;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.best.reserve(groupCount);
    const read = reader(column);
    for (let row = 0; row < groups.length; row++) this.offer(groups[row], read(row));
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.best.reserve(groupCount);
    for (let i = 0; i < from.length; i++) {
      const value = other.best.values[from[i]] ?? null;
      if (value !== null) this.offer(to[i], value);
    }
  }

  finish(groupCount: number): Column {
    return this.best.toColumn(this.type, groupCount);
  }

  private offer(group: number, value: Value): void {
    const held = this.best.values[group];
    if (held === null || this.compare(value, held) * this.direction > 0) {
      this.best.set(group, value);
    }
  }
}

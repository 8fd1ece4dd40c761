import type { BigColumn, Column } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { foldRows } from "../../../columns/loops.js";
import { spareArrays } from "../../../columns/spare.js";
import { splitBig } from "../../../columns/split-big.js";
import { fromValues } from "../../../columns/values.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { takeOr } from "./packed.js";
import { doubles, numberResults } from "./results.js";

const spareRows = spareArrays<Int32Array>(Int32Array);

/** 1 to keep the greatest value, -1 the least. */
export type Direction = 1 | -1;

/** The extreme of floats, or of whole numbers that `splitBig` splits exactly. NaN is greatest. */
export class NumberExtremes implements Accumulator {
  readonly keepsNoInput = true;
  readonly isExact = true;
  readonly resultIsState = true;
  /** Each value times the direction, so that one loop serves both. */
  private best: Float64Array = new Float64Array(0);
  /** What `best` leaves over of a whole number, if that is past the safe integers; empty until one may be. */
  private rest: Float64Array = new Float64Array(0);
  /** Needed only where `best` is still -Infinity. */
  private seen: Uint8Array = new Uint8Array(0);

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
    const values = doubles(column);
    for (const row of this.raiseAll(values, groups, this.direction)) {
      this.offer(groups[row], values[row] * this.direction, 0);
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const { best, rest } = other;
    if (rest.length > 0) this.rest = grow(this.rest, this.best.length);
    const isPlain = other !== this && rest.length === 0;
    const left = isPlain ? this.raiseAll(takeOr(best, from, -Infinity), to, 1) : from.keys();
    for (const i of left)
      if (other.has(from[i])) this.offer(to[i], best[from[i]], rest[from[i]] ?? 0);
  }

  save(): unknown {
    return [this.best, this.rest, this.seen];
  }

  load(saved: unknown): void {
    [this.best, this.rest, this.seen] = saved as [Float64Array, Float64Array, Uint8Array];
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const { type, best, rest, direction } = this;
    const near = (group: number): number | null =>
      this.has(group) ? best[group] * direction : null;
    if (rest.length === 0) return numberResults(type, groupCount, near);
    const isWide = (group: number): boolean =>
      this.has(group) && !Number.isSafeInteger(best[group]);
    const values = Array.from({ length: groupCount }, (_, group) =>
      isWide(group) ? (BigInt(best[group]) + BigInt(rest[group])) * BigInt(direction) : near(group),
    );
    return fromValues(type, values);
  }

  private has(group: number): boolean {
    return group < this.best.length && (this.best[group] !== -Infinity || this.seen[group] === 1);
  }

  /** Returns the rows that are left for `offer`. */
  private raiseAll(values: Float64Array, groups: Int32Array, direction: number): Int32Array {
    const zero = this.type.kind === "float" ? 0 : NaN;
    const left = spareRows(values.length);
    return left.subarray(
      0,
      raise(values.length, 0, this.best, values, groups, direction, zero, left),
    );
  }

  private updateBig(column: BigColumn, groups: Int32Array): void {
    this.rest = grow(this.rest, this.best.length);
    const { near, rest } = splitBig(column);
    for (let row = 0; row < groups.length; row++) {
      this.offer(groups[row], near[row] * this.direction, rest[row] * this.direction);
    }
  }

  private offer(group: number, value: number, rest: number): void {
    const held = this.best[group];
    const winsTie = value === held && (rest > (this.rest[group] ?? 0) || 1 / value > 1 / held);
    const winsByNaN = this.direction === 1 ? value !== value : held !== held;
    if (!(value > held || winsTie || winsByNaN || !this.has(group))) return;
    this.best[group] = value;
    if (this.rest.length > 0) this.rest[group] = rest;
    this.seen[group] = 1;
  }

  private reserve(groupCount: number): void {
    const { length } = this.best;
    if (groupCount <= length) return;
    this.best = grow(this.best, groupCount).fill(-Infinity, length);
    if (this.rest.length > 0) this.rest = grow(this.rest, this.best.length);
    this.seen = grow(this.seen, groupCount);
  }
}

/**
 * Takes each value that plainly beats its group's best, and lists the rows that are in doubt: those
 * with a NaN or -Infinity, and ties of two zeros. For whole numbers, `zero` is NaN.
 */
const raise = foldRows(
  (
    row,
    count,
    best: Float64Array,
    values: Float64Array,
    groups: Int32Array,
    direction: number,
    zero: number,
    left: Int32Array,
  ) => {
    const value = values[row] * direction;
    const held = best[groups[row]];
    if (value > held) best[groups[row]] = value;
    else if (!(value <= held) || value === -Infinity || (value === zero && held === zero))
      left[count++] = row;
    return count;
  },
);

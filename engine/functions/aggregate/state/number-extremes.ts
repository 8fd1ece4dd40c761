import type { BigColumn, Column } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { fromValues } from "../../../columns/values.js";
import type { DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { doubles, numberResults } from "./results.js";
import { splitBig } from "../../../columns/split-big.js";

/** 1 to keep the greatest value, -1 the least. */
export type Direction = 1 | -1;

/** The extreme of floats, or of whole numbers that `splitBig` splits exactly. NaN is greatest. */
export class NumberExtremes implements Accumulator {
  /** Each value times the direction, so that one loop serves both. */
  private best: Float64Array = new Float64Array(0);
  /** What `best` leaves over of a whole number. */
  private rest: Float64Array = new Float64Array(0);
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
    const { best, direction } = this;
    const values = doubles(column);
    const zero = this.type.kind === "float" ? 0 : NaN;
    let row = 0;
    for (
      ;
      (row = nextContender(best, values, groups, direction, zero, row)) < values.length;
      row++
    ) {
      this.offer(groups[row], values[row] * direction, 0);
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const { best, rest, seen } = other;
    for (let i = 0; i < from.length; i++) {
      if (from[i] < seen.length && seen[from[i]]) this.offer(to[i], best[from[i]], rest[from[i]]);
    }
  }

  save(): unknown {
    return [this.best, this.rest, this.seen];
  }

  load(saved: unknown): void {
    [this.best, this.rest, this.seen] = saved as [Float64Array, Float64Array, Uint8Array];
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

/**
 * The first row from `row` on that may beat its group's best. Only two ties matter: that with the
 * -Infinity that a group starts at, and that of the two zeros; for whole numbers, `zero` is NaN.
 */
function nextContender(
  best: Float64Array,
  values: Float64Array,
  groups: Int32Array,
  direction: number,
  zero: number,
  row: number,
): number {
  for (; row < values.length; row++) {
    const value = values[row] * direction;
    const held = best[groups[row]];
    if (!(value <= held) || held === -Infinity || (held === zero && value === zero)) break;
  }
  return row;
}

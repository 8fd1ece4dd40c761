import type { Column } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { compareBytes } from "../../../columns/pool.js";
import { sequence } from "../../../columns/validity.js";
import { reader } from "../../../columns/values.js";
import { compareWide, isWide } from "../../../columns/wide.js";
import { type Comparator, comparator } from "../../../types/compare.js";
import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import type { Accumulator } from "../../definition.js";
import type { Direction } from "./number-extremes.js";
import { Slots } from "./slots.js";

/** The extreme of a type that `NumberExtremes` does not take. */
export class ValueExtremes implements Accumulator {
  readonly isExact = true;
  readonly resultIsState = true;
  private readonly best = new Slots();
  private readonly compare: Comparator;
  private leaders = new Int32Array(0);

  constructor(
    private readonly type: DataType,
    private readonly direction: Direction,
  ) {
    this.compare = comparator(type, false);
  }

  get byteSize(): number {
    return this.best.byteSize + this.leaders.byteLength;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.best.reserve(groupCount);
    const read = reader(column);
    this.leaders = grow(this.leaders, groupCount);
    const order = orderOf(column);
    const rows = order
      ? batchWinners(order, groups, this.direction, this.leaders)
      : sequence(groups.length);
    for (let i = 0; i < rows.length; i++) this.offer(groups[rows[i]], read(rows[i]));
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.best.reserve(groupCount);
    for (let i = 0; i < from.length; i++) {
      const value = other.best.values[from[i]] ?? null;
      if (value !== null) this.offer(to[i], value);
    }
  }

  save(): unknown {
    return this.best.values;
  }

  load(saved: unknown): void {
    this.best.load(saved as Value[]);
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

type RowOrder = (a: number, b: number) => number;

/** For a column whose rows can be compared in place. */
function orderOf(column: Column): RowOrder | undefined {
  if (column.layout === "number") return (a, b) => column.values[a] - column.values[b];
  if (column.layout === "big" && isWide(column.values)) {
    const { words, stride } = column.values;
    return (a, b) => compareWide(words, a * stride, words, b * stride, stride);
  }
  if (column.layout !== "pooled") return undefined;
  const {
    codes,
    pool: { bytes, offsets },
  } = column;
  return (a, b) => {
    const x = codes[a];
    const y = codes[b];
    return x === y
      ? 0
      : compareBytes(bytes, offsets[x], offsets[x + 1], bytes, offsets[y], offsets[y + 1]);
  };
}

/**
 * The row with the extreme value of each group in a batch, so that no other need be decoded.
 * `leaders` is room for a row, plus one, for each group; it is all zeros before and after.
 */
function batchWinners(
  order: RowOrder,
  groups: Int32Array,
  direction: Direction,
  leaders: Int32Array,
): Int32Array {
  const met = new Int32Array(groups.length);
  let count = 0;
  for (let row = 0; row < groups.length; row++) {
    const leader = leaders[groups[row]];
    if (leader === 0) met[count++] = groups[row];
    else if (order(row, leader - 1) * direction <= 0) continue;
    leaders[groups[row]] = row + 1;
  }
  const rows = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    rows[i] = leaders[met[i]] - 1;
    leaders[met[i]] = 0;
  }
  return rows;
}

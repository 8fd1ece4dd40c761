import type { Column } from "../../columns/column.js";
import { GroupedRows } from "../../columns/grouped-rows.js";
import { grow } from "../../columns/grow.js";
import { foldRows } from "../../columns/loops.js";
import { spareArrays } from "../../columns/spare.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { take, takeInts } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { fromValues, reader, toValues } from "../../columns/values.js";
import { Slots } from "../../functions/aggregate/state/slots.js";
import type { Accumulator } from "../../functions/definition.js";
import { type Comparator, comparator } from "../../types/compare.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { sortScores } from "../sort/scores.js";

const spareRows = spareArrays<Int32Array>(Int32Array);

// Both take the arguments followed by the sort keys, and pass on only the arguments.

/** Row numbers and radix keys, each twice over. */
const SORT_BYTES_A_ROW = 24;

/** Holds every row, and passes them on sorted at the end. */
export class OrderedAccumulator implements Accumulator {
  protected readonly held: GroupedRows;

  constructor(
    private readonly inner: Accumulator,
    protected readonly types: readonly DataType[],
    protected readonly orders: readonly SortOrder[],
  ) {
    this.held = new GroupedRows(types);
  }

  get byteSize(): number {
    return this.held.byteSize + this.held.length * SORT_BYTES_A_ROW;
  }

  update(columns: readonly Column[], groups: Int32Array, _groupCount: number): void {
    this.held.add(columns, groups);
  }

  finish(groupCount: number): Column {
    const { columns, groups } = this.held.drain();
    const rows = sortedRows(columns.slice(-this.orders.length), this.orders, groups.length);
    const args = columns.slice(0, -this.orders.length).map((column) => take(column, rows));
    if (rows.length > 0) this.inner.update(args, takeInts(groups, rows), groupCount);
    return this.inner.finish(groupCount);
  }
}

/** Holds only the row that sorts first, or last, in each group so far. */
export class ExtremeAccumulator extends OrderedAccumulator {
  readonly isExact = true;
  private readonly comparators: Comparator[];
  /** For each sort key, its value in each group's best row. */
  private readonly best: Slots[];
  /** The score of its first key, negated for the last row. It rules out most rows at a glance. */
  private scores = new Float64Array(0);
  /** Which update last gave each group a better row, and which of its rows that was. */
  private stamps = new Int32Array(0);
  private winners = new Int32Array(0);
  private updates = 0;
  private groupCount = 0;

  constructor(
    inner: Accumulator,
    types: readonly DataType[],
    orders: readonly SortOrder[],
    private readonly end: "first" | "last",
  ) {
    super(inner, types, orders);
    this.best = orders.map(() => new Slots());
    this.comparators = types.slice(-orders.length).map((type, k) => {
      const { descending, nullsFirst } = orders[k];
      const compare = comparator(type, nullsFirst !== descending);
      return descending ? (a, b) => compare(b, a) : compare;
    });
  }

  override get byteSize(): number {
    const { stamps, winners, scores } = this;
    const held = super.byteSize + stamps.byteLength + winners.byteLength + scores.byteLength;
    return this.best.reduce((total, key) => total + key.byteSize, held);
  }

  override update(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.holdWinners(columns, groups, (this.groupCount = groupCount));
    // Input that improves all the time would otherwise leave a row a group for every batch.
    if (this.held.length > groupCount * 2 + 1024) this.compact();
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const { columns, groups } = other.winningRows();
    const rowOf = new Map(Array.from(groups, (group, row) => [group, row]));
    const pairs = sequence(from.length).filter((i) => rowOf.has(from[i]));
    const rows = pairs.map((i) => rowOf.get(from[i]) ?? 0);
    const taken = columns.map((column) => take(column, rows));
    this.update(taken, takeInts(to, pairs), groupCount);
  }

  save(): unknown {
    const { columns, groups } = this.winningRows();
    return [columns.map(toValues), groups, this.groupCount];
  }

  load(saved: unknown): void {
    const [values, groups, groupCount] = saved as [Value[][], Int32Array, number];
    const columns = this.types.map((type, k) => fromValues(type, values[k]));
    this.update(columns, groups, groupCount);
  }

  /** One row for each group that has any. */
  private winningRows(): { columns: readonly Column[]; groups: Int32Array } {
    this.compact();
    const rows = this.held.drain();
    this.held.add(rows.columns, rows.groups);
    return rows;
  }

  private compact(): void {
    const { columns, groups } = this.held.drain();
    this.stamps.fill(0);
    this.holdWinners(columns, groups, this.groupCount);
  }

  private holdWinners(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    const stamps = (this.stamps = grow(this.stamps, groupCount));
    const winners = (this.winners = grow(this.winners, groupCount));
    const { best, comparators } = this;
    const known = this.scores.length;
    this.scores = grow(this.scores, groupCount).fill(Infinity, known);
    for (const key of best) key.reserve(groupCount);
    const scores = sortScores(columns[columns.length - best.length], this.orders[0]);
    const keys = columns.slice(-best.length).map(reader);
    const wantsLast = this.end === "last";
    const stamp = ++this.updates;
    const improved: number[] = [];

    for (const row of rowsAtLowest(scores, wantsLast ? -1 : 1, groups, this.scores)) {
      const group = groups[row];
      if (stamps[group] !== 0) {
        let order = 0;
        for (let k = 0; k < keys.length && order === 0; k++) {
          order = comparators[k](keys[k](row), best[k].values[group]);
        }
        // Of rows that tie, the earlier sorts first.
        if (order < 0 === wantsLast) continue;
      }
      for (let k = 0; k < keys.length; k++) best[k].set(group, keys[k](row));
      if (stamps[group] !== stamp) improved.push(group);
      stamps[group] = stamp;
      winners[group] = row;
    }

    const changed = Int32Array.from(improved);
    const rows = takeInts(winners, changed);
    if (rows.length > 0)
      this.held.add(
        columns.map((column) => take(column, rows)),
        changed,
      );
  }
}

/** The rows whose signed score is as low as their group's lowest so far, which this keeps up. */
function rowsAtLowest(
  scores: Float64Array,
  sign: number,
  groups: Int32Array,
  lowest: Float64Array,
): Int32Array {
  const rows = spareRows(groups.length);
  return rows.slice(0, listLowest(groups.length, 0, scores, sign, groups, lowest, rows));
}

const listLowest = foldRows(
  (
    row,
    count,
    scores: Float64Array,
    sign: number,
    groups: Int32Array,
    lowest: Float64Array,
    rows: Int32Array,
  ) => {
    const score = scores[row] * sign;
    if (score > lowest[groups[row]]) return count;
    lowest[groups[row]] = score;
    rows[count] = row;
    return count + 1;
  },
);

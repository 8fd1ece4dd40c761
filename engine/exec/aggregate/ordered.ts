import type { Column } from "../../columns/column.js";
import { GroupedRows } from "../../columns/grouped-rows.js";
import { grow } from "../../columns/grow.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { take, takeInts } from "../../columns/take.js";
import { reader } from "../../columns/values.js";
import type { Accumulator } from "../../functions/definition.js";
import { type Comparator, comparator } from "../../types/compare.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";

// Both take the arguments followed by the sort keys, and pass on only the arguments.

/** Holds every row, and passes them on sorted at the end. */
export class OrderedAccumulator implements Accumulator {
  protected readonly held: GroupedRows;

  constructor(
    private readonly inner: Accumulator,
    types: readonly DataType[],
    protected readonly orders: readonly SortOrder[],
  ) {
    this.held = new GroupedRows(types);
  }

  get byteSize(): number {
    return this.held.byteSize;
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
  private readonly comparators: Comparator[];
  /** For each sort key, its value in each group's best row. */
  private readonly best: Value[][];
  /** Which update last gave each group a better row, and which of its rows that was. */
  private stamps = new Int32Array(0);
  private winners = new Int32Array(0);
  private updates = 0;

  constructor(
    inner: Accumulator,
    types: readonly DataType[],
    orders: readonly SortOrder[],
    private readonly end: "first" | "last",
  ) {
    super(inner, types, orders);
    this.best = orders.map(() => []);
    this.comparators = types.slice(-orders.length).map((type, k) => {
      const { descending, nullsFirst } = orders[k];
      const compare = comparator(type, nullsFirst !== descending);
      return descending ? (a, b) => compare(b, a) : compare;
    });
  }

  override update(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.holdWinners(columns, groups, groupCount);
    // Input that improves all the time would otherwise leave a row a group for every batch.
    if (this.held.length > groupCount * 2 + 1024) {
      const all = this.held.drain();
      this.stamps.fill(0);
      this.holdWinners(all.columns, all.groups, groupCount);
    }
  }

  private holdWinners(columns: readonly Column[], groups: Int32Array, groupCount: number): void {
    const stamps = (this.stamps = grow(this.stamps, groupCount));
    const winners = (this.winners = grow(this.winners, groupCount));
    const { best, comparators } = this;
    for (const values of best) while (values.length < groupCount) values.push(0);
    const keys = columns.slice(-best.length).map(reader);
    const wantsLast = this.end === "last";
    const stamp = ++this.updates;
    const improved: number[] = [];

    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      if (stamps[group] !== 0) {
        let order = 0;
        for (let k = 0; k < keys.length && order === 0; k++) {
          order = comparators[k](keys[k](row), best[k][group]);
        }
        // Of rows that tie, the earlier sorts first.
        if (order < 0 === wantsLast) continue;
      }
      for (let k = 0; k < keys.length; k++) best[k][group] = keys[k](row);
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

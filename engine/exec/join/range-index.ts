import type { Allocate } from "../../columns/allocation.js";
import { type Batch, type Column, numberColumn } from "../../columns/column.js";
import type { Rows } from "../../columns/rows.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { type Bounds, SortedKeys } from "../../columns/sorting/search.js";
import { radixSort } from "../../columns/sorting/radix.js";
import { spareArrays } from "../../columns/spare.js";
import { take, takeInts } from "../../columns/take.js";
import { rowsWhere, sequence } from "../../columns/validity.js";
import { compile, type Layout } from "../../expr/compile.js";
import type { EvaluationContext } from "../../functions/definition.js";
import type { RangeBound, RangeConditions } from "../../planner/physical-plan.js";
import { INT32 } from "../../types/data-type.js";
import type { Candidates, Chains, Pairs } from "./matcher.js";

/**
 * For joins on inequalities. The build rows are sorted by one expression, within their equal keys, so
 * the bounds on it leave each probe row a run. A tree over the ranks of a second expression then skips
 * the rows of that run that fail a bound on it. The cost is that of the matches, times a logarithm.
 */
export interface RangeIndex {
  /** The build rows, sorted. */
  readonly order: Int32Array;
  /** In that order: the first row with their equal keys, and the first expression. */
  readonly sorted: readonly Column[];
  readonly second: {
    readonly sorted: Column;
    /** A heap whose leaves are the ranks in `order`, and whose other nodes have the greatest below them. */
    readonly tree: Int32Array;
  } | null;
}

const ASCENDING: SortOrder = { descending: false, nullsFirst: false };

/** The order in which the rows that pass a bound come last. */
function orderFor({ side, passesNull }: RangeBound): SortOrder {
  return { descending: side === "upper", nullsFirst: !passesNull };
}

/** `chains` is undefined for a join without equal keys. */
export function buildRangeIndex(
  build: Batch,
  layout: Layout,
  chains: Chains | undefined,
  { first, second }: RangeConditions,
  context: EvaluationContext & { readonly allocate: Allocate },
): RangeIndex {
  const { allocate } = context;
  const values = compile(first[0].build, layout, context).evaluate(build);
  const present = values.valid ? rowsWhere(values.valid) : sequence(build.length);
  const keys = [chainHeads(chains, build.length), values].map((key) => ({
    ...take(key, present),
    valid: null,
  }));
  const sorting = sortedRows(keys, [ASCENDING, ASCENDING], present.length);
  const order = takeInts(present, sorting, allocate);
  const sorted = keys.map((key) => take(key, sorting, allocate));
  if (!second) return { order, sorted, second: null };

  const others = take(compile(second.build, layout, context).evaluate(build), order);
  const byRank = sortedRows([others], [orderFor(second)], order.length);
  const leaves = 2 ** Math.ceil(Math.log2(order.length + 1));
  const tree = allocate(Int32Array, leaves * 2);
  // Ranks count from 1, so that an empty leaf is below them all.
  for (let rank = 0; rank < byRank.length; rank++) tree[leaves + byRank[rank]] = rank + 1;
  for (let node = leaves - 1; node > 0; node--)
    tree[node] = Math.max(tree[node * 2], tree[node * 2 + 1]);
  return { order, sorted, second: { sorted: take(others, byRank, allocate), tree } };
}

function chainHeads(chains: Chains | undefined, length: number): Column {
  const heads = new Float64Array(length);
  if (chains === undefined) return numberColumn(INT32, heads);
  for (let row = 0; row < length; row++) heads[row] = row;
  for (let row = 0; chains && row < length; row++)
    if (chains[row] !== 0) heads[chains[row] - 1] = heads[row];
  return numberColumn(INT32, heads);
}

/** Gives a batch's candidates, from each row's first build row with equal keys, or -1. */
export function rangeLookUp(
  index: RangeIndex,
  { first, second }: RangeConditions,
  layout: Layout,
  context: EvaluationContext,
): (probe: Rows, heads: Int32Array, inOrder: boolean) => Candidates {
  const [byHead, byFirst] = index.sorted.map((key) => new SortedKeys([key], [ASCENDING]));
  const limits = first.map((bound) => compile(bound.probe, layout, context));
  const bySecond =
    second && index.second && new SortedKeys([index.second.sorted], [orderFor(second)]);
  const secondLimit = second && compile(second.probe, layout, context);
  return (probe, heads, inOrder) => {
    const runs = byHead.search([numberColumn(INT32, new Float64Array(heads))]);
    first.forEach((bound, k) => {
      const limit = limits[k].evaluate(probe);
      narrow(runs, byFirst.search([limit], runs), limit.valid, bound);
    });
    let ranks: Int32Array | undefined;
    if (bySecond && secondLimit) {
      const limit = secondLimit.evaluate(probe);
      const { low, high } = bySecond.search([limit]);
      ranks = second.isStrict ? high : low;
      limit.valid?.forEach((isValid, row) => {
        if (!isValid)
          (ranks as Int32Array)[row] = second.passesNull ? low[row] : index.order.length;
      });
    }
    return new RangeCandidates(index, runs, ranks, inOrder);
  };
}

function narrow(
  runs: Bounds,
  found: Bounds,
  valid: Uint8Array | null,
  { side, isStrict, isOptional }: RangeBound,
): void {
  const edges = (side === "lower") === isStrict ? found.high : found.low;
  const ends = side === "lower" ? runs.low : runs.high;
  if (valid && isOptional) {
    for (let row = 0; row < valid.length; row++) if (valid[row]) ends[row] = edges[row];
    return;
  }
  ends.set(edges);
  for (let row = 0; valid && row < valid.length; row++)
    if (!valid[row]) runs.high[row] = runs.low[row];
}

class RangeCandidates implements Candidates {
  finished = 0;
  /** The current row's build rows that are sorted but not listed yet. */
  private waiting: Int32Array | undefined;

  /** A row's candidates are those of its run whose rank is above its own in `ranks`. */
  constructor(
    private readonly index: RangeIndex,
    private readonly runs: Bounds,
    private readonly ranks: Int32Array | undefined,
    private readonly inOrder: boolean,
  ) {}

  list({ probe, build }: Pairs, perRow: number): number {
    const { low, high } = this.runs;
    let count = 0;
    for (let row = this.finished; row < low.length; this.finished = ++row) {
      const start = count;
      if (!this.waiting) {
        count = this.collect(row, build, count, Math.min(build.length, count + perRow));
        const overflows = count === build.length && low[row] < high[row];
        if (this.inOrder && overflows) this.waiting = this.allSorted(row, build.subarray(start));
        else if (this.inOrder) sortRows(build, start, count);
      }
      if (this.waiting) {
        const some = this.waiting.subarray(0, build.length - start);
        build.set(some, start);
        count = start + some.length;
        this.waiting =
          some.length < this.waiting.length ? this.waiting.subarray(some.length) : undefined;
      }
      for (let at = start; at < count; at++) probe[at] = row;
      if (this.waiting || (count === build.length && low[row] < high[row])) break;
    }
    return count;
  }

  rewind(): void {
    this.finished = 0;
  }

  drop(rows: Int32Array): void {
    for (let i = 0; i < rows.length; i++) this.runs.low[rows[i]] = this.runs.high[rows[i]];
  }

  /** Moves a row's next candidates to `rows`, from `count` up to `end`, and returns the new count. */
  private collect(row: number, rows: Int32Array, count: number, end: number): number {
    const { order, second } = this.index;
    const { low, high } = this.runs;
    let at = low[row];
    for (const stop = high[row]; at < stop && count < end;) {
      if (
        second &&
        (at = nextAbove(second.tree, at, (this.ranks as Int32Array)[row], stop)) === stop
      )
        break;
      rows[count++] = order[at++];
    }
    low[row] = at;
    return count;
  }

  private allSorted(row: number, begun: Int32Array): Int32Array {
    let rows = begun.slice();
    let count = rows.length;
    while (this.runs.low[row] < this.runs.high[row]) {
      const larger = new Int32Array(count * 2 + 64);
      larger.set(rows.subarray(0, count));
      count = this.collect(row, (rows = larger), count, larger.length);
    }
    sortRows(rows, 0, count);
    return rows.subarray(0, count);
  }
}

/** The first leaf from `at` on whose rank is above `rank`, or `stop` if none is before that. */
function nextAbove(tree: Int32Array, at: number, rank: number, stop: number): number {
  const leaves = tree.length >> 1;
  let node = leaves + at;
  while (tree[node] <= rank) {
    while (node & 1) node >>= 1;
    if (node === 0) return stop;
    node++;
  }
  while (node < leaves) node = tree[node * 2] > rank ? node * 2 : node * 2 + 1;
  return Math.min(node - leaves, stop);
}

function sortRows(rows: Int32Array, start: number, end: number): void {
  if (end - start > 1) radixSort(rows, spareRows(rows.length), start, end);
}

const spareRows = spareArrays(Int32Array);

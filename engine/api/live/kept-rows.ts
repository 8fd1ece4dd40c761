import { pageRows, type TableQuery } from "../../../renderers/live/protocol.js";
import type { DataFrame } from "../dataframe.js";
import type { RunOptions } from "../frame-options.js";
import { sortedStretch } from "./sorted-stretch.js";
import { Steps } from "./steps.js";

/** A frame of up to so many values is kept whole, so that its query runs only once more. */
const smallValues = 500_000;
/** Up to this row, the engine's top-k is quicker than a sort of everything. */
const shallowRows = 10_000;
const stretchValues = 100_000;

/** Where a live table's rows come from: memory where that is affordable, and else its frame. */
export class KeptRows {
  /** The number of rows before any filter, once it is known. */
  total: number | undefined;
  private source: DataFrame;
  private isSized: boolean;
  /** The rows around the latest page past the shallow ones. */
  private stretch: { key: string; rows: DataFrame } | undefined;

  constructor(
    private readonly frame: DataFrame,
    private readonly head: DataFrame,
    headRows: number,
  ) {
    this.isSized = headRows <= pageRows;
    this.source = this.isSized ? head : frame;
    if (this.isSized) this.total = headRows;
  }

  matching(query: TableQuery): DataFrame {
    return new Steps(this.frame, query).filtered(this.source);
  }

  ordered(query: TableQuery): DataFrame {
    const steps = new Steps(this.frame, query);
    return steps.sorted(steps.filtered(this.source));
  }

  async count(query: TableQuery, run: RunOptions): Promise<number> {
    const { filters } = new Steps(this.frame, query);
    await this.keepIfSmall(run);
    if (filters) return this.matching(query).count(run);
    return (this.total ??= await this.source.count(run));
  }

  /** Up to a page of the query's result, from the row `start`. */
  async page(query: TableQuery, start: number, length: number): Promise<DataFrame> {
    const end = start + length;
    if (end <= pageRows && new Steps(this.frame, query).isEmpty)
      return this.head.limit(length, start);
    if (end <= shallowRows) return this.ordered(query).limit(length, start);
    const size = this.rowsWithin(stretchValues);
    const first = start - (start % size);
    const key = JSON.stringify([query, first]);
    if (this.stretch?.key !== key) {
      const { ordering } = new Steps(this.frame, query);
      const rows = await (ordering
        ? sortedStretch(this.matching(query), ordering, first, size + pageRows)
        : this.ordered(query)
            .limit(size + pageRows, first)
            .cache());
      this.stretch = { key, rows };
    }
    return this.stretch.rows.limit(length, start - first);
  }

  private async keepIfSmall(run: RunOptions): Promise<void> {
    if (this.isSized) return;
    const most = this.rowsWithin(smallValues);
    const start = await this.frame.limit(most + 1).cache(run);
    const rows = await start.count(run);
    if (rows <= most) [this.source, this.total] = [start, rows];
    this.isSized = true;
  }

  private rowsWithin(values: number): number {
    return Math.ceil(values / this.frame.plan.columns.length);
  }
}

import {
  type LiveCell,
  type LiveProfile,
  pageRows,
  type Span,
  type TableExchanges,
  type TableQuery,
} from "../../../renderers/live/protocol.js";
import type { Question } from "../channel.js";

/** Undefined if the question was dropped. A failure is thrown. */
export type Ask = <Kind extends keyof TableExchanges>(
  kind: Kind,
  request: TableExchanges[Kind][0],
  manner?: Pick<Question, "isBackground" | "isWanted" | "givesWay">,
) => Promise<TableExchanges[Kind][1] | undefined>;

/** The part of the table that is on the screen. */
export interface Viewport {
  readonly rows: Span;
  readonly columns: Span;
}

const pageColumns = 25;
const mostPages = 60;
/** For each count or profile that the user did not ask for. */
const backgroundMs = 3000;

/** What is known of the rows for one query. It fetches what comes into view. */
export class Result {
  /** Known once it is counted, or its end is seen. */
  rowCount: number | undefined;
  /** So many rows are known to exist. */
  rowsSeen = 0;
  readonly profiles = new Map<number, LiveProfile>();
  error: string | undefined;
  /** From a count or a profile. The pages before the row that failed can still be read. */
  laterError: string | undefined;
  /** Whether counting or profiling was given up as too slow, or stopped by the user. */
  isOverBudget = false;
  isCurrent = true;
  private budgetMs: number | undefined = backgroundMs;
  private viewport: Viewport = { rows: { start: 0, end: 0 }, columns: { start: 0, end: 0 } };
  private readonly pages = new Map<string, LiveCell[][]>();
  private readonly asked = new Set<string>();

  constructor(
    readonly query: TableQuery,
    private readonly ask: Ask,
    private readonly changed: () => void,
  ) {}

  get isBusy(): boolean {
    return this.asked.size > 0;
  }

  /** Whether there is something to show: rows, their absence or an error. */
  get hasStarted(): boolean {
    return this.pages.size > 0 || this.error !== undefined;
  }

  /** Undefined until its page has come. */
  cell(row: number, column: number): LiveCell | undefined {
    const page = this.pages.get(keyOf(startOf(row, pageRows), startOf(column, pageColumns)));
    return page?.[row % pageRows]?.[column % pageColumns];
  }

  /** Takes what still holds of an earlier result: a sort changes neither count nor profiles. */
  inherit(earlier: Result): void {
    const rowsOf = ({ query }: Result): string => JSON.stringify([query.search, query.filters]);
    if (rowsOf(earlier) !== rowsOf(this)) return;
    this.rowCount = earlier.rowCount;
    this.isOverBudget = earlier.isOverBudget;
    for (const [column, profile] of earlier.profiles) this.profiles.set(column, profile);
  }

  liftBudget(): void {
    [this.budgetMs, this.isOverBudget] = [undefined, false];
  }

  load(viewport: Viewport, withProfiles: boolean): void {
    this.viewport = viewport;
    if (this.error !== undefined) return;
    for (const row of startsIn(viewport.rows, pageRows)) {
      for (const column of startsIn(viewport.columns, pageColumns)) this.loadPage(row, column);
    }
    if (this.isOverBudget || this.laterError || this.pages.size === 0) return;
    if (this.rowCount === undefined) return this.loadCount();
    if (!withProfiles) return;
    for (const column of startsIn(viewport.columns, 1)) this.loadProfile(column);
  }

  private loadPage(row: number, column: number): void {
    const key = keyOf(row, column);
    if (this.pages.has(key)) return;
    const rows = { start: row, end: row + pageRows };
    const columns = { start: column, end: column + pageColumns };
    const isWanted = (): boolean =>
      this.isCurrent &&
      overlap(rows, this.viewport.rows) &&
      overlap(columns, this.viewport.columns);
    void this.once(key, async () => {
      const page = await this.ask("page", { query: this.query, rows, columns }, { isWanted });
      if (!page) return;
      this.pages.set(key, page);
      if (this.pages.size > mostPages) this.pages.delete([...this.pages.keys()][0]);
      // An empty page far down says nothing of where the rows end.
      if (page.length === 0 && row > this.rowsSeen) return;
      this.rowsSeen = Math.max(this.rowsSeen, row + page.length);
      if (page.length < pageRows) this.rowCount ??= row + page.length;
    });
  }

  private loadCount(): void {
    void this.once("count", async () => {
      const manner = { isBackground: true, isWanted: () => this.isCurrent };
      const count = await this.ask("count", { query: this.query, budgetMs: this.budgetMs }, manner);
      if (count === null) this.isOverBudget = true;
      else if (count !== undefined) this.rowCount = count;
    });
  }

  private loadProfile(column: number): void {
    if (this.profiles.has(column)) return;
    const own = { start: column, end: column + 1 };
    const isWanted = (): boolean =>
      this.isCurrent && !this.isOverBudget && overlap(own, this.viewport.columns);
    void this.once(`profile ${column}`, async () => {
      const request = { query: this.query, column, budgetMs: this.budgetMs };
      const profile = await this.ask("profile", request, { isBackground: true, isWanted });
      if (profile === null) this.isOverBudget = true;
      else if (profile) this.profiles.set(column, profile);
    });
  }

  private async once(key: string, work: () => Promise<void>): Promise<void> {
    if (this.asked.has(key)) return;
    this.asked.add(key);
    try {
      await work();
    } catch (error) {
      const { name, message } = error as Error;
      if (!/^(count|profile)/.test(key)) this.error = message;
      else if (name === "Interrupted") this.isOverBudget = true;
      else this.laterError = message;
    }
    this.asked.delete(key);
    this.changed();
  }
}

function keyOf(row: number, column: number): string {
  return `${row} ${column}`;
}

function startOf(position: number, size: number): number {
  return position - (position % size);
}

function* startsIn({ start, end }: Span, size: number): Generator<number> {
  for (let at = startOf(start, size); at < end; at += size) yield at;
}

function overlap(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

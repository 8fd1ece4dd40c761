import { existsSync } from "node:fs";
import type { FormatterSettings } from "../../../renderers/formatter/settings.js";
import { currentHost } from "../../../renderers/host.js";
import { liveRows } from "../../../renderers/live/cells.js";
import {
  type LiveCell,
  pageRows,
  type Span,
  type TableExchanges,
  type TableQuery,
  type TableRequest,
} from "../../../renderers/live/protocol.js";
import { isNumeric, typeName } from "../../../renderers/values/type-name.js";
import { escapeControlCodes } from "../../../values/control-codes.js";
import { checkCount } from "../../arguments.js";
import { PlanError } from "../../errors.js";
import { pick } from "../../plan/project.js";
import type { DataFrame } from "../dataframe.js";
import { Expr } from "../expr.js";
import type { RunOptions } from "../frame-options.js";
import { isSearched } from "./conditions.js";
import { headerProfile } from "./header-profile.js";
import { KeptRows } from "./kept-rows.js";
import { checkColumn, Steps } from "./steps.js";

/** Answers the questions of one live table. */
export class LiveTable {
  private readonly rows: KeptRows;

  /** `head` holds the frame's first `headRows` rows: all of them, unless that is over a page. */
  constructor(
    private readonly frame: DataFrame,
    head: DataFrame,
    headRows: number,
    private readonly settings: Pick<FormatterSettings, "maxRows" | "maxValueLength">,
  ) {
    this.rows = new KeptRows(frame, head, headRows);
  }

  async answer(request: TableRequest): Promise<unknown> {
    switch (request.kind) {
      case "open":
        return this.open();
      case "page":
        return this.page(request.query, request.rows, request.columns);
      case "count":
        return within(request.budgetMs, (run) => this.rows.count(request.query, run));
      case "profile": {
        const { name, id } = this.frame.plan.columns[checkColumn(this.frame, request.column)];
        const value = new Expr({ kind: "column", name, id }).alias("value");
        const matching = this.rows.matching(request.query);
        return within(request.budgetMs, (run) => headerProfile(matching.select(value), run));
      }
      case "code":
        return new Steps(this.frame, request.query).code(this.name() ?? "df");
      case "save":
        return this.save(request.query);
      default:
        throw new PlanError("A live table has no such request. Reload the page.");
    }
  }

  private open(): TableExchanges["open"][1] {
    const columns = this.frame.schema().fields.map(({ name, type }) => ({
      name: escapeControlCodes(name),
      type: escapeControlCodes(typeName(type)),
      isNumeric: isNumeric(type),
      isSearched: isSearched(type),
    }));
    return { columns, rowCount: this.rows.total, shownRows: this.settings.maxRows };
  }

  private async page(query: TableQuery, rows: Span, columns: Span): Promise<LiveCell[][]> {
    const length = checkCount("The length of a page", rows.end - rows.start);
    const page = await this.rows.page(query, rows.start, Math.min(length, pageRows));
    const shown = page.with(pick(page.plan, page.plan.columns.slice(columns.start, columns.end)));
    return liveRows(await shown.toArrowTable(), this.settings.maxValueLength);
  }

  /** Under a name that no file has. It is for a spreadsheet, so text must not become a formula. */
  private async save(query: TableQuery): Promise<TableExchanges["save"][1]> {
    const stem = `${/^\w+$/.exec(this.name() ?? "")?.[0] ?? "table"}-view`;
    let path = `${stem}.csv`;
    for (let copy = 2; existsSync(path); copy++) path = `${stem}-${copy}.csv`;
    return { path, rows: await this.rows.ordered(query).writeCsv(path, { spreadsheet: true }) };
  }

  private name(): string | undefined {
    return currentHost()?.nameOf?.(this.frame);
  }
}

/** The result of `work`, or null if it takes longer than its budget. */
async function within<Result>(
  budgetMs: number | undefined,
  work: (run: RunOptions) => Promise<Result>,
): Promise<Result | null> {
  const signal = budgetMs === undefined ? undefined : AbortSignal.timeout(budgetMs);
  try {
    return await work({ signal });
  } catch (error) {
    if (signal?.aborted && !currentHost()?.signal.aborted) return null;
    throw error;
  }
}

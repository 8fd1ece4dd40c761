import { inspect } from "node:util";
import type { Table } from "apache-arrow";
import { asTable } from "../../renderers/display.js";
import { withFormatter } from "../../renderers/formatter/current.js";
import { renderHtml } from "../../renderers/html/index.js";
import { stylesheet } from "../../renderers/html/templates.js";
import { gridDifferences, lineDifferences } from "./differences.js";
import { drawGrid, gridOf, parseGrid } from "./grid.js";
import { parseHtmlGrid, sortHtmlRows } from "./html-grid.js";
import type { SnapshotOptions } from "./options.js";

/** What an assertion is about, once it has been run and rendered. */
export interface Subject {
  /** The form in which it is stored. */
  readonly text: string;
  /** How it differs from a stored form or a literal; empty if it matches. */
  differences(expected: string): string[];
}

/** A DataFrame, known by its shape so that one from another copy of the package will do. */
interface Runnable {
  limit(count: number): { toArrowTable(): Promise<Table> };
}

const defaultMaxRows = 1000;

export async function subjectOf(source: unknown, options: SnapshotOptions): Promise<Subject> {
  const value: unknown = await source;
  if (typeof value === "string") return renderedSubject(value, options);
  const table = await wholeResult(value, options.maxRows ?? defaultMaxRows);
  if (options.format === "html") return htmlSubject(table, options);
  const grid = gridOf(table);
  return {
    text: drawGrid(grid),
    differences: (expected) => gridDifferences(parseGrid(expected), grid, options),
  };
}

async function wholeResult(value: unknown, maxRows: number): Promise<Table> {
  const table = isRunnable(value) ? await value.limit(maxRows + 1).toArrowTable() : asTable(value);
  if (!table) {
    throw new TypeError(
      `Expected a DataFrame, an Arrow table or record batches, but got ${inspect(value, { depth: 0 })}.`,
    );
  }
  if (table.numRows > maxRows) {
    throw new RangeError(
      `The result has more than ${maxRows} rows, the most that are compared. ` +
        "Raise the option maxRows, or limit or aggregate the DataFrame.",
    );
  }
  return table;
}

function isRunnable(value: unknown): value is Runnable {
  const methods = Object(value) as Record<string, unknown>;
  return typeof methods.limit === "function" && typeof methods.toArrowTable === "function";
}

function htmlSubject(table: Table, options: SnapshotOptions): Subject {
  const whole = { maxColumns: Number.MAX_SAFE_INTEGER, maxValueLength: Number.MAX_SAFE_INTEGER };
  const text = storedForm(withFormatter(whole, () => renderHtml({ table, hasMore: false })));
  const grid = parseHtmlGrid(text);
  const rows = grid.rows.map((row) => row.map((cell) => [{ kind: "mark", text: cell } as const]));
  const arrange = options.ignoreRowOrder ? sortHtmlRows : (html: string) => html;
  return {
    text,
    differences(expected) {
      // Cells explain a change best, but the markup around them counts too.
      const cells = gridDifferences(parseHtmlGrid(expected), { ...grid, rows }, options);
      return cells.length > 0 ? cells : lineDifferences(arrange(expected), arrange(text));
    },
  };
}

function renderedSubject(rendered: string, options: SnapshotOptions): Subject {
  const [unusable] = Object.keys(options).filter((option) => option !== "name");
  if (unusable) {
    throw new TypeError(`The option ${unusable} cannot apply to a string. Pass the table itself.`);
  }
  const text = storedForm(rendered);
  return { text, differences: (expected) => lineDifferences(storedForm(expected), text) };
}

/** Without the built-in stylesheet, so that a new look for tables breaks nobody's snapshots. */
function storedForm(text: string): string {
  return text
    .replace(stylesheet("table"), "")
    .replace(/\r+\n/g, "\n")
    .replace(/^\n+/, "")
    .trimEnd();
}

import { inspect, types } from "node:util";
import { RecordBatch, Table } from "apache-arrow";
import { getFormatter } from "./formatter/current.js";
import { currentHost, jupyterDisplay, type MimeBundle } from "./host.js";
import { renderHtml } from "./html/index.js";
import { aBoolean, aString, checkOptions, checkValue, isRecord, rule } from "./options.js";
import { inOutputOrder, withOwnOrder } from "./output-order.js";
import type { Preview } from "./preview.js";
import { renderText } from "./text.js";
import { rowsOf } from "./values/cell.js";
import { plainText, printCell } from "./values/tokens.js";

/** One execution, which yields at most `limit` rows. */
export type RowSource = (limit: number) => Promise<Table>;

const rowCount = rule(
  "a whole number, 0 or more",
  (rows) => Number.isSafeInteger(rows) && (rows as number) >= 0,
);
const aBundle = rule('an object such as { "text/plain": "..." }', isRecord);

/** The first `rows` rows, or as many as the formatter allows. One more tells if the result goes on. */
export async function takePreview(source: RowSource, rows?: number): Promise<Preview> {
  if (rows !== undefined) checkValue("The number of rows to show", rows, rowCount);
  const { maxRows, minRows, maxMemoryBytes } = getFormatter();
  const table = await source((rows ?? maxRows) + 1);
  const shown = rows ?? rowsWithin(table, maxMemoryBytes, minRows, maxRows);
  const hasMore = table.numRows > shown;
  return { table: hasMore ? table.slice(0, shown) : table, hasMore };
}

function rowsWithin(table: Table, maxBytes: number, minRows: number, maxRows: number): number {
  if (minRows === maxRows) return maxRows;
  let [count, room] = [0, maxBytes];
  for (const cells of rowsOf(table)) {
    for (const cell of cells)
      room -= Buffer.byteLength(plainText(printCell(cell, Math.max(room, 0))));
    if (room < 0 || count === maxRows) break;
    count++;
  }
  return Math.max(count, minRows);
}

export function previewBundle(preview: Preview): MimeBundle {
  return { "text/plain": renderText(preview), "text/html": renderHtml(preview) };
}

/** The rich forms of a value; undefined if it has none. */
export async function toMimeBundle(value: unknown): Promise<MimeBundle | undefined> {
  const render = (value as { [jupyterDisplay]?: unknown } | null | undefined)?.[jupyterDisplay];
  if (typeof render === "function") {
    const bundle: unknown = await render.call(value);
    checkValue('The result of Symbol.for("Jupyter.display")', bundle, aBundle);
    return bundle as MimeBundle;
  }
  const table = asTable(value);
  return table && previewBundle(await takePreview(async () => table));
}

/** Every form of a value, of which one is plain text. */
export async function bundleOf(value: unknown): Promise<MimeBundle> {
  const rich = await toMimeBundle(value);
  return { ...rich, "text/plain": rich?.["text/plain"] ?? inspect(value) };
}

/** An Arrow table, a record batch or an array of batches as a table; undefined for anything else. */
export function asTable(value: unknown): Table | undefined {
  if (Table.isTable(value)) return value;
  const batches: unknown[] = Array.isArray(value) ? value : [value];
  return RecordBatch.isRecordBatch(batches[0]) && batches.every(RecordBatch.isRecordBatch)
    ? new Table(batches)
    : undefined;
}

/** How `display` shows a value. */
export interface DisplayOptions {
  /** In Fusebook's kernel, replaces the earlier output that has this id. Elsewhere outputs add up. */
  id?: string;
  /** Only replaces: it adds no output, so it can change one that another cell has shown. */
  update?: boolean;
}

/**
 * Shows a DataFrame, an Arrow table, a chart or any other value: as rich output in a notebook, as
 * text in a script. A promise is awaited. Calls show in the order in which they were made.
 */
export async function display(value: unknown, options: DisplayOptions = {}): Promise<void> {
  checkOptions("option", options, { id: aString, update: aBoolean });
  if (options.update && options.id === undefined) {
    throw new TypeError("The option update needs the id of the output to replace.");
  }
  const host = currentHost();
  const render = async (): Promise<MimeBundle> =>
    bundleOf(types.isPromise(value) ? await value : value);
  await inOutputOrder(withOwnOrder(render), (bundle) => {
    if (host) host.display(bundle, options.id, options.update);
    else showWithoutHost(bundle);
  });
}

/** What a stock tslab kernel leaves in the global scope. */
interface TslabScope {
  __tslab__?: { require(name: "tslab"): { display: { raw(type: string, data: unknown): void } } };
}

function showWithoutHost(bundle: MimeBundle): void {
  const tslab = (globalThis as TslabScope).__tslab__?.require("tslab");
  // tslab sends one format at a time.
  const richest = ["text/html", "image/svg+xml", "image/png", "text/markdown"].find(
    (type) => type in bundle,
  );
  if (tslab && richest) tslab.display.raw(richest, bundle[richest]);
  else console.log("%s", bundle["text/plain"]);
}

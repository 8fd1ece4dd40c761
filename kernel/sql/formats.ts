// A query's result as `fusebook sql` prints it.
import { quote } from "../../engine/errors.js";
import { writer as csvWriter } from "../../engine/sinks/csv.js";
import { isPending, makeCall, type Chunk, type Writer } from "../../engine/sinks/encoder.js";
import { writer as jsonWriter } from "../../engine/sinks/json.js";
import { type DataFrame, withFormatter } from "../../index.js";
import { UserError } from "../user-error.js";
import { markdownTable } from "./markdown-table.js";

export type Format = "table" | "csv" | "json" | "ndjson" | "markdown" | "html";

/** These formats are laid out whole, in memory, and are for people to read. */
const mostRowsLaidOut = 1000;
const everyColumn = { maxColumns: Number.MAX_SAFE_INTEGER };

export async function* printResult(
  df: DataFrame,
  format: Format,
  maxRows: number | undefined,
): AsyncGenerator<Chunk> {
  if (format === "table" || format === "html") {
    const options = { rows: maxRows ?? mostRowsLaidOut };
    const layOut = (): Promise<string> =>
      format === "table" ? df.toText(options) : df.toHtml(options);
    return yield `${(await withFormatter(everyColumn, layOut)).trimEnd()}\n`;
  }
  const rows = maxRows === undefined ? df : df.limit(maxRows);
  if (format === "markdown") return yield* markdownTable(df.schema().fields, rows.executeStream());
  if (format === "csv") return yield* encode(rows, csvWriter, {});
  checkKeys(df.plan.columns.map(({ name }) => name));
  yield* encode(rows, jsonWriter, { array: format === "json" });
}

async function* encode<Options>(
  df: DataFrame,
  writer: Writer<Options>,
  options: Options,
): AsyncGenerator<Chunk> {
  const topics = new Set<string>();
  const warn = (topic: string, message: string): void => {
    if (!topics.has(topic)) console.error(`fusebook: warning: ${message}`);
    topics.add(topic);
  };
  const encoder = (await writer.prepare(options, { fields: df.plan.columns, path: "", warn }))();
  for await (const batch of df.query("fusebook sql").stream()) {
    for (const part of encoder.write(batch))
      yield* isPending(part) ? part.place((await makeCall(part.call)) as never) : [part];
  }
  yield* encoder.finish();
}

function checkKeys(names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return;
  throw new UserError(`JSON cannot hold two columns named ${quote(repeated)}. Rename one with AS.`);
}

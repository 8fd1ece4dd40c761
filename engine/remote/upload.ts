import { tableToIPC } from "apache-arrow";
import { type Batch, type Column, totalByteSize } from "../columns/column.js";
import { toValues } from "../columns/values.js";
import { toArrowSchema } from "../convert/arrow-type.js";
import { toArrowTable } from "../convert/to-arrow.js";
import { ExecutionError, quote } from "../errors.js";
import { castColumn } from "../cast/index.js";
import type { TableSource } from "../tables/table-source.js";
import type { Exact } from "../types/value.js";
import { inMicros } from "../unparser/literal.js";
import { wireType } from "./types.js";

/** Spark's own clients stop sending a local table within a query at this size. */
export const MAX_UPLOAD_BYTES = 64 * 1024 * 1024;

export function tooLarge(what: string, limit: number): ExecutionError {
  return new ExecutionError(
    `${what} is too large to send to Spark with a query: the limit is ${limit.toLocaleString("en-US")} bytes. Put the data where the cluster can read it, and open it through the Spark context.`,
  );
}

/** Some of a local table's columns as an Arrow stream, named `c0`, `c1`… by their positions. */
export async function serialize(
  source: TableSource,
  projection: readonly number[],
  signal: AbortSignal,
): Promise<Uint8Array> {
  const fields = projection.map((k) => ({ name: `c${k}`, type: wireType(source.fields[k].type) }));
  const batches: Batch[] = [];
  let size = 0;
  for await (const { length, columns } of source.scan({
    projection,
    filters: [],
    limit: null,
    batchSize: 16_384,
    signal,
  })) {
    signal.throwIfAborted();
    if ((size += totalByteSize(columns) + length) > 2 * MAX_UPLOAD_BYTES) {
      throw tooLarge(`The local table (${source.description})`, MAX_UPLOAD_BYTES);
    }
    columns.forEach((column, k) => checkMicros(column, source.fields[projection[k]].name));
    batches.push({
      length,
      columns: columns.map((column, k) => castColumn(column, fields[k].type)),
    });
  }
  return tableToIPC(toArrowTable(toArrowSchema(fields), batches), "stream");
}

/** The cast to Spark's unit would drop nanoseconds without a word. */
function checkMicros(column: Column, name: string): void {
  if (column.layout === "list") return checkMicros(column.items, name);
  if (column.layout === "struct") return column.fields.forEach((field) => checkMicros(field, name));
  if (!("unit" in column.type) || column.type.unit !== "ns") return;
  if (
    toValues(column).every(
      (value) => value === null || inMicros(value as Exact, "ns") !== undefined,
    )
  )
    return;
  throw new ExecutionError(
    `The column ${quote(name)} has nanoseconds, but Spark counts in microseconds. Cast it to that unit and cache() it first.`,
  );
}

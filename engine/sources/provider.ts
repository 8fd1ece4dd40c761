import type * as arrow from "apache-arrow";
import { asTable } from "../../renderers/display.js";
import { checkCount, checkString } from "../arguments.js";
import type { Batch } from "../columns/column.js";
import { fromArrowData } from "../convert/from-arrow.js";
import { columnFromJs, valuesOf } from "../convert/from-js.js";
import { jsConverter } from "../convert/to-js.js";
import { describeValue, ExecutionError, listNames, PlanError, quote } from "../errors.js";
import { castColumn } from "../cast/index.js";
import type { Field } from "../types/data-type.js";
import { resolveSchema, type SchemaLike } from "./files/options.js";
import type { ScanRequest, TableSource } from "../tables/table-source.js";

/** A test on one column. Its values are as `toArray` gives them. */
export interface TableFilter {
  /** The name of the column. */
  readonly column: string;
  /** How it is tested. */
  readonly operator: "=" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "isNull" | "isNotNull";
  /** One for a comparison, several for `in`, none for the tests of null. */
  readonly values: readonly unknown[];
}

/** What a query needs from a provider. All are hints: a provider that ignores them is still right. */
export interface TableScan {
  /** The columns that are read. With none, only the number of rows matters. */
  readonly columns: readonly string[];
  /** Rows that fail any of these may be left out. The engine filters again. */
  readonly filters: readonly TableFilter[];
  /** No more rows than this are read; null if there is no such bound. */
  readonly limit: number | null;
  /** A good number of rows to give at a time. */
  readonly batchSize: number;
  /** Aborts when the query is stopped. */
  readonly signal: AbortSignal;
}

/** Some rows: Arrow data, an array of objects, or one object. Columns are matched by name. */
export type TableChunk = arrow.Table | arrow.RecordBatch | readonly object[] | object;

/** A source of one's own, for `ctx.readTable` and `ctx.registerTable`. */
export interface TableProvider {
  /** The names and types of its columns. */
  readonly schema: SchemaLike;
  /** For plans and messages. */
  readonly name?: string;
  /** Helps to order joins. */
  readonly estimatedRows?: number;
  /** Called for each query, and gives the rows from the first. One left early is closed by `return`. */
  scan(
    request: TableScan,
  ):
    | Iterable<TableChunk>
    | AsyncIterable<TableChunk>
    | Promise<Iterable<TableChunk> | AsyncIterable<TableChunk>>;
}

/** Single rows are gathered into batches, but those of a slow source are not held back for long. */
const LONGEST_WAIT_MS = 100;

export function providerSource(provider: TableProvider): TableSource {
  if (typeof provider?.scan !== "function") {
    throw new PlanError(
      `A table provider is an object with a schema and a scan method, but got ${describeValue(provider)}.`,
    );
  }
  const { name = "provider", estimatedRows } = provider;
  const fields = resolveSchema("A provider's schema", provider.schema);
  return {
    description: checkString("A provider's name", name),
    fields,
    estimatedRows:
      estimatedRows === undefined ? undefined : checkCount("estimatedRows", estimatedRows),
    scan: (request) => scanProvider(provider, `The table ${quote(name)}`, fields, request),
  };
}

async function* scanProvider(
  provider: TableProvider,
  label: string,
  fields: readonly Field[],
  request: ScanRequest,
): AsyncGenerator<Batch> {
  const { projection, limit, batchSize, signal } = request;
  const wanted = projection.map((position) => fields[position]);
  const filters = request.filters
    .filter(({ column }) => convertsExactly(fields[column]))
    .map(({ column, operator, values }) => ({
      column: fields[column].name,
      operator,
      values: values.map(jsConverter(fields[column].type)),
    }));
  const result = await provider.scan({
    columns: wanted.map(({ name }) => name),
    filters,
    limit,
    batchSize,
    signal,
  });
  const chunks = asTable(result) ? [result] : result;
  if (
    typeof chunks !== "object" ||
    !chunks ||
    !(Symbol.iterator in chunks || Symbol.asyncIterator in chunks)
  ) {
    throw new ExecutionError(
      `${label} must give an iterable from scan, but gave ${describeValue(result)}.`,
    );
  }
  const rows: object[] = [];
  let left = limit ?? Infinity;
  let flushed = performance.now();
  const flush = (): Batch => {
    flushed = performance.now();
    return fromObjects(label, wanted, rows.splice(0));
  };
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    if (Array.isArray(chunk) || asTable(chunk)) {
      if (rows.length > 0) yield flush();
      const table = Array.isArray(chunk) && chunk.length === 0 ? undefined : asTable(chunk);
      if (table) yield* table.batches.map((batch) => fromArrow(label, wanted, batch));
      else yield fromObjects(label, wanted, chunk as object[]);
    } else if (
      rows.push(chunk) >= batchSize ||
      --left <= 0 ||
      performance.now() - flushed > LONGEST_WAIT_MS
    )
      yield flush();
  }
  if (rows.length > 0) yield flush();
}

/** A Date holds only milliseconds, and a filter on a rounded time would drop rows that pass. */
function convertsExactly({ type }: Field): boolean {
  return type.kind !== "timestamp" || type.unit === "s" || type.unit === "ms";
}

function fromObjects(label: string, fields: readonly Field[], rows: readonly object[]): Batch {
  const stray = rows.findIndex(
    (row) => typeof row !== "object" || row === null || Array.isArray(row),
  );
  if (stray >= 0)
    throw new ExecutionError(
      `${label} must give rows as objects, but gave ${describeValue(rows[stray])}.`,
    );
  const columns = fields.map(({ name, type }) =>
    columnFromJs(
      `${label}, column ${quote(name)}`,
      valuesOf(rows as Record<string, unknown>[], name),
      type,
    ),
  );
  return { length: rows.length, columns };
}

function fromArrow(label: string, fields: readonly Field[], batch: arrow.RecordBatch): Batch {
  const names = batch.schema.fields.map(({ name }) => name);
  const columns = fields.map(({ name, type }) => {
    if (names.includes(name))
      return castColumn(fromArrowData(batch.data.children[names.indexOf(name)]), type);
    throw new ExecutionError(
      `${label} gave a batch without the column ${quote(name)}. It has ${listNames(names)}.`,
    );
  });
  return { length: batch.numRows, columns };
}

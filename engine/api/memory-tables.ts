import { types as is } from "node:util";
import * as arrow from "apache-arrow";
import { asTable } from "../../renderers/display.js";
import { isPlainObject } from "../arguments.js";
import type { Batch, Column } from "../columns/column.js";
import { columnCopier } from "../columns/compact.js";
import { TableBuilder } from "../columns/table-builder.js";
import { fromArrowFields, resolveType, type TypeLike } from "../convert/arrow-type.js";
import { fromArrowBatch, fromArrowVector } from "../convert/from-arrow.js";
import { columnFromJs, keysOf, valuesOf } from "../convert/from-js.js";
import { describeValue, PlanError, quote, suggest } from "../errors.js";
import { castColumn } from "../cast/index.js";
import { MemorySource } from "../tables/memory.js";
import type { DataType, Field } from "../types/data-type.js";

/** Types for some columns, by name, in place of those that their values suggest. */
export type ColumnTypes = Readonly<Record<string, TypeLike>>;

export function sourceFromRows(rows: Iterable<object>, types: ColumnTypes = {}): MemorySource {
  if (typeof rows !== "object" || !(rows && Symbol.iterator in rows)) {
    throw new PlanError(
      `fromRows takes an array of objects, but got ${describeValue(rows)}. For an object of arrays, use fromColumns.`,
    );
  }
  const objects = [...rows] as Record<string, unknown>[];
  const stray = objects.findIndex(
    (row) =>
      typeof row !== "object" || !row || Array.isArray(row) || is.isMap(row) || is.isDate(row),
  );
  if (stray >= 0) {
    throw new PlanError(
      `fromRows takes objects such as { a: 1 }, but row ${stray} is ${describeValue(objects[stray])}.`,
    );
  }
  // Without rows, the types are all that can name the columns.
  const names = objects.length > 0 ? keysOf(objects) : Object.keys(types);
  return fromNamedValues(
    names.map((name) => [name, valuesOf(objects, name)]),
    objects.length,
    types,
  );
}

export function sourceFromColumns(columns: object, types: ColumnTypes = {}): MemorySource {
  if (!isPlainObject(columns)) {
    throw new PlanError(
      `fromColumns takes an object of arrays, but got ${describeValue(columns)}. For an array of objects, use fromRows.`,
    );
  }
  const entries = Object.entries(columns).map(([name, values]): NamedValues => {
    if (Array.isArray(values) || is.isTypedArray(values) || values instanceof arrow.Vector)
      return [name, values];
    throw new PlanError(`Column ${quote(name)} must be an array, but is ${describeValue(values)}.`);
  });
  const length = entries[0]?.[1].length ?? 0;
  const ragged = entries.find(([, values]) => values.length !== length);
  if (ragged) {
    throw new PlanError(
      `Columns must have one length, but ${quote(entries[0][0])} has ${length} values and ${quote(ragged[0])} has ${ragged[1].length}.`,
    );
  }
  return fromNamedValues(entries, length, types);
}

export function sourceFromArrow(data: unknown): MemorySource {
  const table = asTable(data);
  if (!table) {
    const advice = (data as arrow.Table | null)?.schema?.fields
      ? " If another library, or another version of apache-arrow, made it, pass its IPC bytes to readArrow."
      : "";
    throw new PlanError(
      `fromArrow takes an Arrow table or record batches, but got ${describeValue(data)}.${advice}`,
    );
  }
  const copy = columnCopier();
  const batches = table.batches
    .map(fromArrowBatch)
    .map(({ length, columns }) => ({ length, columns: columns.map(copy) }));
  return stored(fromArrowFields(table.schema.fields), batches);
}

type NamedValues = [name: string, values: ArrayLike<unknown> | arrow.Vector];

function fromNamedValues(entries: NamedValues[], length: number, types: ColumnTypes): MemorySource {
  const names = entries.map(([name]) => name);
  const declared = new Map(Object.entries(types).map(([name, type]) => [name, resolveType(type)]));
  for (const name of declared.keys()) {
    if (names.includes(name)) continue;
    throw new PlanError(
      `types names the column ${quote(name)}, which the data lacks.${suggest(name, names)}`,
    );
  }
  const columns = entries.map(([name, values]) =>
    values instanceof arrow.Vector
      ? fromVector(values, declared.get(name))
      : columnFromJs(`Column ${quote(name)}`, values, declared.get(name)),
  );
  return stored(
    columns.map(({ type }, k) => ({ name: names[k], type })),
    [{ length, columns }],
  );
}

function fromVector(vector: arrow.Vector, declared?: DataType): Column {
  const column = columnCopier()(fromArrowVector(vector));
  return declared ? castColumn(column, declared) : column;
}

function stored(fields: readonly Field[], batches: readonly Batch[]): MemorySource {
  const table = new TableBuilder();
  for (const batch of batches) table.add(batch);
  return new MemorySource(fields, table.finish());
}

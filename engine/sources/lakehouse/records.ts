import type { Batch } from "../../columns/column.js";
import { toValues } from "../../columns/values.js";
import { FusebookError } from "../../errors.js";
import type { DataType, Field } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { readFailure } from "../files/failures.js";
import type { InputFile } from "../files/input-file.js";

// A table's metadata as plain objects, whether it is kept in JSON, Parquet or Avro.

/** Structs become objects, and so do maps. */
export function recordsOf<Row>(fields: readonly Field[], batch: Batch): Row[] {
  const columns = batch.columns.map(toValues);
  return Array.from({ length: batch.length }, (_, row) =>
    objectOf(fields, (k) => columns[k][row]),
  ) as Row[];
}

function objectOf(fields: readonly Field[], valueAt: (position: number) => Value): object {
  return Object.fromEntries(fields.map(({ name, type }, k) => [name, plain(type, valueAt(k))]));
}

function plain(type: DataType, value: Value): unknown {
  if (!Array.isArray(value)) return value;
  if (type.kind === "struct") return objectOf(type.fields, (k) => value[k]);
  if (type.kind === "list") return value.map((item) => plain(type.item, item));
  if (type.kind !== "map") return value;
  return Object.fromEntries(value.map(([key, item]) => [key, plain(type.value, item)]));
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Parses JSON, and gives as text each number that `isKept`, so that it loses no digit. */
export function parseExactly<Result>(text: string, isKept: (number: string) => boolean): Result {
  const quoted = (token: string): string =>
    token[0] !== '"' && isKept(token) ? `"${token}"` : token;
  return JSON.parse(text.replace(STRING_OR_NUMBER, quoted));
}

/** Runs `work`, and names the file in any error. */
export function reading<Result>(
  file: Pick<InputFile, "label">,
  format: string,
  work: () => Result,
): Result {
  try {
    return work();
  } catch (error) {
    throw failureIn(file.label, format, error);
  }
}

/** An error that names a file of the table need not name the table too. */
export function failureIn(label: string, format: string, error: unknown): unknown {
  const isNamed = error instanceof FusebookError && error.message.startsWith("Cannot read ");
  return isNamed ? error : readFailure(label, format, error);
}

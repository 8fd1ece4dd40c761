import type * as arrow from "apache-arrow";
import { checkString, isPlainObject } from "../../arguments.js";
import { resolveType, type TypeLike } from "../../convert/arrow-type.js";
import { describeValue, PlanError, quote } from "../../errors.js";
import type { DataType, Field } from "../../types/data-type.js";

/** Columns in order: an Arrow schema, or names and types such as `{ id: "Int32", name: "Utf8" }`. */
export type SchemaLike = arrow.Schema | Readonly<Record<string, TypeLike>>;

/** The options of every reader. */
export interface ReadOptions {
  /** All the columns, in place of those found. CSV matches them by position, other formats by name. */
  readonly schema?: SchemaLike;
  /** Types for some columns, such as `{ zip: "Utf8" }`. */
  readonly types?: Readonly<Record<string, TypeLike>>;
  /** Which files of a folder to read, such as `".txt"`; `""` reads all. */
  readonly fileExtension?: string;
  /** The columns that folders such as `year=2024` hold. By default all are found; `{}` reads none. */
  readonly partitionColumns?: SchemaLike;
}

/** The options of the readers of CSV and JSON. */
export interface TextReadOptions extends ReadOptions {
  /** Such as `"utf-8"`, `"utf-16le"`, `"windows-1252"` or `"shift_jis"`. */
  readonly encoding?: string;
  /** Joins accents to their letters (NFC), and makes no-break spaces ordinary ones. */
  readonly normalizeText?: boolean;
  /** Leaves out the rows that would be errors. `df.fileReports()` counts them. */
  readonly skipBadRows?: boolean;
}

/** What the options say about the columns. */
export interface DeclaredColumns {
  readonly schema: readonly Field[] | undefined;
  readonly types: ReadonlyMap<string, DataType>;
}

export const READ_OPTIONS = ["schema", "types", "fileExtension", "partitionColumns"];
export const TEXT_READ_OPTIONS = ["encoding", "normalizeText", "skipBadRows"];

/** Takes a `SchemaLike`, or a list of the engine's or Arrow's fields. */
export function resolveSchema(what: string, schema: unknown): Field[] {
  const listed = Array.isArray(schema) ? schema : (schema as arrow.Schema | null)?.fields;
  if (Array.isArray(listed)) {
    return listed.map((field) => ({
      name: checkString(`The name of each field of ${what}`, field?.name),
      type: field.type?.kind ? field.type : resolveType(field.type),
    }));
  }
  if (isPlainObject(schema)) {
    return Object.entries(schema).map(([name, type]) => ({
      name,
      type: resolveType(type as TypeLike),
    }));
  }
  throw new PlanError(
    `${what} must be an Arrow schema or an object such as { id: "Int64" }, but got ${describeValue(schema)}.`,
  );
}

/** One ASCII character other than a line break, as its code. */
export function checkCharacter(what: string, value: unknown): number {
  const text = checkString(what, value);
  if (text.length === 1 && text < "\x7f" && !"\r\n".includes(text)) return text.charCodeAt(0);
  throw new PlanError(`${what} must be one ASCII character, but got ${quote(text)}.`);
}

import type { InputFile } from "../../storage/store.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import type { Field } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { TableFolder } from "./folder.js";

// Delta Lake and Iceberg both describe a version of a table as Parquet files, less some rows.

/** A column of a table, or a part of one, and how to find it in a data file. */
export interface TableColumn extends Field {
  /** Finds it where the file's fields have IDs. */
  readonly id?: number;
  /** Find it otherwise. Undefined if only its ID will do. */
  readonly storedNames?: readonly string[];
  /** Its value in a file that lacks it; null by default. */
  readonly initial?: Value;
  /** A struct's fields, a list's item, or a map's key and value. */
  readonly children: readonly TableColumn[];
}

/** Rows are deleted if they equal a row of one of the files in all of the columns. */
export interface EqualityDeletes {
  readonly columns: readonly TableColumn[];
  readonly files: readonly InputFile[];
}

export interface Deletes {
  /** Of rows in the data file, ascending. */
  readonly positions: Float64Array;
  readonly equalities: readonly EqualityDeletes[];
}

export interface DataFile {
  /** For `TableFolder.file`. */
  readonly path: string;
  /** The values of the partition columns that it may lack. */
  readonly constants: ReadonlyMap<TableColumn, Value>;
  deletes(): Promise<Deletes>;
}

export interface Snapshot {
  readonly folder: TableFolder;
  readonly columns: readonly TableColumn[];
  readonly estimatedRows: number;
  readonly fileCount: number;
  /** The options that would open this snapshot again. */
  readonly detected: Readonly<Record<string, unknown>>;
  readonly warnings: readonly string[];
  /** The data files that may have rows which pass the filters. */
  files(filters: readonly ColumnFilter[], signal: AbortSignal): Promise<DataFile[]>;
}

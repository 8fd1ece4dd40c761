import { listNames, PlanError, quote, suggest } from "../../errors.js";
import type { TableFormat } from "../../sources/lakehouse/options.js";
import { type FileFormat, FORMATS, isTableFormat } from "../../sources/open.js";
import type { SqlSettings } from "../state.js";
import type { FileClauses } from "../syntax/statement-ast.js";
import { unsupported } from "../syntax/tree.js";
import type { CellFormats } from "./cell-formats.js";
import { checkTuning, isParquetLayout } from "./tuning.js";

// DataFusion's OPTIONS ('format.has_header' 'true'), as the options of the readers and writers.

type Options = Record<string, unknown> & { cells?: CellFormats };
type Convert = (value: string, name: string) => Options;

interface Option {
  readonly formats: readonly FileFormat[];
  readonly read?: Convert;
  readonly write?: Convert;
}

function flag(value: string, name: string): boolean {
  if (/^(true|false)$/i.test(value)) return value.toLowerCase() === "true";
  throw new PlanError(`The option ${name} is true or false, but got ${quote(value)}.`);
}

/** DataFusion also takes a character's code. */
function character(value: string): string {
  return /^\d\d+$/.test(value) ? String.fromCharCode(Number(value)) : value;
}

function both(convert: Convert): Pick<Option, "read" | "write"> {
  return { read: convert, write: convert };
}

/** For what the readers find out for themselves. */
const DETECTED: Convert = () => ({});

/** For an option of which only the value that describes what is done anyway can be honoured. */
function only(wanted: RegExp): Convert {
  return (value, name) => {
    if (wanted.test(value)) return {};
    throw unsupported(`The value ${quote(value)} of the option ${name}`);
  };
}

const CSV: FileFormat[] = ["csv"];

function cellFormat(key: keyof CellFormats): [string, Option] {
  const parse = key.startsWith("ignore") ? flag : String;
  return [
    key,
    { formats: CSV, write: (value, name) => ({ cells: { [key]: parse(value, name) } }) },
  ];
}

const CELL_FORMATS = [
  "date_format",
  "datetime_format",
  "time_format",
  "timestamp_format",
  "timestamp_tz_format",
  "ignore_leading_whitespace",
  "ignore_trailing_whitespace",
] as const;

const OPTIONS: Readonly<Record<string, Option | undefined>> = {
  sheet: { formats: ["excel"], ...both((sheet) => ({ sheet })) },
  range: { formats: ["excel"], read: (range) => ({ range }) },
  has_header: {
    formats: ["csv", "excel"],
    ...both((value, name) => ({ hasHeader: flag(value, name) })),
  },
  delimiter: { formats: CSV, ...both((value) => ({ delimiter: character(value) })) },
  quote: { formats: CSV, ...both((value) => ({ quote: character(value) })) },
  escape: { formats: CSV, read: (value) => ({ escape: character(value) }) },
  comment: { formats: CSV, read: (value) => ({ comment: character(value) }) },
  double_quote: { formats: CSV, read: DETECTED, write: only(/^true$/i) },
  terminator: { formats: CSV, read: only(/^[\r\n]+$/), write: only(/^\n$/) },
  newlines_in_values: { formats: CSV, ...both((value, name) => (flag(value, name), {})) },
  truncated_rows: { formats: CSV, read: (value, name) => ({ truncatedRows: flag(value, name) }) },
  null_value: {
    formats: CSV,
    read: (value) => ({ nullValues: value }),
    write: (value) => ({ nullValue: value }),
  },
  encoding: { formats: ["csv", "json"], read: (encoding) => ({ encoding }) },
  newline_delimited: {
    formats: ["json"],
    read: DETECTED,
    write: (value, name) => ({ array: !flag(value, name) }),
  },
  compression: {
    formats: ["csv", "json", "parquet"],
    read: DETECTED,
    write(value) {
      const [, compression, level] = /^(.*?)(?:\((\d+)\))?$/s.exec(value.toLowerCase()) ?? [];
      return level ? { compression, compressionLevel: Number(level) } : { compression };
    },
  },
  binary_as_string: {
    formats: ["parquet"],
    read: (value, name) => ({ binaryAsString: flag(value, name) }),
  },
  // Every string type is read as Utf8.
  schema_force_view_types: { formats: ["parquet"], read: (value, name) => (flag(value, name), {}) },
  ...Object.fromEntries(CELL_FORMATS.map(cellFormat)),
  max_row_group_size: {
    formats: ["parquet"],
    read: DETECTED,
    write: (value) => ({ rowGroupSize: Number(value) }),
  },
};

/** DELTATABLE is what delta-rs calls it in DataFusion. */
export function tableFormatOf({ format }: FileClauses): TableFormat | undefined {
  return format === "deltatable" ? "delta" : isTableFormat(format) ? format : undefined;
}

export function formatOf(file: FileClauses): FileFormat | undefined {
  const { format } = file;
  if (format === null) return undefined;
  if (format === "ndjson") return "json";
  if (tableFormatOf(file)) throw unsupported("Writing to a Delta Lake or Iceberg table");
  if (format === "xlsx") return "excel";
  if (Object.hasOwn(FORMATS, format)) return format as FileFormat;
  const known = listNames(Object.keys(FORMATS));
  throw new PlanError(`${quote(format)} is not a file format. The formats are ${known}.`);
}

/** The clauses with the session's settings for what their options leave open. */
export function withSettings(file: FileClauses, format: FileFormat, sql: SqlSettings): FileClauses {
  if (format !== "parquet") return file;
  const settings = {
    compression: sql.parquetCompression,
    max_row_group_size: sql.parquetRowGroupSize,
  };
  const defaults = Object.entries(settings).filter(
    (entry): entry is [string, string] =>
      entry[1] !== null && !file.options.has(`format.${entry[0]}`),
  );
  return { ...file, options: new Map([...defaults, ...file.options]) };
}

export function fileOptions(file: FileClauses, format: FileFormat, use: "read" | "write"): Options {
  const options: Options = {};
  const fitting = Object.keys(OPTIONS).filter((key) => OPTIONS[key]?.formats.includes(format));
  for (const [name, value] of file.options) {
    const key = name.replace(/^format\./, "");
    if (format === "parquet" && isParquetLayout(key)) {
      checkTuning(`datafusion.execution.parquet.${key.split("::")[0]}`, value);
      if (use === "write")
        console.warn(
          "%s",
          `The option ${quote(name)} has no effect: Fusebook lays out Parquet files itself.`,
        );
      continue;
    }
    const convert = fitting.includes(key) ? OPTIONS[key]?.[use] : undefined;
    if (!convert) {
      const usable = fitting.filter((each) => OPTIONS[each]?.[use]);
      throw new PlanError(
        `Fusebook has no option ${quote(name)} to ${use} ${FORMATS[format].name}.${suggest(key, usable)} The options are ${listNames(usable)}.`,
      );
    }
    const { cells, ...others } = convert(value, name);
    Object.assign(options, others, cells && { cells: { ...options.cells, ...cells } });
  }
  return options;
}

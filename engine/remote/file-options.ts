import {
  asList,
  checkChoice,
  checkFlag,
  checkOptions,
  checkString,
  isPlainObject,
} from "../arguments.js";
import { describeValue, PlanError, UnsupportedError } from "../errors.js";
import type { RemoteWrite } from "../session/remote.js";

/** Options for one of Spark's own readers or writers, by Spark's names. */
export type SparkSettings = Readonly<Record<string, string | number | boolean>>;

/** What the readers of a Spark context take. */
export interface SparkReadOptions {
  /** Passed to Spark's reader, such as `{ multiLine: true }`. */
  readonly options?: SparkSettings;
  /** Stops the search for the schema. */
  readonly signal?: AbortSignal;
}

/** What a Spark context's `readCsv` takes. Spark detects the columns' types, but not the dialect. */
export interface SparkCsvOptions extends SparkReadOptions {
  /** Whether the first row names the columns, as it does by default. */
  readonly hasHeader?: boolean;
  /** A comma by default. */
  readonly delimiter?: string;
  /** `"` by default. */
  readonly quote?: string;
  /** What escapes a quote inside quotes; by default, another quote. */
  readonly escape?: string;
  /** The character that starts a line to ignore. */
  readonly comment?: string;
  /** False reads every column as text. */
  readonly inferTypes?: boolean;
}

/** What a Spark context's `write` and `writeTable` take. */
export interface SparkWriteOptions {
  /** One of Spark's formats; `"parquet"` by default. */
  readonly format?: string;
  /** What to do if the folder or table exists; `"error"` by default. */
  readonly mode?: "error" | "append" | "overwrite" | "ignore";
  /** The columns whose values name subfolders. */
  readonly partitionBy?: string | readonly string[];
  /** Passed to Spark's writer, such as `{ compression: "zstd" }`. */
  readonly options?: SparkSettings;
  /** Stops the write. */
  readonly signal?: AbortSignal;
}

const SAVE_MODES = {
  error: "SAVE_MODE_ERROR_IF_EXISTS",
  append: "SAVE_MODE_APPEND",
  overwrite: "SAVE_MODE_OVERWRITE",
  ignore: "SAVE_MODE_IGNORE",
};

/** Spark's own defaults would read a malformed row as nulls, and write another kind of CSV. */
const READ_DEFAULTS = new Map<string, SparkSettings>([
  ["csv", { mode: "FAILFAST", header: true, inferSchema: true, escape: '"' }],
  ["json", { mode: "FAILFAST" }],
]);
const MICROSECONDS = {
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};
const WRITE_DEFAULTS = new Map<string, SparkSettings>([
  [
    "csv",
    {
      ...MICROSECONDS,
      header: true,
      escape: '"',
      ignoreLeadingWhiteSpace: false,
      ignoreTrailingWhiteSpace: false,
    },
  ],
  ["json", MICROSECONDS],
]);

export const CSV_OPTIONS = ["hasHeader", "delimiter", "quote", "escape", "comment", "inferTypes"];

/** Later ones win. Spark reads the names in any case, so `Header` replaces `header`. */
export function settingsText(
  ...layers: readonly (SparkSettings | undefined)[]
): Record<string, string> {
  const entries = new Map<string, [string, string]>();
  for (const layer of layers) {
    if (layer !== undefined && !isPlainObject(layer)) {
      throw new PlanError(`Spark's options must be an object, but got ${describeValue(layer)}.`);
    }
    for (const [name, value] of Object.entries(layer ?? {})) {
      if (value !== undefined) entries.set(name.toLowerCase(), [name, String(value)]);
    }
  }
  return Object.fromEntries(entries.values());
}

function csvSettings({
  hasHeader,
  inferTypes,
  delimiter,
  quote,
  escape = quote,
  comment,
}: SparkCsvOptions): SparkSettings {
  const characters = Object.entries({ delimiter, quote, escape, comment }).filter(
    ([, value]) => value !== undefined,
  );
  return {
    header: checkFlag("hasHeader", hasHeader, true),
    inferSchema: checkFlag("inferTypes", inferTypes, true),
    ...Object.fromEntries(characters.map(([name, value]) => [name, checkString(name, value)])),
  };
}

export function readSettings(format: string, options: SparkCsvOptions): Record<string, string> {
  return settingsText(
    READ_DEFAULTS.get(format),
    format === "csv" ? csvSettings(options) : {},
    options.options,
  );
}

/** A WriteOperation, without its input and its destination. */
export function writeOperation(owner: string, given: SparkWriteOptions): object {
  checkOptions(owner, given, ["format", "mode", "partitionBy", "options", "signal"]);
  const { format = "parquet", mode = "error", partitionBy, options } = given;
  return {
    source: checkString("format", format),
    mode: SAVE_MODES[
      checkChoice("mode", mode, Object.keys(SAVE_MODES) as (keyof typeof SAVE_MODES)[])
    ],
    partitioningColumns: asList(partitionBy).map((name) =>
      checkString("A column of partitionBy", name),
    ),
    options: settingsText(WRITE_DEFAULTS.get(format), options),
  };
}

/** The options of a DataFrame's own writers that Spark has too, with its names for them. */
const SHARED_OPTIONS = new Map([
  ["hasHeader", "header"],
  ["delimiter", "delimiter"],
  ["quote", "quote"],
  ["nullValue", "nullValue"],
  ["compression", "compression"],
]);

/** The WriteOperation for `df.writeParquet` and its siblings. */
export function fileWrite({ format, path, options = {} }: RemoteWrite): object {
  if (!isPlainObject(options)) checkOptions("A writer", options, [...SHARED_OPTIONS.keys()]);
  const { partitionBy, ...rest } = options as SparkWriteOptions;
  const given = Object.entries(rest).filter(
    ([name, value]) => name !== "signal" && value !== undefined,
  );
  const unknown =
    { arrow: "Arrow files", excel: "Excel files" }[format] ??
    given.find(([name]) => !SHARED_OPTIONS.has(name))?.[0];
  if (unknown) {
    throw new UnsupportedError(
      `Spark's writer does not take ${unknown}. Use the Spark context's write with Spark's own options, or write from "await df.cache()".`,
    );
  }
  const settings = Object.fromEntries(
    given.map(([name, value]) => [SHARED_OPTIONS.get(name), value]),
  );
  if (settings.quote) settings.escape = settings.quote;
  return {
    ...writeOperation("write", { format, partitionBy, options: settings }),
    path: path instanceof URL ? path.href : checkString("The path", path),
  };
}

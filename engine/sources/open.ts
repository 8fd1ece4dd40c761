import { checkOptions, checkString } from "../arguments.js";
import { listNames, PlanError, quote } from "../errors.js";
import { isUrl, type Stores, withoutSecrets } from "../storage/locate.js";
import type { TableSource } from "../tables/table-source.js";
import type { Format } from "./files/format.js";
import { type FileInput, fileLister, hasExtension } from "./files/listing.js";
import { READ_OPTIONS, type ReadOptions } from "./files/options.js";
import type { TableFormat } from "./lakehouse/options.js";
import { load } from "./load.js";

/** Each is read by `format` in the folder of its name, which loads on first use. */
export const FORMATS = {
  csv: { name: "CSV", extensions: [".csv", ".tsv", ".psv"] },
  json: { name: "JSON", extensions: [".json", ".jsonl", ".ndjson"] },
  parquet: { name: "Parquet", extensions: [".parquet", ".parq", ".pq"] },
  arrow: { name: "Arrow", extensions: [".arrow", ".arrows", ".feather", ".ipc"] },
  avro: { name: "Avro", extensions: [".avro"] },
  excel: { name: "Excel", extensions: [".xlsx", ".xlsm"] },
} as const;

export type FileFormat = keyof typeof FORMATS;

/** The format that a path's extension names. A further one such as `.gz` is passed over. */
export function formatOfPath(path: string): FileFormat | undefined {
  const formats = Object.keys(FORMATS) as FileFormat[];
  return formats.find((format) => hasExtension(path, FORMATS[format].extensions));
}

/** Opens a table, and finds its columns. Without a format, the names of its files tell it. */
export function openSource(
  stores: Stores,
  format: FileFormat | TableFormat | undefined,
  input: FileInput,
  options: object = {},
): TableSource {
  // The store gets ready while the reader loads.
  if (isUrl(input)) stores.locate(input).store.prepare?.();
  const chosen = format ?? formatOfTable(stores, input);
  if (!isTableFormat(chosen)) return openFiles(stores, chosen, input, options);
  const { openTable } = load<typeof import("./lakehouse/index.js")>("./lakehouse/index.js");
  return openTable(stores, chosen, input, options);
}

export function isTableFormat(format: unknown): format is TableFormat {
  return format === "delta" || format === "iceberg";
}

/** A table's folder has Parquet files, but their rows are not the table's. */
function formatOfTable(stores: Stores, input: FileInput): TableFormat | undefined {
  if (typeof input !== "string" && !(input instanceof URL)) return undefined;
  const { store, path } = stores.locate(input);
  if (formatOfPath(path) || store.isFile(path)) return undefined;
  const root = path.replace(/\/*$/, "/");
  if (store.find(`${root}_delta_log/`) === "folder") return "delta";
  const metadata = store.list(`${root}metadata/`, "*.metadata.json{,.gz}", () => true);
  return metadata.length > 0 ? "iceberg" : undefined;
}

function openFiles(
  stores: Stores,
  format: FileFormat | undefined,
  input: FileInput,
  options: object,
): TableSource {
  const chosen = format ?? formatOfFiles(stores, input);
  const { name, extensions } = FORMATS[chosen];
  const reader = load<{ format: Format }>(`./${chosen}/index.js`).format;
  checkOptions(`The ${name} reader`, options, [...reader.options, ...READ_OPTIONS]);
  const { fileExtension, schema } = options as ReadOptions;
  const list = fileLister(stores, input, {
    extensions:
      fileExtension === undefined
        ? extensions
        : [checkString("fileExtension", fileExtension).toLowerCase()],
    mayBeEmpty: schema !== undefined,
  });
  const items: readonly unknown[] = Array.isArray(input) ? input : [input];
  const first =
    typeof items[0] === "string" || items[0] instanceof URL
      ? quote(withoutSecrets(String(items[0]))).slice(1, -1)
      : "bytes";
  const description = `${chosen} ${first}${items.length > 1 ? ` and ${items.length - 1} more` : ""}`;
  const { FileTable } = load<typeof import("./files/file-table.js")>("./files/file-table.js");
  return new FileTable(description, name, reader, list, options);
}

function formatOfFiles(stores: Stores, input: FileInput): FileFormat {
  // Looking at a URL can mean downloading it, so its name is taken at its word.
  const named = isUrl(input) && formatOfPath(stores.locate(input).path);
  if (named) return named;
  const files = fileLister(stores, input, { extensions: null, mayBeEmpty: false })
    .now()
    .map(({ file }) => file);
  const formats = new Set(
    files.flatMap(({ content }) => (typeof content === "string" && formatOfPath(content)) || []),
  );
  if (formats.size === 1) return [...formats][0];
  const problem =
    formats.size === 0
      ? `No extension tells the format of ${files[0].label}`
      : `The files are of several formats: ${listNames([...formats])}`;
  throw new PlanError(`${problem}. Name the format, as readCsv and STORED AS CSV do.`);
}

import { randomBytes } from "node:crypto";
import { asList, checkChoice, checkOptions, checkString } from "../arguments.js";
import type { Batch } from "../columns/column.js";
import { listNames, PlanError, quote, suggest, UnsupportedError } from "../errors.js";
import { ARCHIVED } from "../sources/files/listing.js";
import { type FileFormat, formatOfPath, FORMATS } from "../sources/open.js";
import { type Location, PART } from "../storage/store.js";
import type { Field } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Part, Writer } from "./encoder.js";
import type { WriteOptions } from "./options.js";
import { type MakeCalls, Output, writeParts } from "./output.js";
import { splitByFolder } from "./partitions.js";

const WRITERS: Partial<Record<FileFormat, () => Promise<{ writer: Writer }>>> = {
  csv: () => import("./csv.js"),
  json: () => import("./json.js"),
  parquet: () => import("./parquet/index.js"),
  arrow: () => import("./arrow.js"),
  excel: () => import("./excel/index.js"),
};

export interface Target extends Location {
  /** Whether the folder at the path keeps its files, and gains more. */
  readonly adds?: boolean;
}

export interface Written {
  readonly fields: readonly Field[];
  readonly batches: AsyncIterable<Batch>;
  readonly makeCalls: MakeCalls;
}

/**
 * Writes batches to a file, and counts the rows. With `partitionBy`, or a path that is a folder or
 * ends in a slash, it writes a folder. Without a format, the path's extension tells it.
 */
export async function writeFormat(
  format: FileFormat | undefined,
  { fields, batches, makeCalls }: Written,
  { store, path, adds }: Target,
  options: object = {},
): Promise<number> {
  const chosen = format ?? formatOfPath(path);
  if (!chosen)
    throw new PlanError(`No extension tells the format of ${quote(path)}. Name the format.`);
  const { name, extensions } = FORMATS[chosen];
  const writer = (await WRITERS[chosen]?.())?.writer;
  if (!writer)
    throw new UnsupportedError(`${name} can be read, but not written. Write Parquet instead.`);
  checkOptions(`The ${name} writer`, options, [...writer.options, "partitionBy", "signal"]);
  const { partitionBy, signal, compression } = options as WriteOptions & { compression?: string };
  const keys = asList(partitionBy).map((key) => partitionKey(fields, key));
  const isStored = (_: unknown, position: number): boolean => !keys.includes(position);
  const stored = checkColumns(fields.filter(isStored));
  const byName = /\.gz$/i.test(path) ? "gzip" : "uncompressed";
  const isGzipped =
    writer.isText &&
    checkChoice("compression", compression ?? byName, ["gzip", "uncompressed"]) === "gzip";
  const warn = warner(quote(path));
  if (writer.isText && ARCHIVED.test(path))
    warn("name", "The name suggests a compression that cannot be written. Only gzip can, as .gz.");
  const startFile = await writer.prepare(options, {
    fields: stored,
    path,
    warn,
    isGzipped,
  });

  const isFolder = keys.length > 0 || /[/\\]$/.test(path) || store.isFolder(path);
  const mode = adds ? "add" : isFolder ? "folder" : "file";
  const partName = `${adds ? newPartName() : PART}${extensions[0]}${isGzipped ? ".gz" : ""}`;
  let rows = 0;
  await store.write(path, { mode, signal }, async (draft) => {
    const outputs = new Map<string, Output>();
    const outputIn = async (folder: string): Promise<Output> => {
      if (!outputs.has(folder)) {
        const file = await draft.create(mode === "file" ? "" : folder + partName);
        outputs.set(folder, new Output(file, startFile()));
      }
      return outputs.get(folder) as Output;
    };
    if (keys.length === 0 && !adds) await outputIn("");
    async function* parts(): AsyncGenerator<readonly [Output, Part]> {
      for await (const batch of batches) {
        rows += batch.length;
        for (const [folder, { length, columns }] of splitByFolder(batch, fields, keys, warn)) {
          const output = await outputIn(folder);
          for (const part of output.encoder.write({ length, columns: columns.filter(isStored) }))
            yield [output, part];
        }
      }
      for (const output of outputs.values())
        for (const part of output.encoder.flush?.() ?? []) yield [output, part];
    }
    await writeParts(parts(), makeCalls);
    for (const output of outputs.values()) await output.finish();
    signal?.throwIfAborted();
  });
  return rows;
}

let lastStamp = 0;

/** Files are read in the order of their names, so later rows come later. */
function newPartName(): string {
  lastStamp = Math.max(Date.now(), lastStamp + 1);
  return `part-${lastStamp}-${randomBytes(4).toString("hex")}`;
}

function partitionKey(fields: readonly Field[], key: string): number {
  const names = fields.map(({ name }) => name);
  const position = names.indexOf(checkString("Each of partitionBy", key));
  if (position < 0) {
    throw new PlanError(
      `partitionBy names ${quote(key)}, but the columns are ${listNames(names)}.${suggest(key, names)}`,
    );
  }
  const { type } = fields[position];
  if (!["list", "struct", "map", "binary", "interval", "duration"].includes(type.kind))
    return position;
  throw new PlanError(
    `Cannot partition by ${quote(key)}: a folder's name cannot hold ${typeName(type)}.`,
  );
}

function checkColumns(fields: readonly Field[]): readonly Field[] {
  if (fields.length === 0) throw new PlanError("There are no columns to write.");
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name))
      throw new PlanError(
        `Two columns are named ${quote(name)}. Rename or drop one before writing.`,
      );
    seen.add(name);
  }
  return fields;
}

function warner(label: string): (topic: string, message: string) => void {
  const topics = new Set<string>();
  return (topic, message) => {
    if (!topics.has(topic)) console.warn("%s", `${label}: ${message}`);
    topics.add(topic);
  };
}

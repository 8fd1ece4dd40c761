import { statSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { asList, checkChoice, checkOptions, checkString } from "../arguments.js";
import type { Batch } from "../columns/column.js";
import {
  ExecutionError,
  listNames,
  PlanError,
  quote,
  suggest,
  UnsupportedError,
} from "../errors.js";
import { systemReason } from "../sources/files/input-file.js";
import { localPath } from "../sources/files/listing.js";
import { type FileFormat, formatOfPath, FORMATS } from "../sources/open.js";
import type { Field } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Writer } from "./encoder.js";
import type { WriteOptions } from "./options.js";
import { Output } from "./output.js";
import { splitByFolder } from "./partitions.js";
import { PART, replacing } from "./replace.js";

const WRITERS: Partial<Record<FileFormat, () => Promise<{ writer: Writer }>>> = {
  csv: () => import("./csv.js"),
  json: () => import("./json.js"),
  parquet: () => import("./parquet/index.js"),
  arrow: () => import("./arrow.js"),
};

/**
 * Writes batches to a file, and counts the rows. With `partitionBy`, or a path that is a folder or
 * ends in a slash, it writes a folder. Without a format, the path's extension tells it.
 */
export async function writeFormat(
  format: FileFormat | undefined,
  fields: readonly Field[],
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  target: string | URL,
  options: object = {},
): Promise<number> {
  const path = localPath(target);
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
  const startFile = await writer.prepare(options, {
    fields: stored,
    path,
    warn: warner(quote(path)),
  });

  let rows = 0;
  const fill = async (draft: string, isFolder: boolean): Promise<void> => {
    const outputs = new Map<string, Output>();
    const outputIn = async (folder: string): Promise<Output> => {
      if (!outputs.has(folder)) {
        if (folder) await mkdir(join(draft, folder), { recursive: true });
        const file = isFolder
          ? join(draft, folder, `${PART}${extensions[0]}${isGzipped ? ".gz" : ""}`)
          : draft;
        outputs.set(folder, new Output(file, startFile(), isGzipped));
      }
      return outputs.get(folder) as Output;
    };
    if (keys.length === 0) await outputIn("");
    for await (const batch of batches) {
      rows += batch.length;
      for (const [folder, { length, columns }] of splitByFolder(batch, fields, keys)) {
        await (await outputIn(folder)).write({ length, columns: columns.filter(isStored) });
      }
    }
    for (const output of outputs.values()) await output.finish();
    signal?.throwIfAborted();
  };
  try {
    const isFolder =
      keys.length > 0 ||
      /[/\\]$/.test(path) ||
      !!statSync(path, { throwIfNoEntry: false })?.isDirectory();
    await replacing(path, isFolder, (draft) => fill(draft, isFolder));
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException | undefined)?.syscall) throw cause;
    throw new ExecutionError(
      `Cannot write ${quote(path)}: ${systemReason(cause)}. Nothing was replaced.`,
      { cause },
    );
  }
  return rows;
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

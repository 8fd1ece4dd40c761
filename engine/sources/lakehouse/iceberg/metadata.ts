import { gunzipSync } from "node:zlib";
import { describeValue, listNames, PlanError, quote, UnsupportedError } from "../../../errors.js";
import type { Stores } from "../../../storage/locate.js";
import type { Location } from "../../../storage/store.js";
import { type InputFile, readBytes } from "../../files/input-file.js";
import { MAX_BLOCK_BYTES } from "../../limits.js";
import { TableFolder } from "../folder.js";
import { parseExactly, reading } from "../records.js";
import type { IcebergSchema } from "./schema.js";

// The parts of a table's metadata that a reader needs, under the specification's names.

/** Text if it has too many digits for a number. */
type Id = number | string;

export interface PartitionField {
  readonly "source-id"?: number;
  readonly transform: string;
}

export interface SnapshotEntry {
  readonly "snapshot-id": Id;
  readonly "schema-id"?: number;
  readonly "manifest-list"?: string;
  readonly "key-id"?: string;
  readonly summary?: Readonly<Record<string, string>>;
}

export interface TableMetadata {
  readonly "format-version": number;
  readonly location: string;
  readonly schema?: IcebergSchema;
  readonly schemas?: readonly IcebergSchema[];
  readonly "current-schema-id"?: number;
  readonly "partition-spec"?: readonly PartitionField[];
  readonly "partition-specs"?: readonly { "spec-id": number; fields: PartitionField[] }[];
  readonly properties?: Readonly<Record<string, string>>;
  readonly "current-snapshot-id"?: Id | null;
  readonly snapshots?: readonly SnapshotEntry[];
  readonly refs?: Readonly<Record<string, { "snapshot-id": Id; type: string }>>;
}

const METADATA = /^v?(\d+)(-.*)?(\.gz)?\.metadata\.json(\.gz)?$/;

export interface FoundMetadata {
  readonly folder: TableFolder;
  readonly file: InputFile;
  /** Set if the file is not in a table's `metadata` folder, and so does not tell where the root is. */
  readonly isApart?: boolean;
  readonly warnings: readonly string[];
}

/** A table's root and its metadata file, from the path of either. */
export function findMetadata(stores: Stores, { store, path }: Location): FoundMetadata {
  if (/\.json(\.gz)?$/.test(path)) {
    const file = store.find(path);
    if (typeof file !== "object")
      throw new PlanError(`Cannot read ${quote(path)}: there is no such file.`);
    const parent = /^(.*)[/\\]/s.exec(path)?.[1] ?? ".";
    const root = /^(.*[/\\]|)metadata$/s.exec(parent)?.[1];
    const folder = new TableFolder(stores, { store, path: (root ?? parent) || "." });
    return { folder, file, isApart: root === undefined, warnings: [] };
  }
  const folder = new TableFolder(stores, { store, path });
  const hinted = followHint(folder);
  if (hinted) return { folder, file: hinted, warnings: [] };
  const versions = [...(folder.list("metadata") ?? [])].flatMap(([name, file]) =>
    METADATA.test(name) ? [{ file, version: Number(METADATA.exec(name)?.[1]) }] : [],
  );
  const [last, before] = versions.sort((a, b) => b.version - a.version);
  const advice = "Name the metadata file that the table's catalog gives";
  if (!last)
    throw new PlanError(`No Iceberg metadata was found in ${quote(folder.path)}. ${advice}.`);
  if (before?.version === last.version)
    throw new PlanError(
      `Both ${last.file.label} and ${before.file.label} are the newest. ${advice}.`,
    );
  const warning = `${last.file.label} is the newest metadata file, and is taken to be current. A commit that failed can leave one too. ${advice}, to be sure.`;
  return { folder, file: last.file, warnings: [warning] };
}

/** A table without a catalog notes its version after each commit, so the note may be behind. */
function followHint(folder: TableFolder): InputFile | undefined {
  const hint = folder.find("metadata/version-hint.text");
  if (!hint) return undefined;
  const text = readBytes(hint, 0, hint.size).toString().trim();
  const named = (stem: string): InputFile | undefined =>
    folder.find(`metadata/${stem}.metadata.json`) ??
    folder.find(`metadata/${stem}.gz.metadata.json`);
  if (!/^\d{1,9}$/.test(text)) return named(text.replace(/\.metadata\.json$/, ""));
  let file: InputFile | undefined;
  for (let version = Number(text), next; (next = named(`v${version}`)); version++) file = next;
  return file;
}

export function readMetadata(file: InputFile): TableMetadata {
  const metadata = reading(file, "Iceberg metadata", () => {
    const stored = readBytes(file, 0, file.size);
    const bytes =
      stored[0] === 0x1f ? gunzipSync(stored, { maxOutputLength: MAX_BLOCK_BYTES }) : stored;
    return parseExactly<TableMetadata | null>(bytes.toString(), (number) => number.length > 15);
  });
  const version = metadata?.["format-version"];
  if (!metadata || !version)
    throw new PlanError(`${file.label} is not an Iceberg table's metadata.`);
  if (![1, 2, 3].includes(version))
    throw new UnsupportedError(
      `It has format version ${describeValue(version)}; versions 1 to 3 are read.`,
    );
  return metadata;
}

/** The snapshot that the option names, which an empty table lacks, and the schema to read it with. */
export function chooseSnapshot(
  metadata: TableMetadata,
  wanted: unknown,
): { snapshot: SnapshotEntry | undefined; schema: IcebergSchema } {
  const isId = typeof wanted === "bigint" || Number.isSafeInteger(wanted);
  if (wanted !== undefined && typeof wanted !== "string" && !isId) {
    throw new PlanError(
      `snapshot must be an ID, a tag or a branch, but got ${describeValue(wanted)}. A long ID must be a bigint or a string.`,
    );
  }
  const { snapshots = [] } = metadata;
  const current = { "snapshot-id": metadata["current-snapshot-id"] ?? -1, type: "branch" };
  const refs = new Map([["main", current], ...Object.entries(metadata.refs ?? {})]);
  const ref = wanted === undefined ? current : refs.get(wanted as string);
  const id = String(ref?.["snapshot-id"] ?? wanted);
  const snapshot = snapshots.find((each) => String(each["snapshot-id"]) === id);
  if (!snapshot && !(ref && id === "-1")) {
    const known = [...refs.keys(), ...snapshots.map((each) => `${each["snapshot-id"]}`).reverse()];
    throw new PlanError(`It has no snapshot ${quote(id)}. It has ${listNames(known)}.`);
  }
  // The past is read with the schema of its day, and a branch with today's.
  const own = ref?.type === "branch" ? undefined : snapshot?.["schema-id"];
  const schemaId = own ?? metadata["current-schema-id"];
  const schema =
    metadata.schemas?.find((each) => each["schema-id"] === schemaId) ?? metadata.schema;
  if (!schema) throw new Error("its schema is missing");
  return { snapshot, schema };
}

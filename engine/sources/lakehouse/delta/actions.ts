import { unescape } from "node:querystring";
import { type InputFile, readBytes, readUpTo } from "../../files/input-file.js";
import { openFile } from "../../parquet/file.js";
import { readRowGroup } from "../../parquet/row-group.js";
import { ALL_ROWS, piecesOf, scannerFor } from "../data-file.js";
import { fetchWhole, plainPath, type TableFolder } from "../folder.js";
import { reading, recordsOf } from "../records.js";
import { LOG, type LogSegment } from "./log.js";

// The parts of the log's actions that a reader needs, under the protocol's names.

export interface VectorDescriptor {
  readonly storageType: string;
  readonly pathOrInlineDv: string;
  readonly offset?: number | null;
  readonly sizeInBytes: number;
  readonly cardinality: number;
}

export interface FileAction {
  /** Percent-encoded. */
  readonly path: string;
  readonly partitionValues?: Readonly<Record<string, string | null>> | null;
  readonly size: number;
  readonly modificationTime: number;
  readonly stats?: string | null;
  readonly deletionVector?: VectorDescriptor | null;
}

export interface Metadata {
  readonly format: { readonly provider: string };
  readonly schemaString: string;
  readonly partitionColumns: readonly string[];
  readonly configuration?: Readonly<Record<string, string>> | null;
}

export interface Protocol {
  readonly minReaderVersion: number;
  readonly readerFeatures?: readonly string[] | null;
}

interface Action {
  readonly add?: FileAction | null;
  readonly remove?: FileAction | null;
  readonly metaData?: Metadata | null;
  readonly protocol?: Protocol | null;
  readonly sidecar?: { readonly path: string } | null;
}

export interface TableState {
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  /** The oldest first. */
  readonly files: readonly FileAction[];
}

/** A checkpoint's removals are only for cleaning up, so they are not read. */
const CHECKPOINT_COLUMNS = ["add", "metaData", "protocol", "sidecar"];

export function replay(folder: TableFolder, { checkpoint, commits }: LogSegment): TableState {
  const files = new Map<string, FileAction>();
  let protocol: Protocol | undefined;
  let metadata: Metadata | undefined;
  const apply = (file: InputFile): void => {
    for (const action of reading(file, "a Delta log", () => actionsOf(file))) {
      if (action.remove) files.delete(identityOf(action.remove));
      if (action.add) files.set(identityOf(action.add), action.add);
      protocol = action.protocol ?? protocol;
      metadata = action.metaData ?? metadata;
      const sidecar = action.sidecar && unescape(action.sidecar.path).split("/").at(-1);
      if (sidecar) apply(folder.fileNow(`${LOG}/_sidecars/${sidecar}`));
    }
  };
  const log = [...checkpoint, ...commits];
  for (const file of log) void fetchWhole(file);
  log.forEach(apply);
  if (!protocol || !metadata) throw new Error("its log has no protocol, or no schema");
  const byAge = [...files.values()].sort((a, b) => a.modificationTime - b.modificationTime);
  return { protocol, metadata, files: byAge };
}

/** A file with another deletion vector counts as another file. */
function identityOf({ path, deletionVector: vector }: FileAction): string {
  const id = vector ? `${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ""}` : "";
  return `${id} ${plainPath(unescape(path))}`;
}

function actionsOf(file: InputFile): Action[] {
  if (readUpTo(file, 0, 4).toString("latin1") !== "PAR1") {
    const lines = readBytes(file, 0, file.size)
      .toString()
      .match(/\S[^\n]*/g);
    if (!lines) throw new Error("it is empty");
    return lines.map((line) => JSON.parse(line));
  }
  const scanner = scannerFor(openFile(file));
  const projection = scanner.fields.flatMap(({ name }, k) =>
    CHECKPOINT_COLUMNS.includes(name) ? [k] : [],
  );
  const fields = projection.map((k) => scanner.fields[k]);
  return piecesOf(scanner, ALL_ROWS, projection).flatMap(({ input }) =>
    [...readRowGroup(input)].flatMap((batch) => recordsOf<Action>(fields, batch)),
  );
}

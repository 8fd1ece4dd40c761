import { quote, UnsupportedError } from "../../../errors.js";
import type { Stores } from "../../../storage/locate.js";
import type { Location } from "../../../storage/store.js";
import type { ColumnFilter } from "../../../tables/table-source.js";
import type { Value } from "../../../types/value.js";
import { overlapped, plainPath, type TableFolder } from "../folder.js";
import type { IcebergReadOptions } from "../options.js";
import { failureIn } from "../records.js";
import type { DataFile, Snapshot, TableColumn } from "../snapshot.js";
import { DeleteIndex, isVector, remembered } from "./deletes.js";
import { CONTENT, type Entry, type Manifest, readManifest, readManifestList } from "./manifests.js";
import {
  chooseSnapshot,
  findMetadata,
  type PartitionField,
  readMetadata,
  type TableMetadata,
} from "./metadata.js";
import { partitionValue, Pruner } from "./pruning.js";
import { columnsOf } from "./schema.js";

const NAME_MAPPING = "schema.name-mapping.default";
const ENCRYPTED = "Encrypted tables are not supported.";

export function openIceberg(stores: Stores, at: Location, options: IcebergReadOptions): Snapshot {
  const { folder, file, isApart, warnings } = findMetadata(stores, at);
  const metadata = readMetadata(file);
  const { snapshot, schema } = chooseSnapshot(metadata, options.snapshot);
  const list = snapshot?.["manifest-list"];
  if (snapshot?.["key-id"]) throw new UnsupportedError(ENCRYPTED);
  if (snapshot && !list)
    throw new UnsupportedError("A snapshot without a manifest list is not supported.");
  const columns = columnsOf(schema.fields, metadata.properties?.[NAME_MAPPING]);
  const isAtRoot = !isApart && !metadata.properties?.["write.metadata.path"];
  const home = isAtRoot ? plainPath(metadata.location).replace(/\/*$/, "/") : "";
  const planner = new ScanPlanner(folder, home, metadata, columns);
  return {
    folder,
    columns,
    estimatedRows: Number(snapshot?.summary?.["total-records"]) || 0,
    fileCount: Number(snapshot?.summary?.["total-data-files"]) || 0,
    detected: snapshot ? { snapshot: BigInt(snapshot["snapshot-id"]) } : {},
    warnings,
    files: async (filters, signal) => (list ? planner.files(list, filters, signal) : []),
  };
}

/** Goes from a manifest list to data files. Manifests never change, so each is read once. */
class ScanPlanner {
  private readonly lists = new Map<string, Manifest[]>();
  private readonly entries = new Map<Manifest, Entry[]>();

  constructor(
    private readonly folder: TableFolder,
    /** Where the folder was when the table was written. */
    private readonly home: string,
    private readonly metadata: TableMetadata,
    private readonly columns: readonly TableColumn[],
  ) {}

  async files(
    list: string,
    filters: readonly ColumnFilter[],
    signal: AbortSignal,
  ): Promise<DataFile[]> {
    const { folder, columns } = this;
    const failed = (error: unknown): never => {
      signal.throwIfAborted();
      throw failureIn(quote(folder.path), "Iceberg", error);
    };
    const deletes = new DeleteIndex({
      signal,
      file: (path) => folder.file(this.moved(path), signal),
      wholeFile: (path) => folder.wholeFile(this.moved(path), signal),
      isUnpartitioned: (id) => this.spec(id).every(({ transform }) => transform === "void"),
      column: (id) => columns.find((column) => column.id === id) ?? this.droppedColumn(id),
    });
    const data = await this.prune(list, filters, deletes, signal).catch(failed);
    return data.map((entry) => ({
      path: this.moved(entry.file_path),
      constants: this.constantsOf(entry),
      deletes: () => deletes.deletesOf(entry).catch(failed),
    }));
  }

  /** Gives the data files that may pass the filters, oldest first, and adds the others to `deletes`. */
  private async prune(
    list: string,
    filters: readonly ColumnFilter[],
    deletes: DeleteIndex,
    signal: AbortSignal,
  ): Promise<Entry[]> {
    const pruners = new Map<number, Pruner>();
    const prunerOf = (id: number): Pruner =>
      remembered(pruners, id, () => new Pruner(this.columns, filters, this.spec(id)));
    const all =
      this.lists.get(list) ??
      (await readManifestList(await this.folder.wholeFile(this.moved(list), signal)));
    this.lists.set(list, all);
    const manifests = all.filter((each) => prunerOf(each.partition_spec_id).keepsManifest(each));
    const data: Entry[] = [];
    for await (const entries of overlapped(manifests, (each) => this.entriesOf(each, signal))) {
      for (const entry of entries) {
        const pruner = prunerOf(entry.specId);
        const isData = (entry.content ?? CONTENT.data) === CONTENT.data;
        if (!pruner.keepsPartition(entry) || (isData && !pruner.keepsData(entry))) continue;
        checkReadable(entry);
        if (isData) data.push(entry);
        else deletes.add(entry);
      }
    }
    return data.sort((a, b) => a.sequence - b.sequence);
  }

  private async entriesOf(manifest: Manifest, signal: AbortSignal): Promise<Entry[]> {
    if (manifest.key_metadata?.length) throw new UnsupportedError(ENCRYPTED);
    const path = this.moved(manifest.manifest_path);
    const entries =
      this.entries.get(manifest) ??
      (await readManifest(await this.folder.wholeFile(path, signal), manifest));
    this.entries.set(manifest, entries);
    return entries;
  }

  /** Paths are written in full. Those under the table's first home are read from where it is now. */
  private moved(written: string): string {
    const path = plainPath(written);
    return path.startsWith(this.home) ? path.slice(this.home.length) : path;
  }

  private spec(id: number): readonly PartitionField[] {
    const { "partition-specs": specs, "partition-spec": only } = this.metadata;
    const fields = specs ? specs.find((spec) => spec["spec-id"] === id)?.fields : only;
    if (!fields) throw new Error(`it has no partition spec ${id}`);
    return fields;
  }

  private constantsOf(entry: Entry): Map<TableColumn, Value> {
    const constants = new Map<TableColumn, Value>();
    this.spec(entry.specId).forEach((field, position) => {
      const column = this.columns.find(({ id }) => id === field["source-id"]);
      if (column && field.transform === "identity")
        constants.set(column, partitionValue(entry, position, column.type));
    });
    return constants;
  }

  private droppedColumn(id: number): TableColumn {
    const { schemas = [], properties } = this.metadata;
    const field = schemas.flatMap(({ fields }) => fields).findLast((each) => each.id === id);
    if (!field)
      throw new UnsupportedError("Equality deletes on a struct's fields are not supported.");
    return columnsOf([field], properties?.[NAME_MAPPING])[0];
  }
}

function checkReadable(entry: Entry): void {
  const { content = CONTENT.data, file_format, key_metadata } = entry;
  if (key_metadata?.length) throw new UnsupportedError(ENCRYPTED);
  if (!Object.values(CONTENT).includes(content))
    throw new UnsupportedError(`Files with content of the kind ${content} are not supported.`);
  if (file_format.toLowerCase() !== "parquet" && !isVector(entry))
    throw new UnsupportedError(`It has ${quote(file_format)} files, and only Parquet is read.`);
}

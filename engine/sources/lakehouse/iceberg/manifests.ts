import { openAvro, readPiece } from "../../avro/index.js";
import { readFailure } from "../../files/failures.js";
import type { InputFile } from "../../files/input-file.js";
import type { Value } from "../../../types/value.js";
import { recordsOf } from "../records.js";

// The records of manifest lists and manifests, under the specification's names.

export interface PartitionSummary {
  readonly contains_null: boolean;
  readonly lower_bound: Uint8Array | null;
  readonly upper_bound: Uint8Array | null;
}

export interface Manifest {
  readonly manifest_path: string;
  readonly partition_spec_id: number;
  /** Format version 1 has none, which counts as 0. */
  readonly sequence_number?: number;
  readonly partitions?: readonly PartitionSummary[] | null;
  readonly key_metadata?: Uint8Array | null;
}

/** By field ID. */
export type PerField<Item> = readonly { readonly key: number; readonly value: Item }[] | null;

export const CONTENT = { data: 0, positionDeletes: 1, equalityDeletes: 2 };

export interface ContentFile {
  readonly content?: number;
  readonly file_path: string;
  readonly file_format: string;
  /** In the order of the partition spec's fields. */
  readonly partition: Readonly<Record<string, Value>> | null;
  readonly record_count: number;
  readonly null_value_counts?: PerField<number>;
  readonly nan_value_counts?: PerField<number>;
  readonly lower_bounds?: PerField<Uint8Array>;
  readonly upper_bounds?: PerField<Uint8Array>;
  readonly key_metadata?: Uint8Array | null;
  readonly equality_ids?: readonly number[] | null;
  readonly referenced_data_file?: string | null;
  readonly content_offset?: number | null;
  readonly content_size_in_bytes?: number | null;
}

interface StoredEntry {
  readonly status: number;
  readonly sequence_number?: number | null;
  readonly data_file: ContentFile;
}

/** A file of data or of deletes that is part of a snapshot. */
export interface Entry extends ContentFile {
  readonly sequence: number;
  readonly specId: number;
  readonly partitionValues: readonly Value[];
}

const DELETED = 2;

export function readManifestList(file: InputFile): Promise<Manifest[]> {
  return readRecords(file, "manifest_path");
}

export async function readManifest(file: InputFile, manifest: Manifest): Promise<Entry[]> {
  return (await readRecords<StoredEntry>(file, "data_file"))
    .filter(({ status }) => status !== DELETED)
    .map(({ sequence_number, data_file }) => ({
      ...data_file,
      sequence: sequence_number ?? manifest.sequence_number ?? 0,
      specId: manifest.partition_spec_id,
      partitionValues: Object.values(data_file.partition ?? {}),
    }));
}

async function readRecords<Row>(file: InputFile, required: keyof Row & string): Promise<Row[]> {
  try {
    const { header, columns } = openAvro(file);
    if (!columns.some(({ name }) => name === required)) throw new Error(`it has no ${required}`);
    const piece = { file, header, columns, projection: [...columns.keys()], batchSize: 2 ** 12 };
    const rows: Row[] = [];
    for await (const batch of readPiece(piece)) rows.push(...recordsOf<Row>(columns, batch));
    return rows;
  } catch (error) {
    throw readFailure(file.label, "an Iceberg manifest", error);
  }
}

export function fieldValue<Item>(items: PerField<Item> | undefined, id = -1): Item | undefined {
  return items?.find(({ key }) => key === id)?.value;
}

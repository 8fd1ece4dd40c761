import type { LogicalType, SchemaElement, TimeUnit } from "hyparquet";
import {
  CompressionCodecs,
  ConvertedTypes,
  FieldRepetitionTypes,
  ParquetTypes,
} from "hyparquet/src/constants.js";
import { UnsupportedError } from "../../errors.js";
import type { ByteRange } from "../../storage/store.js";
import type { Codec } from "../codecs/index.js";
import { wrongFormat } from "../files/failures.js";
import { asBuffer, type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import type { Leaf } from "./schema.js";
import { ThriftReader } from "./thrift.js";

// The structs of parquet.thrift, as tuples: a field's position is its number there.

type Unused = unknown;

type StoredFooter = [
  _: Unused,
  version: Unused,
  schema: StoredElement[],
  rows: number,
  groups: [_: Unused, chunks: StoredChunk[], size: Unused, rows: number][],
  pairs?: [_: Unused, key: Uint8Array, value?: Uint8Array][],
  writer?: Uint8Array,
  orders?: [_: Unused, byType?: object, ieee754?: object][],
];

type StoredElement = [
  _: Unused,
  type: number | undefined,
  width: number | undefined,
  repetition: number | undefined,
  name: Uint8Array,
  children?: number,
  converted?: number,
  scale?: number,
  precision?: number,
  id?: number,
  logical?: unknown[][],
];

type StoredChunk = [
  _: Unused,
  path: Uint8Array | undefined,
  offset: Unused,
  metadata?: StoredMetadata,
  offsetIndex?: number,
  offsetIndexLength?: number,
  columnIndex?: number,
  columnIndexLength?: number,
  encryption?: object,
];

type StoredMetadata = [
  _: Unused,
  type: Unused,
  encodings: Unused,
  path: Unused,
  codec: number,
  entries: number,
  plainSize: Unused,
  size: number,
  pairs: Unused,
  dataPage: number,
  indexPage?: Unused,
  dictionaryPage?: number,
  statistics?: StoredStatistics,
  encodingCounts?: Unused,
  bloomFilter?: number,
  bloomFilterLength?: number,
];

export interface StoredStatistics {
  /** The greatest and the least value by signed comparison. */
  readonly 1?: Uint8Array;
  readonly 2?: Uint8Array;
  /** The numbers of nulls and of distinct values. */
  readonly 3?: number;
  readonly 4?: number;
  /** An upper and a lower bound, and whether each is a value. */
  readonly 5?: Uint8Array;
  readonly 6?: Uint8Array;
  readonly 7?: boolean;
  readonly 8?: boolean;
  /** The number of NaNs. */
  readonly 9?: number;
}

export interface Footer {
  readonly schema: readonly SchemaElement[];
  /** Those that have rows. */
  readonly groups: readonly RowGroup[];
  readonly properties: ReadonlyMap<string, string>;
  readonly writer: string;
  /** The leaves whose bounds are in an order that is not known here. */
  readonly unordered: ReadonlySet<number>;
}

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly StoredChunk[];
}

/** Where one column of one row group is. */
export interface Chunk extends ByteRange {
  readonly leaf: Leaf;
  readonly codec: Codec;
  readonly entries: number;
  readonly offsetIndex?: ByteRange;
  readonly columnIndex?: ByteRange;
  /** Older writers do not give its length, which is then 0. */
  readonly bloomFilter?: ByteRange;
}

const CODECS: Partial<Record<string, Codec>> = {
  UNCOMPRESSED: "none",
  SNAPPY: "snappy",
  GZIP: "gzip",
  BROTLI: "brotli",
  ZSTD: "zstd",
  LZ4: "lz4Legacy",
  LZ4_RAW: "lz4Raw",
};

/** Most footers fit in this much, and so take one read. */
export const TAIL_BYTES = 2 ** 16;

export function readFooter(file: InputFile): Footer {
  const tail = readUpTo(file, Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES);
  if (tail.length < 12 || tail.toString("latin1", tail.length - 4) !== "PAR1")
    throw notParquet(file);
  const length = tail.readUInt32LE(tail.length - 8);
  checkBlockSize(length);
  const bytes =
    length + 8 <= tail.length
      ? tail.subarray(-8 - length, -8)
      : readBytes(file, file.size - 8 - length, length);
  // A copy, since the statistics are views that keep it alive.
  const [, , schema, , groups, pairs = [], writer, orders = []] = new ThriftReader(
    new Uint8Array(bytes),
  ).struct<StoredFooter>();
  if (!groups.every(([, , , rows]) => Number.isSafeInteger(rows) && rows >= 0))
    throw new RangeError("a row group has no number of rows");
  return {
    schema: schema.map(schemaElement),
    groups: groups.flatMap(([, chunks, , rows]) => (rows > 0 ? [{ rows, chunks }] : [])),
    properties: new Map(pairs.map(([, key, value]) => [text(key), text(value)])),
    writer: text(writer),
    unordered: new Set(orders.flatMap(([, byType, ieee754], k) => (byType || ieee754 ? [] : [k]))),
  };
}

function notParquet(file: InputFile): Error {
  const magic = readUpTo(file, 0, 4).toString("latin1");
  if (magic === "PARE") return new UnsupportedError("Encrypted Parquet is not supported.");
  return magic === "PAR1" ? new Error("its footer is missing") : wrongFormat(file, "Parquet");
}

export function chunkOf(group: RowGroup, leaf: Leaf): Chunk {
  const [, , , , offsetIndex, offsetLength, columnIndex, columnLength] = group.chunks[leaf.index];
  const metadata = metadataOf(group, leaf);
  const { 4: codecId, 5: entries, 7: length, 9: dataPage, 11: dictionaryPage } = metadata;
  const codec = CODECS[CompressionCodecs[codecId]];
  if (!codec) {
    const name = CompressionCodecs[codecId] ?? codecId;
    throw new UnsupportedError(`The Parquet codec ${name} is not supported.`);
  }
  const range = (start: number | undefined, length = 0): ByteRange | undefined =>
    start ? { start, length } : undefined;
  return {
    leaf,
    codec,
    // Some writers put 0 for a page that is not there.
    start: Math.min(dictionaryPage || Infinity, dataPage || Infinity),
    length,
    entries,
    offsetIndex: range(offsetIndex, offsetLength),
    columnIndex: range(columnIndex, columnLength),
    bloomFilter: range(metadata[14], metadata[15]),
  };
}

export function storedStatistics(group: RowGroup, leaf: Leaf): StoredStatistics {
  return group.chunks[leaf.index]?.[3]?.[12] ?? {};
}

function metadataOf(group: RowGroup, leaf: Leaf): StoredMetadata {
  const { 1: elsewhere, 3: metadata, 8: encryption } = group.chunks[leaf.index];
  if (metadata && !elsewhere?.length && !encryption) return metadata;
  throw new UnsupportedError(
    "Columns that are encrypted, or kept in another file, are not supported.",
  );
}

function schemaElement(stored: StoredElement): SchemaElement {
  const [, type = -1, width, repetition = -1, name, children, converted = -1] = stored;
  const { 7: scale, 8: precision, 9: id, 10: logical } = stored;
  return {
    name: text(name),
    type: ParquetTypes[type],
    type_length: width,
    repetition_type: FieldRepetitionTypes[repetition],
    num_children: children,
    converted_type: ConvertedTypes[converted],
    scale,
    precision,
    field_id: id,
    logical_type: logical && logicalType(logical),
  };
}

/** By their numbers in the union. */
const LOGICAL_TYPES: Partial<Record<number, LogicalType["type"]>> = {
  ...{ 1: "STRING", 2: "MAP", 3: "LIST", 4: "ENUM", 5: "DECIMAL", 6: "DATE", 7: "TIME" },
  ...{ 8: "TIMESTAMP", 10: "INTEGER", 11: "NULL", 12: "JSON", 15: "FLOAT16" },
};
const UNITS: readonly TimeUnit[] = ["MILLIS", "MICROS", "NANOS"];

/** Undefined for those that change nothing about how values are read. */
function logicalType(union: unknown[][]): LogicalType | undefined {
  const type = LOGICAL_TYPES[union.length - 1];
  const [, first, second] = union.at(-1) ?? [];
  switch (type) {
    case "DECIMAL":
      return { type, scale: first as number, precision: second as number };
    case "INTEGER":
      return { type, bitWidth: first as number, isSigned: second as boolean };
    case "TIME":
    case "TIMESTAMP": {
      const unit = UNITS[(second as unknown[]).length - 2];
      return unit && { type, isAdjustedToUTC: first as boolean, unit };
    }
    default:
      return type && ({ type } as LogicalType);
  }
}

function text(bytes: Uint8Array | undefined): string {
  return bytes ? asBuffer(bytes).toString() : "";
}

import type { ColumnMetaData, Encoding, ParquetType } from "hyparquet";
import { Encodings } from "hyparquet/src/constants.js";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
import { byteSize } from "../../columns/column.js";
import { slice } from "../../columns/take.js";
import { leafElement } from "./schema.js";
import type { Shredded } from "./shred.js";
import { boundsOf, dictionaryOf, plainBytes } from "./values.js";

export interface Compression {
  readonly codec: ColumnMetaData["codec"];
  compress(bytes: Uint8Array): Uint8Array;
}

const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const PAGE_ENTRIES = 32_768;
const PAGE_BYTES = 2 ** 20;

/** The pages of one stored column of a row group that will be at `offset`, and its metadata. */
export function encodeChunk(
  leaf: Shredded,
  offset: number,
  { codec, compress }: Compression,
): { bytes: Uint8Array; metadata: ColumnMetaData } {
  const { values, definitions, repetitions, defined, depth } = leaf;
  const output = new ByteWriter();
  let plainSize = 0;
  // The fields of a header are known by their numbers in parquet.thrift.
  const addPage = (kind: number, body: Uint8Array, details: object): void => {
    const [start, stored] = [output.offset, compress(body)];
    serializeTCompactProtocol(output, {
      field_1: kind,
      field_2: body.length,
      field_3: stored.length,
      ...details,
    });
    plainSize += output.offset - start + body.length;
    output.appendBytes(stored);
  };
  const id = (encoding: Encoding): number => Encodings.indexOf(encoding);

  const dictionary = dictionaryOf(values);
  if (dictionary) {
    addPage(DICTIONARY_PAGE, plainBytes(dictionary.entries), {
      field_7: { field_1: dictionary.entries.length, field_2: id("PLAIN") },
    });
  }
  const dataOffset = offset + output.offset;
  const encoding = dictionary ? "RLE_DICTIONARY" : "PLAIN";
  const fitting = dictionary
    ? Infinity
    : Math.ceil((definitions.length * PAGE_BYTES) / (byteSize(values) + 1));
  for (let start = 0, first = 0; start < definitions.length;) {
    let end = Math.min(definitions.length, start + Math.min(PAGE_ENTRIES, fitting));
    while (end < definitions.length && repetitions[end] > 0) end++;
    let last = first;
    for (let i = start; i < end; i++) if (definitions[i] === defined) last++;
    const page = new ByteWriter();
    if (depth > 0) writeLevels(page, repetitions.subarray(start, end), depth);
    writeLevels(page, definitions.subarray(start, end), defined);
    if (dictionary) {
      const width = bitWidth(Math.max(1, dictionary.entries.length - 1));
      page.appendUint8(width);
      if (last > first)
        writeRleBitPackedHybrid(page, dictionary.indexes.subarray(first, last), width);
    } else page.appendBytes(plainBytes(slice(values, first, last)));
    addPage(DATA_PAGE, page.getBytes(), {
      field_5: {
        field_1: end - start,
        field_2: id(encoding),
        field_3: id("RLE"),
        field_4: id("RLE"),
      },
    });
    [start, first] = [end, last];
  }
  const metadata: ColumnMetaData = {
    type: leafElement(values.type)?.type as ParquetType,
    encodings: [...new Set<Encoding>(["PLAIN", "RLE", encoding])],
    path_in_schema: [...leaf.path],
    codec,
    num_values: BigInt(definitions.length),
    total_uncompressed_size: BigInt(plainSize),
    total_compressed_size: BigInt(output.offset),
    data_page_offset: BigInt(dataOffset),
    dictionary_page_offset: dictionary && BigInt(offset),
    statistics: {
      null_count: BigInt(definitions.length - values.length),
      ...boundsOf(dictionary?.entries ?? values),
    },
  };
  return { bytes: output.getBytes(), metadata };
}

function bitWidth(greatest: number): number {
  return 32 - Math.clz32(greatest);
}

function writeLevels(page: ByteWriter, levels: Int32Array, greatest: number): void {
  const runs = new ByteWriter();
  writeRleBitPackedHybrid(runs, levels, bitWidth(greatest));
  page.appendUint32(runs.offset);
  page.appendBytes(runs.getBytes());
}

import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import type { ColumnChunk, RowGroup, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { checkChoice, checkCount } from "../../arguments.js";
import { type Batch, totalByteSize } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { sliceBatch } from "../../columns/take.js";
import { PlanError } from "../../errors.js";
import { zstdCompress } from "../../sources/codecs/zstd.js";
import { ARROW_SCHEMA_KEY } from "../../sources/parquet/arrow-hint.js";
import type { Field } from "../../types/data-type.js";
import { arrowEncoder } from "../arrow.js";
import type { Chunk, Encoder, Writer } from "../encoder.js";
import type { ParquetWriteOptions } from "../options.js";
import { type Compression, encodeChunk } from "./chunk.js";
import { schemaElements } from "./schema.js";
import { shred } from "./shred.js";

const MAGIC = "PAR1";
/** A row group also ends once this much is waiting, which bounds a write's memory. */
const ROW_GROUP_BYTES = 2 ** 26;
/** The least, the default and the greatest level of each codec that has levels. */
const LEVELS = {
  zstd: [1, 3, 22],
  gzip: [0, 6, 9],
  brotli: [0, 4, 11],
  snappy: [],
  uncompressed: [],
};

export const writer: Writer<ParquetWriteOptions> = {
  options: ["compression", "compressionLevel", "rowGroupSize"],
  isText: false,
  async prepare(options, { fields }) {
    const schema = schemaElements(fields);
    const groupRows = checkCount("rowGroupSize", options.rowGroupSize ?? 2 ** 18, 1);
    const compression = await chooseCompression(options);
    return () => new ParquetEncoder(fields, schema, groupRows, compression);
  },
};

async function chooseCompression({
  compression = "zstd",
  compressionLevel,
}: ParquetWriteOptions): Promise<Compression> {
  const name = checkChoice(
    "compression",
    compression,
    Object.keys(LEVELS) as (keyof typeof LEVELS)[],
  );
  const [least, usual, greatest] = LEVELS[name];
  const level = compressionLevel ?? usual;
  if (level !== usual && !(Number.isInteger(level) && level >= least && level <= greatest)) {
    throw new PlanError(
      usual
        ? `compressionLevel for ${name} must be ${least} to ${greatest}.`
        : `${name} takes no compressionLevel.`,
    );
  }
  switch (name) {
    case "zstd":
      return { codec: "ZSTD", compress: (bytes) => zstdCompress(bytes, level) };
    case "gzip":
      return { codec: "GZIP", compress: (bytes) => gzipSync(bytes, { level }) };
    case "brotli":
      return {
        codec: "BROTLI",
        compress: (bytes) =>
          brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: level } }),
      };
    case "snappy":
      return { codec: "SNAPPY", compress: snappyCompress };
    case "uncompressed":
      return { codec: "UNCOMPRESSED", compress: (bytes) => bytes };
  }
}

class ParquetEncoder implements Encoder {
  private readonly groups: RowGroup[] = [];
  private waiting: Batch[] = [];
  private rows = 0;
  private bytes = 0;
  private offset = MAGIC.length;

  constructor(
    private readonly fields: readonly Field[],
    private readonly schema: SchemaElement[],
    private readonly groupRows: number,
    private readonly compression: Compression,
  ) {}

  *write(batch: Batch): Generator<Chunk> {
    for (let start = 0; start < batch.length;) {
      const part = sliceBatch(
        batch,
        start,
        Math.min(batch.length, start + this.groupRows - this.rows),
      );
      start += part.length;
      this.waiting.push(part);
      this.rows += part.length;
      this.bytes += totalByteSize(part.columns);
      if (this.rows === this.groupRows || this.bytes >= ROW_GROUP_BYTES) yield* this.rowGroup();
    }
  }

  *finish(): Generator<Chunk> {
    if (this.rows > 0) yield* this.rowGroup();
    if (this.groups.length === 0) yield MAGIC;
    const hint = Buffer.concat([...arrowEncoder(this.fields, true).finish()] as Uint8Array[]);
    const footer = new ByteWriter();
    writeMetadata(footer, {
      version: 2,
      schema: this.schema,
      num_rows: this.groups.reduce((total, group) => total + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: [{ key: ARROW_SCHEMA_KEY, value: hint.toString("base64") }],
      created_by: "fusebook",
      metadata_length: 0,
    } as Parameters<typeof writeMetadata>[1]);
    yield footer.getBytes();
    yield MAGIC;
  }

  private *rowGroup(): Generator<Chunk> {
    if (this.groups.length === 0) yield MAGIC;
    const columns: ColumnChunk[] = [];
    let size = 0n;
    for (const [k, { name, type }] of this.fields.entries()) {
      for (const leaf of shred(
        name,
        concat(
          type,
          this.waiting.map((batch) => batch.columns[k]),
        ),
      )) {
        const { bytes, metadata } = encodeChunk(leaf, this.offset, this.compression);
        columns.push({ file_offset: 0n, meta_data: metadata });
        size += metadata.total_uncompressed_size;
        this.offset += bytes.length;
        yield bytes;
      }
    }
    this.groups.push({ columns, total_byte_size: size, num_rows: BigInt(this.rows) });
    [this.waiting, this.rows, this.bytes] = [[], 0, 0];
  }
}

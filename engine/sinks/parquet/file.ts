import type { SchemaElement } from "hyparquet";
import {
  CompressionCodecs,
  ConvertedTypes,
  Encodings,
  FieldRepetitionTypes,
  ParquetTypes,
} from "hyparquet/src/constants.js";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { logicalType } from "hyparquet-writer/src/metadata.js";
import { serializeTCompactProtocol, ThriftStruct } from "hyparquet-writer/src/thrift.js";
import { ARROW_SCHEMA_KEY } from "../../sources/parquet/arrow-hint.js";
import { arrowEncoder } from "../arrow.js";
import type { Chunk } from "../encoder.js";
import type { ChunkMetadata } from "./chunk.js";
import type { EncodedRowGroup, RowGroupOptions } from "./row-group.js";
import { schemaElements } from "./schema.js";

// The fields of a struct are known by their numbers in parquet.thrift. Bigints are its i64.

const MAGIC = "PAR1";
const [THRIFT_TRUE, THRIFT_FALSE, THRIFT_BYTE] = [1, 2, 3];

/** Puts encoded row groups one after another, and ends the file with a footer that says where. */
export class ParquetFile {
  private readonly groups: Omit<EncodedRowGroup, "bytes">[] = [];

  constructor(private readonly options: RowGroupOptions) {}

  *append({ bytes, ...group }: EncodedRowGroup): Generator<Chunk> {
    if (this.groups.push(group) === 1) yield MAGIC;
    yield bytes;
  }

  *finish(): Generator<Chunk> {
    if (this.groups.length === 0) yield MAGIC;
    const { fields } = this.options;
    const schema = schemaElements(fields);
    const hint = Buffer.concat([...arrowEncoder(fields, true).finish()] as Uint8Array[]);
    const footer = new ByteWriter();
    serializeTCompactProtocol(footer, {
      field_1: 2,
      field_2: schema.map(storedElement),
      field_3: BigInt(this.groups.reduce((total, { rows }) => total + rows, 0)),
      field_4: this.storedGroups(),
      field_5: [{ field_1: ARROW_SCHEMA_KEY, field_2: hint.toString("base64") }],
      field_6: "fusebook",
      // Each leaf's bounds are in the order of its type.
      field_7: schema.filter(({ type }) => type).map(() => ({ field_1: {} })),
    });
    footer.appendUint32(footer.offset);
    yield footer.getBytes();
    yield MAGIC;
  }

  private storedGroups(): object[] {
    // DataFusion takes the bounds of the row groups that have some for those of the whole file.
    const withNaN = new Set(
      this.groups.flatMap(({ chunks }) => chunks.flatMap(({ hasNaN }, k) => (hasNaN ? [k] : []))),
    );
    let offset = MAGIC.length;
    return this.groups.map(({ rows, chunks }) => {
      const start = offset;
      const stored = chunks.map((chunk, k) => {
        offset += chunk.size;
        return {
          field_2: 0n,
          field_3: this.storedChunk(chunk, offset - chunk.size, !withNaN.has(k)),
        };
      });
      return {
        field_1: stored,
        field_2: BigInt(chunks.reduce((total, { plainSize }) => total + plainSize, 0)),
        field_3: BigInt(rows),
        field_5: BigInt(start),
        field_6: BigInt(offset - start),
      };
    });
  }

  private storedChunk(chunk: ChunkMetadata, offset: number, hasBounds: boolean): object {
    const { field_3: nulls, field_9: nans } = chunk.statistics;
    const encodings = new Set(["PLAIN", "RLE", chunk.encoding] as const);
    return {
      field_1: ParquetTypes.indexOf(chunk.physical),
      field_2: [...encodings].map((encoding) => Encodings.indexOf(encoding)),
      field_3: chunk.path,
      field_4: CompressionCodecs.indexOf(this.options.compression.codec),
      field_5: BigInt(chunk.entries),
      field_6: BigInt(chunk.plainSize),
      field_7: BigInt(chunk.size),
      field_9: BigInt(offset + chunk.dictionarySize),
      field_11: chunk.dictionarySize > 0 ? BigInt(offset) : undefined,
      field_12: hasBounds ? chunk.statistics : { field_3: nulls, field_9: nans },
    };
  }
}

function storedElement(element: SchemaElement): object {
  const {
    type,
    repetition_type: repetition,
    converted_type: converted,
    logical_type: logical,
  } = element;
  // hyparquet-writer gives the width as an i32, which readers refuse.
  const integer =
    logical?.type === "INTEGER" &&
    new ThriftStruct([
      [1, THRIFT_BYTE, logical.bitWidth],
      [2, logical.isSigned ? THRIFT_TRUE : THRIFT_FALSE, logical.isSigned],
    ]);
  return {
    field_1: type && ParquetTypes.indexOf(type),
    field_2: element.type_length,
    field_3: repetition && FieldRepetitionTypes.indexOf(repetition),
    field_4: element.name,
    field_5: element.num_children,
    field_6: converted && ConvertedTypes.indexOf(converted),
    field_7: element.scale,
    field_8: element.precision,
    field_10: integer
      ? { field_10: integer }
      : logicalType(logical as Parameters<typeof logicalType>[0]),
  };
}

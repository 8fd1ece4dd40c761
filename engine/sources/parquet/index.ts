import type { ColumnMetaData, CompressionCodec, FileMetaData, RowGroup } from "hyparquet";
import { parquetMetadata } from "hyparquet/src/metadata.js";
import { UnsupportedError } from "../../errors.js";
import type { DataType } from "../../types/data-type.js";
import type { Codec } from "../codecs/index.js";
import { wrongFormat } from "../files/failures.js";
import { selfDescribing, withUniqueNames } from "../files/format.js";
import { type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import { mayMatch } from "../files/pruning.js";
import { checkBlockSize } from "../limits.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import { arrowHints, withHint } from "./arrow-hint.js";
import type { Chunk } from "./pages.js";
import type { RowGroupPiece } from "./row-group.js";
import { type Leaf, leavesOf, readSchema } from "./schema.js";
import { RAW_STATISTICS, summarise } from "./statistics.js";

const READER = new URL("row-group.js", import.meta.url).href;

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  UNCOMPRESSED: "none",
  SNAPPY: "snappy",
  GZIP: "gzip",
  BROTLI: "brotli",
  ZSTD: "zstd",
  LZ4: "lz4Legacy",
  LZ4_RAW: "lz4Raw",
};

export const format = selfDescribing(true, (file) => {
  const metadata = readFooter(file);
  const columns = readSchema(metadata.schema);
  const hints = arrowHints(metadata);
  const fields = withUniqueNames(
    columns.map(({ name, node }, k) => ({ name, type: withHint(node.type, hints[k]) })),
  );
  const elements = metadata.schema.filter((element) => element.type && !element.num_children);

  // A filter's values are in the unit that the hint gave, which may not be the stored one.
  const appliesAsStored = ({ column }: ColumnFilter): boolean =>
    columns[column].node.kind === "leaf" &&
    unitOf(columns[column].node.type) === unitOf(fields[column].type);
  const mayPass = (group: RowGroup, filter: ColumnFilter): boolean => {
    const leaf = columns[filter.column].node as Leaf;
    return mayMatch(
      filter,
      leaf.type,
      summarise(leaf, elements[leaf.index], chunkMetadata(group, leaf.index)),
    );
  };
  return {
    fields,
    estimatedRows: Number(metadata.num_rows),
    *pieces({ projection, batchSize, ...request }) {
      const usable = request.filters.filter(appliesAsStored);
      const filters = usable.map((filter) => ({
        ...filter,
        column: projection.indexOf(filter.column),
      }));
      const nodes = projection.map((position) => columns[position].node);
      const leaves = nodes.flatMap(leavesOf);
      for (const group of metadata.row_groups) {
        if (group.num_rows === 0n || !usable.every((filter) => mayPass(group, filter))) continue;
        const chunks = leaves.map((leaf) => ({
          leaf,
          ...locate(chunkMetadata(group, leaf.index)),
        }));
        const input: RowGroupPiece = {
          file,
          rows: Number(group.num_rows),
          nodes,
          chunks,
          filters,
          batchSize,
        };
        yield { reader: READER, input };
      }
    },
  };
});

function readFooter(file: InputFile): FileMetaData {
  const magic = readUpTo(file, 0, 4).toString("latin1");
  if (magic === "PARE") throw new UnsupportedError("Encrypted Parquet is not supported.");
  if (magic !== "PAR1") throw wrongFormat(file, "Parquet");
  const tail = readBytes(file, file.size - 8, 8);
  if (tail.toString("latin1", 4) !== "PAR1") throw new Error("its footer is missing");
  const length = tail.readUInt32LE(0) + 8;
  checkBlockSize(length);
  const footer = readBytes(file, file.size - length, length);
  return parquetMetadata(footer.buffer as ArrayBuffer, {
    parsers: RAW_STATISTICS,
    geoparquet: false,
  });
}

function chunkMetadata(group: RowGroup, index: number): ColumnMetaData {
  const {
    meta_data: metadata,
    file_path: elsewhere,
    crypto_metadata: encrypted,
  } = group.columns[index];
  if (metadata && !elsewhere && !encrypted) return metadata;
  throw new UnsupportedError(
    "Columns that are encrypted, or kept in another file, are not supported.",
  );
}

function locate(chunk: ColumnMetaData): Omit<Chunk, "leaf"> {
  const codec = CODECS[chunk.codec];
  if (!codec) throw new UnsupportedError(`The Parquet codec ${chunk.codec} is not supported.`);
  // Some writers put 0 for a page that is not there.
  const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset]
    .filter(Boolean)
    .map(Number);
  return {
    codec,
    start: Math.min(...offsets),
    length: Number(chunk.total_compressed_size),
    entries: Number(chunk.num_values),
  };
}

function unitOf(type: DataType): string | undefined {
  return "unit" in type ? type.unit : undefined;
}

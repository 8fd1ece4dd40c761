import type { Batch } from "../../columns/column.js";
import { take, takeInts } from "../../columns/take.js";
import { decompressor } from "../codecs/index.js";
import type { InputFile } from "../files/input-file.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import { assemble } from "./assemble.js";
import { LeafReader } from "./leaf-reader.js";
import type { Chunk } from "./footer.js";
import { decoded, Pages } from "./pages.js";
import { RowFilter } from "./row-filter.js";
import { leavesOf, type SchemaNode } from "./schema.js";

export interface RowGroupPiece {
  readonly file: InputFile;
  readonly rows: number;
  readonly nodes: readonly SchemaNode[];
  /** One for each leaf under `nodes`. */
  readonly chunks: readonly Chunk[];
  /** Each `column` is a position among `nodes`. */
  readonly filters: readonly ColumnFilter[];
  readonly batchSize: number;
}

/** Batches end where pages do, to save copying, unless that would make them smaller than this. */
const LEAST_BATCH_ROWS = 2048;
/** Filters that keep more of the rows than this are left to the engine. */
const WORTHWHILE_SHARE = 0.4;

export async function* readPiece(piece: RowGroupPiece): AsyncGenerator<Batch> {
  const { file, nodes, batchSize } = piece;
  const readers = new Map<number, LeafReader>();
  for (const chunk of piece.chunks) {
    const pages = new Pages(file, chunk, await decompressor(chunk.codec));
    readers.set(chunk.leaf.index, new LeafReader(chunk.leaf, pages));
  }
  const readerOf = ({ index }: { index: number }): LeafReader => readers.get(index) as LeafReader;
  const flat = nodes.map((node) => (node.kind === "leaf" ? readerOf(node) : undefined));
  let filter = piece.filters.length > 0 ? new RowFilter(piece.filters) : undefined;
  for (let left = piece.rows; left > 0;) {
    for (const reader of flat) if (reader) reader.pages.defers = filter !== undefined;
    const inPages = [...readers.values()].reduce(
      (least, reader) => Math.min(least, reader.rowsInPage()),
      left,
    );
    const most = filter ? batchSize * 4 : batchSize;
    // Even parts, so that a page a little larger than a batch leaves no sliver.
    const even = Math.ceil(inPages / Math.ceil(inPages / most));
    const length = Math.min(left, most, Math.max(LEAST_BATCH_ROWS, even));
    left -= length;

    const coded = flat.map((reader) => reader?.readCoded(length));
    let rows = filter?.select(coded);
    if (!rows || rows.length > length * WORTHWHILE_SHARE) filter = rows = undefined;
    const columns = nodes.map((node, k) => {
      const part = coded[k];
      if (part) return decoded(rows ? { ...part, codes: takeInts(part.codes, rows) } : part);
      const entries = new Map(
        leavesOf(node).map((leaf) => [leaf.index, readerOf(leaf).read(length)]),
      );
      const column = assemble(node, entries, 0, 0);
      return rows ? take(column, rows) : column;
    });
    yield { length: rows?.length ?? length, columns };
  }
}

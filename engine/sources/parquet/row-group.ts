import type { Batch, Column } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { prefetch } from "../../storage/read.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import type { InputFile } from "../files/input-file.js";
import { assemble } from "./assemble.js";
import { ChunkReader, type Selection } from "./chunk-reader.js";
import type { Chunk } from "./footer.js";
import { LeafReader } from "./leaf-reader.js";
import {
  type ChunkPlan,
  filteredChunks,
  planChunk,
  type RowRange,
  rowsThatMayPass,
} from "./page-index.js";
import { RowFilter } from "./row-filter.js";
import { leavesOf, type SchemaNode } from "./schema.js";
import { Workbench } from "./workbench.js";

export interface RowGroupPiece {
  readonly file: InputFile;
  readonly rows: number;
  readonly nodes: readonly SchemaNode[];
  /** One for each leaf under `nodes`. */
  readonly chunks: readonly Chunk[];
  /** Each `column` is the index of one of those leaves, at the top level. */
  readonly filters: readonly ColumnFilter[];
  /** No more rows than this will be read. */
  readonly limit: number | null;
  readonly batchSize: number;
}

/** Batches end where pages do, to save copying, unless that would make them smaller than this. */
const LEAST_BATCH_ROWS = 2048;
/** Filters that keep fewer of the rows than one in this many take as many batches at a time. */
const WINDOW_BATCHES = 4;
/** The least that a step can take, so that most dictionaries can be tested in one. */
const LEAST_CAPACITY = 2 ** 16;

type ColumnReader = (first: number, length: number, selection?: Selection) => Column;

/** What is left of a row group once its indexes have been consulted. */
interface RowGroupPlan {
  readonly wanted: readonly RowRange[];
  /** One for each chunk. */
  readonly plans: readonly ChunkPlan[];
}

export async function* readPiece(piece: RowGroupPiece): AsyncGenerator<Batch> {
  const { file, rows, chunks, filters } = piece;
  const wanted = rowsThatMayPass(file, rows, filteredChunks(chunks, filters));
  if (wanted.length === 0) return;
  const plans = chunks.map((chunk) => planChunk(file, chunk, rows, wanted));
  // Without filters, the piece has stated all that it reads.
  if (filters.length > 0)
    await prefetch(
      file,
      plans.flatMap(({ ranges }) => ranges),
    );
  yield* readRowGroup(piece, { wanted, plans });
}

export function* readRowGroup(piece: RowGroupPiece, plan?: RowGroupPlan): Generator<Batch> {
  const { file, rows, chunks, batchSize } = piece;
  const filtered = filteredChunks(chunks, piece.filters);
  const bench = new Workbench(Math.max(LEAST_CAPACITY, Math.min(rows, batchSize * WINDOW_BATCHES)));
  try {
    const filters: RowFilter[] = [];
    const readers = chunks.map((chunk, k) => {
      const own = filtered.find((each) => each.chunk === chunk)?.filters;
      const parts = plan?.plans[k] ?? { ranges: [chunk] };
      const reader = new ChunkReader(file, chunk, parts, bench, own && bench.newStaging());
      if (own) filters.push(new RowFilter(reader, own, bench));
      return reader;
    });
    const columns = columnReaders(piece, readers, bench);
    const wanted = plan?.wanted ?? [[0, rows]];
    if (filters.length > 0) yield* passingRows(wanted, filters, columns, batchSize, bench);
    else yield* allRows(Math.min(rows, piece.limit ?? rows), readers, columns, batchSize);
  } finally {
    bench.arena.release();
  }
}

function* allRows(
  rows: number,
  readers: readonly ChunkReader[],
  columns: readonly ColumnReader[],
  batchSize: number,
): Generator<Batch> {
  const flat = readers.filter(({ leaf }) => leaf.depth === 0);
  for (let first = 0; first < rows;) {
    const left = rows - first;
    const inPages = flat.reduce((least, reader) => Math.min(least, reader.leftInPage(first)), left);
    const length = Math.min(left, batchSize, Math.max(LEAST_BATCH_ROWS, part(inPages, batchSize)));
    yield { length, columns: columns.map((read) => read(first, length)) };
    first += length;
  }
}

/** The filters' columns are read first, a window of rows at a time, and the others only where rows pass. */
function* passingRows(
  wanted: readonly RowRange[],
  filters: RowFilter[],
  columns: readonly ColumnReader[],
  batchSize: number,
  { arena, selection }: Workbench,
): Generator<Batch> {
  let most = batchSize;
  for (const [start, end] of wanted) {
    for (let first = start, length; first < end; first += length) {
      const left = ({ reader }: RowFilter): number =>
        Math.min(reader.leftInPage(first), end - first);
      const barrier = filters.find((filter) => filter.rulesOutPage(first));
      length = barrier ? left(barrier) : part(Math.min(...filters.map(left)), most);
      if (barrier) continue;
      let count = length;
      arena.kernels.fillSequence(selection, length);
      for (const filter of filters.sort((a, b) => a.share - b.share))
        if (count > 0) count = filter.narrow(first, length, count);
      most = count * WINDOW_BATCHES <= length ? batchSize * WINDOW_BATCHES : batchSize;
      if (count === 0) continue;
      const chosen = count < length ? { rows: selection, count } : undefined;
      yield { length: count, columns: columns.map((read) => read(first, length, chosen)) };
    }
  }
}

/** Even parts, so that a page a little larger than a batch leaves no sliver. */
function part(rows: number, most: number): number {
  return Math.ceil(rows / Math.ceil(rows / most));
}

function columnReaders(
  { nodes, chunks }: RowGroupPiece,
  readers: readonly ChunkReader[],
  bench: Workbench,
): ColumnReader[] {
  let next = 0;
  return nodes.map((node): ColumnReader => {
    if (node.kind === "leaf") {
      const reader = readers[next++];
      return (first, length, selection) => reader.read(first, length, selection);
    }
    const leaves = leavesOf(node).map(
      ({ index }) => [index, new LeafReader(readers[next], bench, chunks[next++].entries)] as const,
    );
    return (first, length, selection) => {
      const entries = new Map(leaves.map(([index, leaf]) => [index, leaf.read(first, length)]));
      const column = assemble(node, entries, 0, 0);
      return selection ? take(column, bench.arena.words(selection.rows, selection.count)) : column;
    };
  });
}

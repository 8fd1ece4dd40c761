import type { ByteRange } from "../../storage/store.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import { type InputFile, readBytes } from "../files/input-file.js";
import { mayMatch } from "../files/pruning.js";
import { bloomRange, bloomRulesOut } from "./bloom-filter.js";
import type { Chunk } from "./footer.js";
import { decodeStatistics, summarise } from "./statistics.js";
import { ThriftReader } from "./thrift.js";

// The structs of parquet.thrift, as tuples: a field's position is its number there.

type OffsetIndex = [
  _: unknown,
  pages: [_: unknown, start: number, length: number, firstRow: number][],
];

type ColumnIndex = [
  _: unknown,
  areNull: boolean[],
  mins: Uint8Array[],
  maxes: Uint8Array[],
  order: unknown,
  nulls?: number[],
  repetitions?: unknown,
  definitions?: unknown,
  nans?: number[],
];

export type RowRange = readonly [start: number, end: number];

interface PageLocation extends ByteRange {
  readonly firstRow: number;
  readonly endRow: number;
}

/** How to read a chunk. */
export interface ChunkPlan {
  /** The parts of it that may be needed, in order. */
  readonly ranges: readonly ByteRange[];
  /** Its data pages, if some are to be jumped over. */
  readonly locations?: readonly PageLocation[];
}

/** A chunk, and the filters on its column. */
export interface FilteredChunk {
  readonly chunk: Chunk;
  readonly filters: readonly ColumnFilter[];
}

export function filteredChunks(
  chunks: readonly Chunk[],
  filters: readonly ColumnFilter[],
): FilteredChunk[] {
  return chunks
    .map((chunk) => ({
      chunk,
      filters: filters.filter(({ column }) => column === chunk.leaf.index),
    }))
    .filter(({ filters }) => filters.length > 0);
}

/**
 * What a row group's reader is expected to read: its indexes, and its chunks too unless those are
 * likely to rule much out, as a Bloom filter is, and a page index of a column that `isClustered`.
 */
export function expectedRanges(
  chunks: readonly Chunk[],
  filtered: readonly FilteredChunk[],
  isClustered: boolean,
): ByteRange[] {
  const blooms = filtered.flatMap(({ chunk, filters }) =>
    filters.flatMap((filter) => bloomRange(chunk, filter) ?? []),
  );
  const bounds = filtered.flatMap(({ chunk }) => chunk.columnIndex ?? []);
  const offsets = bounds.length > 0 ? chunks.flatMap(({ offsetIndex }) => offsetIndex ?? []) : [];
  const waits = blooms.length > 0 || (bounds.length > 0 && isClustered);
  return [...blooms, ...bounds, ...offsets, ...(waits ? [] : chunks)];
}

/** The rows that a row group's page indexes and Bloom filters do not rule out, in order. */
export function rowsThatMayPass(
  file: InputFile,
  rows: number,
  filtered: readonly FilteredChunk[],
): RowRange[] {
  let ranges: RowRange[] = [[0, rows]];
  for (const { chunk, filters } of filtered) {
    if (filters.some((filter) => bloomRulesOut(file, chunk, filter))) return [];
    ranges = intersect(ranges, pagesThatMayPass(file, rows, chunk, filters));
    if (ranges.length === 0) break;
  }
  return ranges;
}

/** How to read the `wanted` ones of a chunk's `rows`. */
export function planChunk(
  file: InputFile,
  chunk: Chunk,
  rows: number,
  wanted: readonly RowRange[],
): ChunkPlan {
  const isWhole = wanted[0][1] - wanted[0][0] === rows || chunk.leaf.depth > 0;
  const locations = isWhole ? undefined : pageLocations(file, chunk, rows);
  if (!locations) return { ranges: [{ start: chunk.start, length: chunk.length }] };
  const needed = locations.filter(({ firstRow, endRow }) =>
    wanted.some(([start, end]) => start < endRow && firstRow < end),
  );
  const dictionary: RowRange = [chunk.start, locations[0].start];
  const spans = joinAdjacent([
    dictionary,
    ...needed.map(({ start, length }): RowRange => [start, start + length]),
  ]);
  return { ranges: spans.map(([start, end]) => ({ start, length: end - start })), locations };
}

function pagesThatMayPass(
  file: InputFile,
  rows: number,
  chunk: Chunk,
  filters: readonly ColumnFilter[],
): RowRange[] {
  const { leaf, columnIndex } = chunk;
  const pages = columnIndex && pageLocations(file, chunk, rows);
  if (!pages || pages.length === 1) return [[0, rows]];
  const { 1: areNull, 2: mins, 3: maxes, 5: nulls, 8: nans } = read<ColumnIndex>(file, columnIndex);
  const passing = pages.filter(({ firstRow, endRow }, k) => {
    // Some writers mark a page that has no bounds as one of nulls, so only a count is believed.
    const [min, max] = areNull[k] ? [] : [mins[k], maxes[k]];
    const statistics = decodeStatistics(leaf, { 3: nulls?.[k], 5: max, 6: min, 9: nans?.[k] });
    const summary = summarise(leaf, statistics, endRow - firstRow);
    return filters.every((filter) => mayMatch(filter, leaf.type, summary));
  });
  return joinAdjacent(passing.map(({ firstRow, endRow }) => [firstRow, endRow]));
}

function pageLocations(file: InputFile, chunk: Chunk, rows: number): PageLocation[] | undefined {
  if (!chunk.offsetIndex) return undefined;
  const [, pages] = read<OffsetIndex>(file, chunk.offsetIndex);
  const locations = pages.map(([, start, length, firstRow], k) => ({
    start,
    length,
    firstRow,
    endRow: pages[k + 1]?.[3] ?? rows,
  }));
  const isSound = locations.every(({ firstRow, endRow }) => firstRow < endRow);
  return isSound && locations[0]?.firstRow === 0 ? locations : undefined;
}

function read<Struct>(file: InputFile, { start, length }: ByteRange): Struct {
  return new ThriftReader(readBytes(file, start, length)).struct();
}

/** Without the empty ones. */
function joinAdjacent(ranges: readonly RowRange[]): RowRange[] {
  const joined: [number, number][] = [];
  for (const [start, end] of ranges) {
    const last = joined.at(-1);
    if (last?.[1] === start) last[1] = end;
    else if (start < end) joined.push([start, end]);
  }
  return joined;
}

function intersect(a: readonly RowRange[], b: readonly RowRange[]): RowRange[] {
  const both: RowRange[] = [];
  for (let i = 0, k = 0; i < a.length && k < b.length;) {
    const [start, end] = [Math.max(a[i][0], b[k][0]), Math.min(a[i][1], b[k][1])];
    if (start < end) both.push([start, end]);
    if (a[i][1] === end) i++;
    else k++;
  }
  return both;
}

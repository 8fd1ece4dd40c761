import type { ByteRange } from "../../storage/store.js";
import type { ColumnFilter, ScanRequest, TableStatistics } from "../../tables/table-source.js";
import { sameType } from "../../types/type-name.js";
import type { Outline } from "../arrow/metadata.js";
import { type FileScanner, uniqueNames } from "../files/format.js";
import type { InputFile } from "../files/input-file.js";
import { allMatch, mayMatch } from "../files/pruning.js";
import type { FilePiece } from "../files/read-ahead.js";
import { combineStatistics } from "../files/statistics.js";
import { arrowHints, hintFor, storedAs, withHints, writtenFrom } from "./arrow-hint.js";
import { chunkOf, type Footer, readFooter, type RowGroup } from "./footer.js";
import { inMicroseconds } from "./int96.js";
import { expectedRanges, filteredChunks, planChunk, rowsThatMayPass } from "./page-index.js";
import type { RowGroupPiece } from "./row-group.js";
import { leavesOf, readSchema, type SchemaNode } from "./schema.js";
import { chunkStatistics, hasOrder, summarise } from "./statistics.js";

const READER = new URL("row-group.js", import.meta.url).href;

export interface ParquetFile {
  readonly file: InputFile;
  readonly footer: Footer;
  readonly columns: readonly { name: string; node: SchemaNode; hint: Outline | undefined }[];
}

export function openFile(file: InputFile): ParquetFile {
  const footer = readFooter(file);
  const hints = arrowHints(footer);
  const stored = readSchema(footer.schema);
  const names = uniqueNames(stored.map(({ name }) => name));
  const columns = stored.map(({ name, node }, k) => {
    const hint = hintFor(hints, name, k);
    return { name: names[k], node: withHints(node, hint, storedAs), hint };
  });
  return { file, footer, columns };
}

/** A row group is a piece. The `coarse` columns' INT96 timestamps are read as microseconds. */
export function scannerOf(
  { file, footer, columns }: ParquetFile,
  coarse: ReadonlySet<string>,
): FileScanner & { estimatedRows: number } {
  const allNodes = columns.map(({ name, node }) =>
    coarse.has(name) ? withHints(node, undefined, inMicroseconds) : node,
  );
  const fields = columns.map(({ name, hint }, k) => ({
    name,
    type: withHints(allNodes[k], hint, writtenFrom).type,
  }));
  // The columns whose stored values are the ones that a scan gives, in the same unit.
  const plain = allNodes.map((node, k) =>
    node.kind === "leaf" && sameType(node.type, fields[k].type) ? node : undefined,
  );
  const groupStatistics = (group: RowGroup): TableStatistics => ({
    rows: group.rows,
    exact: true,
    columns: plain.map((leaf) => leaf && chunkStatistics(footer, group, leaf)),
  });

  /** The filters that a group's statistics leave open, by leaf; undefined if one rules it out. */
  function openFilters(
    group: RowGroup,
    filters: readonly ColumnFilter[],
  ): ColumnFilter[] | undefined {
    const open: ColumnFilter[] = [];
    for (const filter of filters) {
      const leaf = plain[filter.column];
      if (!leaf) continue;
      const summary = summarise(leaf, chunkStatistics(footer, group, leaf), group.rows);
      if (!mayMatch(filter, leaf.type, summary)) return undefined;
      if (!allMatch(filter, leaf.type, summary)) open.push({ ...filter, column: leaf.index });
    }
    return open;
  }

  function* pieces({
    projection,
    limit,
    batchSize,
    ...request
  }: ScanRequest): Generator<FilePiece> {
    const nodes = projection.map((position) => allNodes[position]);
    const leaves = nodes.flatMap(leavesOf);
    const open = footer.groups.map((group) => openFilters(group, request.filters));
    // Filters that rule out whole row groups are likely to rule out pages of the others.
    const isClustered = open.length === 1 || open.includes(undefined);
    for (const [k, group] of footer.groups.entries()) {
      const [{ rows }, filters] = [group, open[k]];
      if (!filters) continue;
      const chunks = leaves.map((leaf) => {
        const chunk = chunkOf(group, leaf);
        return hasOrder(footer, leaf) ? chunk : { ...chunk, columnIndex: undefined };
      });
      const input: RowGroupPiece = { file, rows, nodes, chunks, filters, limit, batchSize };
      const ranges = expectedRanges(chunks, filteredChunks(chunks, filters), isClustered);
      const laterRanges = (): ByteRange[] => {
        const wanted = rowsThatMayPass(file, rows, filteredChunks(chunks, filters));
        if (wanted.length === 0) return [];
        return chunks.flatMap((chunk) => planChunk(file, chunk, rows, wanted).ranges);
      };
      const waits = chunks.some((chunk) => !ranges.includes(chunk));
      yield { reader: READER, input, ranges, ...(waits && { laterRanges }) };
      if (limit !== null && (limit -= rows) <= 0) return;
    }
  }

  let statistics: TableStatistics | undefined;
  return {
    fields,
    estimatedRows: footer.groups.reduce((total, { rows }) => total + rows, 0),
    statistics: () =>
      (statistics ??= combineStatistics(fields, footer.groups.map(groupStatistics))),
    pieces,
  };
}

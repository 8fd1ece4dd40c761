import type { Piece, ScanRequest, TableStatistics } from "../../tables/table-source.js";
import { sameType } from "../../types/type-name.js";
import type { Outline } from "../arrow/metadata.js";
import { type FileScanner, uniqueNames } from "../files/format.js";
import type { InputFile } from "../files/input-file.js";
import { allMatch, mayMatch } from "../files/pruning.js";
import { combineStatistics } from "../files/statistics.js";
import { arrowHints, hintFor, storedAs, withHints, writtenFrom } from "./arrow-hint.js";
import { chunkOf, type Footer, readFooter, type RowGroup } from "./footer.js";
import { inMicroseconds } from "./int96.js";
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

  function* pieces({ projection, filters, limit, batchSize }: ScanRequest): Generator<Piece> {
    const nodes = projection.map((position) => allNodes[position]);
    const leaves = nodes.flatMap(leavesOf);
    for (const group of footer.groups) {
      const { rows } = group;
      const tests = filters.flatMap((filter) => {
        const leaf = plain[filter.column];
        if (!leaf) return [];
        const summary = summarise(leaf, chunkStatistics(footer, group, leaf), rows);
        return [{ filter: { ...filter, column: leaf.index }, type: leaf.type, summary }];
      });
      if (!tests.every(({ filter, type, summary }) => mayMatch(filter, type, summary))) continue;
      const open = tests.filter(({ filter, type, summary }) => !allMatch(filter, type, summary));
      const chunks = leaves.map((leaf) => {
        const chunk = chunkOf(group, leaf);
        return hasOrder(footer, leaf) ? chunk : { ...chunk, columnIndex: undefined };
      });
      const request = { filters: open.map(({ filter }) => filter), limit, batchSize };
      const input: RowGroupPiece = { file, rows, nodes, chunks, ...request };
      yield { reader: READER, input };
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

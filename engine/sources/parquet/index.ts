import type { ColumnFilter, TableStatistics } from "../../tables/table-source.js";
import { sameType } from "../../types/type-name.js";
import { type FileScanner, type Format, selfDescribing, withUniqueNames } from "../files/format.js";
import type { InputFile } from "../files/input-file.js";
import { mayMatch } from "../files/pruning.js";
import { combineStatistics } from "../files/statistics.js";
import { arrowHints, hintFor, storedAs, withHints, writtenFrom } from "./arrow-hint.js";
import { chunkOf, readFooter, type RowGroup, TAIL_BYTES } from "./footer.js";
import type { RowGroupPiece } from "./row-group.js";
import { type Leaf, leavesOf, readSchema } from "./schema.js";
import { chunkStatistics, summarise } from "./statistics.js";

const READER = new URL("row-group.js", import.meta.url).href;

export const format: Format = {
  options: [],
  tailBytes: TAIL_BYTES,
  open(files, options, context) {
    return { ...selfDescribing(true, openFile).open(files, options, context), hasStatistics: true };
  },
};

function openFile(file: InputFile): FileScanner & { estimatedRows: number } {
  const footer = readFooter(file);
  const hints = arrowHints(footer);
  const columns = readSchema(footer.schema).map(({ name, node: bare }, k) => {
    const hint = hintFor(hints, name, k);
    const node = withHints(bare, hint, storedAs);
    return { name, node, type: withHints(node, hint, writtenFrom).type };
  });
  const fields = withUniqueNames(columns);
  // The columns whose statistics are of the values that a scan gives, in the same unit.
  const plain = columns.map(({ node, type }) =>
    node.kind === "leaf" && sameType(node.type, type) ? node : undefined,
  );
  const mayPass = (group: RowGroup, filter: ColumnFilter): boolean => {
    const leaf = plain[filter.column] as Leaf;
    const summary = summarise(leaf, chunkStatistics(footer, group, leaf), group.rows);
    return mayMatch(filter, leaf.type, summary);
  };
  const groupStatistics = (group: RowGroup): TableStatistics => ({
    rows: group.rows,
    exact: true,
    columns: plain.map((leaf) => leaf && chunkStatistics(footer, group, leaf)),
  });
  let statistics: TableStatistics | undefined;
  return {
    fields,
    estimatedRows: footer.groups.reduce((total, { rows }) => total + rows, 0),
    statistics: () =>
      (statistics ??= combineStatistics(fields, footer.groups.map(groupStatistics))),
    *pieces({ projection, batchSize, ...request }) {
      const usable = request.filters.filter(({ column }) => plain[column]);
      const filters = usable.map((filter) => ({
        ...filter,
        column: projection.indexOf(filter.column),
      }));
      const nodes = projection.map((position) => columns[position].node);
      const leaves = nodes.flatMap(leavesOf);
      for (const group of footer.groups) {
        if (!usable.every((filter) => mayPass(group, filter))) continue;
        const chunks = leaves.map((leaf) => chunkOf(group, leaf));
        const input: RowGroupPiece = { file, rows: group.rows, nodes, chunks, filters, batchSize };
        // Reading a page's header may run a little past its chunk.
        const ranges = chunks.map(({ start, length }) => ({ start, length: length + 256 }));
        yield { reader: READER, input, ranges };
      }
    },
  };
}

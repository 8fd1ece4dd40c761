import { unescape } from "node:querystring";
import { checkCount } from "../../../arguments.js";
import type { ColumnFilter } from "../../../tables/table-source.js";
import { constantSummary, mayMatch } from "../../files/pruning.js";
import type { TableFolder } from "../folder.js";
import type { DeltaReadOptions } from "../options.js";
import type { DataFile, Snapshot } from "../snapshot.js";
import { type FileAction, replay } from "./actions.js";
import { findSegment } from "./log.js";
import { checkProtocol, columnsOf, type DeltaColumn } from "./schema.js";
import { type FileStatistics, partitionValue, statisticsOf, summarise } from "./statistics.js";
import { deletedRows } from "./vectors.js";

/** For a file without statistics. */
const BYTES_A_ROW = 32;

export function openDelta(folder: TableFolder, { version }: DeltaReadOptions): Snapshot {
  const segment = findSegment(
    folder,
    version === undefined ? version : checkCount("version", version),
  );
  const { protocol, metadata, files } = replay(folder, segment);
  checkProtocol(protocol);
  const columns = columnsOf(metadata, protocol);
  const partitions = columns.filter(({ isPartition }) => isPartition);
  const dataFile = (file: FileAction, signal: AbortSignal): DataFile => ({
    path: unescape(file.path),
    constants: new Map(partitions.map((column) => [column, partitionValue(file, column)])),
    deletes: async () => ({
      positions: file.deletionVector
        ? await deletedRows(folder, file.deletionVector, signal)
        : new Float64Array(),
      equalities: [],
    }),
  });
  return {
    folder,
    columns,
    estimatedRows: files.reduce((total, file) => total + estimatedRows(file), 0),
    fileCount: files.length,
    detected: { version: segment.version },
    warnings: [],
    files: async (filters, signal) =>
      files.filter((file) => mayPass(file, columns, filters)).map((file) => dataFile(file, signal)),
  };
}

function estimatedRows({ stats, size }: FileAction): number {
  const [, rows] = /"numRecords":\s*(\d+)/.exec(stats ?? "") ?? [];
  return rows ? Number(rows) : Math.ceil(size / BYTES_A_ROW);
}

function mayPass(
  file: FileAction,
  columns: readonly DeltaColumn[],
  filters: readonly ColumnFilter[],
): boolean {
  let statistics: FileStatistics | undefined;
  return filters.every((filter) => {
    const column = columns[filter.column];
    const summary = column.isPartition
      ? constantSummary(partitionValue(file, column))
      : summarise((statistics ??= statisticsOf(file)), column);
    return mayMatch(filter, column.type, summary);
  });
}

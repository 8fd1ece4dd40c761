import type { Batch } from "../../columns/column.js";
import type { ColumnFilter, ScanRequest } from "../../tables/table-source.js";
import { sameType } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import type { FileScanner } from "../files/format.js";
import type { InputFile } from "../files/input-file.js";
import type { FilePiece } from "../files/read-ahead.js";
import { newTally } from "../files/report.js";
import { openFile, type ParquetFile, scannerOf } from "../parquet/file.js";
import { readRowGroup, type RowGroupPiece } from "../parquet/row-group.js";
import { reading } from "./records.js";
import { conform, type Shape, shapeOf } from "./shapes.js";
import type { TableColumn } from "./snapshot.js";

/** A row group, as the Parquet reader cuts it. */
export interface GroupPiece extends FilePiece {
  readonly input: RowGroupPiece;
}

type Request = Pick<ScanRequest, "limit" | "batchSize"> & {
  /** Each `column` is a position in the reader's columns. */
  readonly filters: readonly ColumnFilter[];
};

export const ALL_ROWS: Request = { filters: [], limit: null, batchSize: 2 ** 16 };

/** Reads some of a table's columns from one Parquet file. */
export class DataFileReader {
  /** Each makes a column from those that the pieces give. */
  readonly shapes: readonly Shape[];
  private readonly inFile: readonly Shape[];
  private readonly projection: readonly number[];

  constructor(
    readonly parquet: ParquetFile,
    columns: readonly TableColumn[],
    constants: ReadonlyMap<TableColumn, Value> = new Map(),
  ) {
    this.inFile = columns.map((column) => shapeOf(column, parquet.columns, constants.get(column)));
    const positions = this.inFile.flatMap((shape) => ("position" in shape ? shape.position : []));
    const projection = (this.projection = [...new Set(positions)].sort((a, b) => a - b));
    this.shapes = this.inFile.map((shape) =>
      "position" in shape ? { ...shape, position: projection.indexOf(shape.position) } : shape,
    );
  }

  /** A piece for each of the row groups that may have rows which pass the filters. */
  pieces(request: Request, groups = this.parquet.footer.groups): GroupPiece[] {
    const scanner = scannerFor({ ...this.parquet, footer: { ...this.parquet.footer, groups } });
    const filters = request.filters.flatMap((filter) => {
      const shape = this.inFile[filter.column];
      const applies =
        "position" in shape && sameType(scanner.fields[shape.position].type, shape.type);
      return applies ? [{ ...filter, column: shape.position }] : [];
    });
    return piecesOf(scanner, { ...request, filters }, this.projection);
  }
}

/** Spark writes timestamps as INT96, and both formats count them in microseconds. */
export function scannerFor(parquet: ParquetFile): FileScanner {
  return scannerOf(parquet, new Set(parquet.columns.map(({ name }) => name)));
}

export function piecesOf(
  scanner: FileScanner,
  request: Request,
  projection: readonly number[],
): GroupPiece[] {
  const { signal } = new AbortController();
  const pieces = scanner.pieces({ ...request, projection, signal }, newTally());
  return [...(pieces as Iterable<GroupPiece>)];
}

/** All the rows of a file of deletes. */
export function readColumns(file: InputFile, columns: readonly TableColumn[]): Batch[] {
  return reading(file, "Parquet", () => {
    const reader = new DataFileReader(openFile(file), columns);
    if (reader.shapes.some((shape) => "constant" in shape)) throw new Error("it lacks a column");
    return reader
      .pieces(ALL_ROWS)
      .flatMap(({ input }) => [...readRowGroup(input)])
      .map(({ length, columns }) => ({
        length,
        columns: reader.shapes.map((shape) => conform(shape, columns, length)),
      }));
  });
}

import type { Batch } from "../../columns/column.js";
import { prefetch } from "../../storage/read.js";
import type { InputFile } from "../../storage/store.js";
import type { Piece, ScanRequest, TableSource } from "../../tables/table-source.js";
import type { Field } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { perVersion } from "../files/format.js";
import { type FilePiece, ReadAhead, tailOf } from "../files/read-ahead.js";
import type { FileReport } from "../files/report.js";
import { openFile } from "../parquet/file.js";
import { TAIL_BYTES } from "../parquet/footer.js";
import { ALL_ROWS, DataFileReader, type GroupPiece } from "./data-file.js";
import { overlapped } from "./folder.js";
import { readPiece, type TablePiece } from "./piece.js";
import { reading } from "./records.js";
import type { DataFile, Deletes, Snapshot } from "./snapshot.js";

const READER = new URL("piece.js", import.meta.url).href;

type OpenedFile = DataFile & Deletes & { readonly file: InputFile };

/** One snapshot of a Delta Lake or Iceberg table. Later commits do not change it. */
export class LakehouseTable implements TableSource {
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
  private readonly open = perVersion(openFile);

  constructor(
    readonly description: string,
    private readonly formatName: string,
    private readonly snapshot: Snapshot,
  ) {
    this.fields = snapshot.columns.map(({ name, type }) => ({ name, type }));
    this.estimatedRows = snapshot.estimatedRows;
  }

  async *scan(request: ScanRequest): AsyncGenerator<Batch> {
    for await (const { input } of this.pieces(request)) yield* readPiece(input as TablePiece);
  }

  async *pieces(request: ScanRequest): AsyncGenerator<Piece> {
    const ahead = new ReadAhead(request.signal, request.limit);
    try {
      yield* ahead.pieces(this.filePieces(request));
    } finally {
      ahead.close();
    }
  }

  report(): FileReport {
    const { fileCount, detected, warnings } = this.snapshot;
    return {
      format: this.formatName,
      source: this.description,
      files: fileCount,
      detected,
      types: Object.fromEntries(this.fields.map(({ name, type }) => [name, typeName(type)])),
      warnings,
      skipped: { leadingLines: [], emptyRows: 0, badRows: 0, reasons: [] },
    };
  }

  private async *filePieces(request: ScanRequest): AsyncGenerator<[InputFile, FilePiece]> {
    const { filters, signal, limit } = request;
    const fetch = async (data: DataFile): Promise<OpenedFile> => {
      const file = await this.snapshot.folder.file(data.path, signal);
      const tail = tailOf(file.size, TAIL_BYTES);
      const [deletes] = await Promise.all([data.deletes(), prefetch(file, [tail], signal)]);
      return { ...data, ...deletes, file };
    };
    const files = await this.snapshot.files(filters, signal);
    for await (const opened of overlapped(files, fetch, limit === null ? undefined : 2)) {
      signal.throwIfAborted();
      for (const piece of reading(opened.file, "Parquet", () => this.cut(opened, request)))
        yield [opened.file, piece];
    }
  }

  private cut(opened: OpenedFile, request: ScanRequest): FilePiece[] {
    const { file, constants, positions, equalities } = opened;
    const { projection, batchSize } = request;
    const columns = [
      ...projection.map((k) => this.snapshot.columns[k]),
      ...equalities.flatMap((deletes) => deletes.columns),
    ];
    const reader = new DataFileReader(this.open(file), columns, constants);
    const filters = request.filters
      .map((filter) => ({ ...filter, column: projection.indexOf(filter.column) }))
      .filter(({ column }) => column >= 0);
    const wrap = ({ input: group, ...piece }: GroupPiece, deleted: Int32Array): FilePiece => {
      const input: TablePiece = { group, shapes: reader.shapes, deleted, equalities };
      return { ...piece, reader: READER, input };
    };
    if (positions.length === 0) {
      const limit = equalities.length === 0 ? request.limit : null;
      return reader
        .pieces({ filters, limit, batchSize })
        .map((each) => wrap(each, new Int32Array()));
    }
    let [first, next] = [0, 0];
    return reader.parquet.footer.groups.flatMap((group) => {
      const from = next;
      while (next < positions.length && positions[next] < first + group.rows) next++;
      const deleted = Int32Array.from(positions.subarray(from, next), (row) => row - first);
      first += group.rows;
      const [filtered] = reader.pieces({ ...ALL_ROWS, filters, batchSize }, [group]);
      if (!filtered) return [];
      // Rows are told by their positions, so none may be skipped before the deleted ones are.
      const [piece] =
        from === next ? [filtered] : reader.pieces({ ...ALL_ROWS, batchSize }, [group]);
      return [wrap(piece, deleted)];
    });
  }
}

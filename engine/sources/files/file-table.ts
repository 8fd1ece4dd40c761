import { showNote } from "../../../renderers/note.js";
import type { Batch } from "../../columns/column.js";
import { ExecutionError, listNames, PlanError, quote, suggest } from "../../errors.js";
import { prefetch } from "../../storage/read.js";
import type { ByteRange } from "../../storage/store.js";
import type { Field } from "../../types/data-type.js";
import { sameType, typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import { checkColumnCount } from "../limits.js";
import type {
  Piece,
  PieceReader,
  ScanRequest,
  TableSource,
  TableStatistics,
} from "../../tables/table-source.js";
import * as arrange from "./arrange.js";
import { readFailure } from "./failures.js";
import type { Format, FormatTable } from "./format.js";
import type { InputFile } from "./input-file.js";
import type { ListedFile, Lister } from "./listing.js";
import { type DeclaredColumns, type ReadOptions, resolveSchema } from "./options.js";
import { findPartitions, partitionReader } from "./partitions.js";
import { constantSummary, mayMatch } from "./pruning.js";
import { type FilePiece, ReadAhead, tailOf } from "./read-ahead.js";
import { type FileReport, newTally } from "./report.js";
import { combineStatistics, fileStatistics } from "./statistics.js";

/** The most files that are opened to find the columns. */
const SAMPLED_FILES = 64;
/** Of a remote file, this much is fetched to open it. */
const HEAD_BYTES = 2 ** 18;

/** Files of one format as a table: their columns, matched by name, and then their partitions'. */
export class FileTable implements TableSource {
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
  private readonly stored: readonly Field[];
  private readonly partitions: readonly Field[];
  private readonly declared: DeclaredColumns;
  private readonly warnings = new Map<string, string>();
  /** The version of each remote file whose footer has been fetched. */
  private readonly footers = new Map<InputFile["content"], string>();
  /** Undefined while a folder has had no files. */
  private table: FormatTable | undefined;
  private fileCount: number;
  private tally = newTally();

  constructor(
    readonly description: string,
    private readonly formatName: string,
    private readonly format: Format,
    private readonly list: Lister,
    private readonly options: ReadOptions,
  ) {
    const resolve = (name: "schema" | "types" | "partitionColumns"): Field[] | undefined =>
      options[name] === undefined ? undefined : resolveSchema(name, options[name]);
    const types = new Map(resolve("types")?.map(({ name, type }) => [name, type]));
    const schema = resolve("schema");
    const files = list.now();
    const allTypes = new Map([
      ...(schema ?? []).map(({ name, type }) => [name, type] as const),
      ...types,
    ]);
    const partitions = resolve("partitionColumns") ?? findPartitions(files, allTypes);
    this.declared = { types, schema: schema && without(schema, partitions) };
    const table = files.length > 0 ? this.open(files) : undefined;
    this.stored = (this.declared.schema ?? table?.fields ?? []).map(({ name, type }) => ({
      name,
      type: types.get(name) ?? type,
    }));
    // Where the files repeat a partition's column, theirs has the better type.
    this.partitions = without(partitions, this.stored);
    this.fields = [...this.stored, ...this.partitions];
    for (const { file } of files.slice(0, 1))
      this.reading(file, () => checkColumnCount(this.fields.length));
    checkNamesExist(types.keys(), this.fields);
    const share = totalSize(files) / (totalSize(spread(files, SAMPLED_FILES)) || 1);
    this.estimatedRows = Math.round((table?.estimatedRows ?? 0) * share);
    this.fileCount = files.length;
  }

  async *scan(request: ScanRequest): AsyncGenerator<Batch> {
    const reader: PieceReader = arrange;
    const ahead = new ReadAhead(request.signal, request.limit);
    for await (const { input } of this.allPieces(request, ahead)) {
      for await (const batch of reader.readPiece(input)) {
        yield batch;
        await ahead.keepUp();
      }
    }
    const { badRows, reasons } = this.tally;
    if (badRows === 0) return;
    const count = badRows === 1 ? "1 bad row" : `${badRows.toLocaleString("en-US")} bad rows`;
    this.warn("bad rows", `Skipped ${count}; df.fileReports() has more. The first: ${reasons[0]}`);
  }

  pieces(request: ScanRequest): AsyncIterable<Piece> | null {
    return this.table?.parallel ? this.allPieces(request) : null;
  }

  async statistics(signal?: AbortSignal): Promise<TableStatistics> {
    const { table, stored, fields } = this;
    if (!table?.hasStatistics)
      return { rows: this.estimatedRows, exact: false, columns: fields.map(() => undefined) };
    const files = await this.list.later(signal);
    const constantsOf = this.partitionReader(files);
    const parts: TableStatistics[] = [];
    const ahead = new ReadAhead(signal);
    for await (const listed of ahead.opened(files, (file) => this.opening(file))) {
      const [{ file }, constants] = [listed, constantsOf(listed)];
      parts.push(this.reading(file, () => fileStatistics(table.openFile(file), stored, constants)));
    }
    ahead.close();
    return combineStatistics(fields, parts);
  }

  report(): FileReport {
    const { emptyRows, badRows, reasons } = this.tally;
    const leadingLines = this.table?.leadingLines ?? [];
    return {
      format: this.formatName,
      source: this.description,
      files: this.fileCount,
      detected: this.table?.detected ?? {},
      types: Object.fromEntries(this.fields.map(({ name, type }) => [name, typeName(type)])),
      warnings: [...this.warnings.values()],
      skipped: { leadingLines, emptyRows: emptyRows[0], badRows, reasons: [...reasons] },
    };
  }

  private open(files: readonly ListedFile[]): FormatTable {
    const sample = spread(files, SAMPLED_FILES).map(({ file }) => file);
    for (const file of sample) if (file.remote) void prefetch(file, this.opening(file));
    return (this.table ??= this.format.open(sample, this.options, {
      ...this.declared,
      complete: sample.length === files.length,
      reading: (file, work) => this.reading(file, work),
      warn: (topic, message) => this.warn(topic, message),
    }));
  }

  /** What to fetch before a remote file is opened. */
  private opening({ content, version, size }: InputFile): ByteRange[] {
    const { tailBytes } = this.format;
    if (!tailBytes) return [{ start: 0, length: HEAD_BYTES }];
    if (this.footers.get(content) === version) return [];
    this.footers.set(content, version);
    return [tailOf(size, tailBytes)];
  }

  private async *allPieces(
    request: ScanRequest,
    ahead = new ReadAhead(request.signal, request.limit),
  ): AsyncGenerator<Piece> {
    try {
      yield* ahead.pieces(this.filePieces(request, ahead));
    } finally {
      ahead.close();
    }
  }

  private async *filePieces(
    request: ScanRequest,
    ahead: ReadAhead,
  ): AsyncGenerator<[InputFile, FilePiece]> {
    const tally = (this.tally = newTally());
    const files = await this.list.later(request.signal);
    this.fileCount = files.length;
    const constantsOf = this.partitionReader(files);
    const wanted = files
      .map((listed) => ({ file: listed.file, constants: constantsOf(listed) }))
      .filter(({ constants }) => !this.isPruned(constants, request));
    for await (const { file, constants } of ahead.opened(wanted, (each) => this.opening(each))) {
      try {
        const scanner = (this.table ?? this.open(files)).openFile(file);
        const { slots, ...own } = this.match(file, scanner.fields, constants, request);
        const arrangement = {
          label: file.label,
          format: this.formatName,
          slots,
          batchSize: request.batchSize,
        };
        if (!this.format.tailBytes) ahead.follow(file);
        for await (const piece of scanner.pieces({ ...request, ...own }, tally)) {
          yield [file, { ...piece, ...arrange.arranged(piece, arrangement) }];
          await ahead.keepUp();
        }
      } catch (error) {
        request.signal.throwIfAborted();
        throw readFailure(file.label, this.formatName, error);
      }
    }
  }

  private partitionReader(files: readonly ListedFile[]): (file: ListedFile) => Value[] {
    return partitionReader(files, this.partitions, this.options.partitionColumns !== undefined);
  }

  private isPruned(constants: readonly Value[], { filters }: ScanRequest): boolean {
    return filters.some((filter) => {
      const k = filter.column - this.stored.length;
      return k >= 0 && !mayMatch(filter, this.partitions[k].type, constantSummary(constants[k]));
    });
  }

  /** Restates a request in one file's own positions. A column that the file lacks is null. */
  private match(
    file: InputFile,
    own: readonly Field[],
    constants: readonly Value[],
    request: ScanRequest,
  ): Pick<ScanRequest, "projection" | "filters"> & { slots: arrange.Slot[] } {
    const known = new Set(this.fields.map(({ name }) => name));
    const stray = this.declared.schema ? undefined : own.find(({ name }) => !known.has(name));
    if (stray) {
      throw new ExecutionError(
        `${file.label} has a column ${quote(stray.name)} that was not seen when the table was opened. Open it again, or list the columns in the option schema.`,
      );
    }
    const byName = new Map(own.map(({ name }, k) => [name, k]));
    const positions = this.stored.map(({ name }) => byName.get(name));
    const projection = request.projection
      .flatMap((column) => positions[column] ?? [])
      .sort((a, b) => a - b);
    const places = new Map(projection.map((position, k) => [position, k]));
    const slots = request.projection.map((column): arrange.Slot => {
      const position = places.get(positions[column] ?? -1);
      const constant = constants[column - this.stored.length] ?? null;
      return { ...this.fields[column], ...(position === undefined ? { constant } : { position }) };
    });
    const filters = request.filters.flatMap((filter) => {
      const column = positions[filter.column];
      const applies =
        column !== undefined && sameType(own[column].type, this.fields[filter.column].type);
      return applies ? [{ ...filter, column }] : [];
    });
    return { projection, filters, slots };
  }

  private reading<Result>(file: InputFile, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw readFailure(file.label, this.formatName, error);
    }
  }

  private warn(topic: string, message: string): void {
    if (this.warnings.has(topic)) return;
    this.warnings.set(topic, message);
    showNote(message);
  }
}

/** At most `count` items, evenly spaced, the first and the last among them. */
function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return Array.from(
    { length: count },
    (_, k) => items[Math.round((k * (items.length - 1)) / (count - 1))],
  );
}

function totalSize(files: readonly ListedFile[]): number {
  return files.reduce((total, { file }) => total + file.size, 0);
}

function without(fields: readonly Field[], others: readonly Field[]): Field[] {
  const names = new Set(others.map(({ name }) => name));
  return fields.filter(({ name }) => !names.has(name));
}

function checkNamesExist(wanted: Iterable<string>, fields: readonly Field[]): void {
  const names = fields.map(({ name }) => name);
  for (const name of wanted) {
    if (names.includes(name)) continue;
    throw new PlanError(
      `types names the column ${quote(name)}, which the data lacks.${suggest(name, names)} Its columns are ${listNames(names)}.`,
    );
  }
}

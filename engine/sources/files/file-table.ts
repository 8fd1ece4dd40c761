import type { Batch } from "../../columns/column.js";
import { ExecutionError, listNames, PlanError, quote, suggest } from "../../errors.js";
import type { Field } from "../../types/data-type.js";
import { sameType, typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import { checkColumnCount } from "../limits.js";
import type { Piece, PieceReader, ScanRequest, TableSource } from "../table-source.js";
import * as arrange from "./arrange.js";
import { readFailure } from "./failures.js";
import type { Format, FormatTable } from "./format.js";
import { currentVersion, type InputFile } from "./input-file.js";
import type { ListedFile } from "./listing.js";
import { type ReadOptions, resolveSchema } from "./options.js";
import { type PartitionColumn, partitionColumns } from "./partitions.js";
import { constantSummary, mayMatch } from "./pruning.js";
import { type FileReport, newTally } from "./report.js";

/** The most files that are opened to find the columns. */
const SAMPLED_FILES = 64;

/** Files of one format as a table: their columns, matched by name, and then their partitions'. */
export class FileTable implements TableSource {
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
  private readonly table: FormatTable;
  private readonly stored: readonly Field[];
  private readonly partitions: readonly PartitionColumn[];
  private readonly hasSchema: boolean;
  private readonly warnings = new Map<string, string>();
  private tally = newTally();

  constructor(
    readonly description: string,
    private readonly formatName: string,
    format: Format,
    private readonly files: readonly ListedFile[],
    options: ReadOptions,
  ) {
    const resolve = (name: "schema" | "types" | "partitionColumns"): Field[] | undefined =>
      options[name] === undefined ? undefined : resolveSchema(name, options[name]);
    const types = new Map(resolve("types")?.map(({ name, type }) => [name, type]));
    const declared = resolve("schema");
    const partitions = partitionColumns(
      files,
      resolve("partitionColumns"),
      new Map([...(declared ?? []).map(({ name, type }) => [name, type] as const), ...types]),
    );
    const isStored = ({ name }: Field): boolean => !partitions.some((each) => each.name === name);
    const schema = declared?.filter(isStored);
    const all = files.map(({ file }) => file);
    const sample = spread(all, SAMPLED_FILES);
    this.table = format.open(sample, options, {
      schema,
      types,
      complete: sample.length === all.length,
      reading: (file, work) => this.reading(file, work),
      warn: (topic, message) => this.warn(topic, message),
    });
    this.hasSchema = schema !== undefined;
    this.stored = (schema ?? this.table.fields).map(({ name, type }) => ({
      name,
      type: types.get(name) ?? type,
    }));
    // Where the files repeat a partition's column, theirs has the better type.
    this.partitions = partitions.filter(
      ({ name }) => !this.stored.some((field) => field.name === name),
    );
    this.fields = [...this.stored, ...this.partitions.map(({ name, type }) => ({ name, type }))];
    this.reading(all[0], () => checkColumnCount(this.fields.length));
    checkNamesExist(types.keys(), this.fields);
    this.estimatedRows = Math.round(
      (this.table.estimatedRows * totalSize(all)) / (totalSize(sample) || 1),
    );
  }

  async *scan(request: ScanRequest): AsyncGenerator<Batch> {
    const reader: PieceReader = arrange;
    for await (const { input } of this.allPieces(request)) yield* reader.readPiece(input);
    const { badRows, reasons } = this.tally;
    if (badRows === 0) return;
    const count = badRows === 1 ? "1 bad row" : `${badRows.toLocaleString("en-US")} bad rows`;
    this.warn("bad rows", `Skipped ${count}; df.fileReports() has more. The first: ${reasons[0]}`);
  }

  pieces(request: ScanRequest): AsyncIterable<Piece> | null {
    return this.table.parallel ? this.allPieces(request) : null;
  }

  report(): FileReport {
    const { emptyRows, badRows, reasons } = this.tally;
    const leadingLines = this.table.leadingLines ?? [];
    return {
      format: this.formatName,
      source: this.description,
      files: this.files.length,
      detected: this.table.detected ?? {},
      types: Object.fromEntries(this.fields.map(({ name, type }) => [name, typeName(type)])),
      warnings: [...this.warnings.values()],
      skipped: { leadingLines, emptyRows: emptyRows[0], badRows, reasons: [...reasons] },
    };
  }

  private async *allPieces(request: ScanRequest): AsyncGenerator<Piece> {
    const tally = (this.tally = newTally());
    for (const [at, listed] of this.files.entries()) {
      const constants = this.partitions.map(({ values }) => values[at]);
      if (this.isPruned(constants, request)) continue;
      request.signal.throwIfAborted();
      const file = currentVersion(listed.file);
      try {
        const scanner = this.table.openFile(file);
        const { slots, ...own } = this.match(file, scanner.fields, constants, request);
        const arrangement = {
          label: file.label,
          format: this.formatName,
          slots,
          batchSize: request.batchSize,
        };
        for await (const piece of scanner.pieces({ ...request, ...own }, tally)) {
          yield arrange.arranged(piece, arrangement);
        }
      } catch (error) {
        request.signal.throwIfAborted();
        throw readFailure(file.label, this.formatName, error);
      }
    }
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
    const stray = this.hasSchema ? undefined : own.find(({ name }) => !known.has(name));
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
    console.warn("%s", message);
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

function totalSize(files: readonly InputFile[]): number {
  return files.reduce((total, file) => total + file.size, 0);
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

import { toArrowSchema } from "../../convert/arrow-type.js";
import { type DataType, type Field, listType, structType } from "../../types/data-type.js";
import { commonType } from "../../types/coercion.js";
import { sameType, typeName } from "../../types/type-name.js";
import { PlanError, quote } from "../../errors.js";
import type { ScanRequest, TableStatistics } from "../../tables/table-source.js";
import type { InputFile } from "./input-file.js";
import type { DeclaredColumns } from "./options.js";
import type { FilePiece } from "./read-ahead.js";
import type { Tally } from "./report.js";

/** What a file format supplies. Listing, partitions and matching columns by name are done for it. */
export interface Format<Options = object> {
  /** Its own options, besides those of every reader. */
  readonly options: readonly string[];
  /** Set if opening a file reads this many of its last bytes, and its pieces state their ranges. */
  readonly tailBytes?: number;
  /** Finds the columns. `files` are all the table's files, or a sample if there are many. */
  open(files: readonly InputFile[], options: Options, context: OpenContext): FormatTable;
}

export interface OpenContext extends DeclaredColumns {
  /** Whether `files` are all the files. */
  readonly complete: boolean;
  /** Runs `work`, and names the file in any error. */
  reading<Result>(file: InputFile, work: () => Result): Result;
  /** Tells the user of a guess. Only the first warning on each `topic` is printed. */
  warn(topic: string, message: string): void;
}

export interface FormatTable {
  readonly fields: readonly Field[];
  /** Of the files that `open` was given. */
  readonly estimatedRows: number;
  /** Whether the pieces are plain data that other threads can read in any order. */
  readonly parallel: boolean;
  /** Whether each file's scanner has `statistics`. */
  readonly hasStatistics?: boolean;
  readonly detected?: Readonly<Record<string, unknown>>;
  readonly leadingLines?: readonly string[];
  openFile(file: InputFile): FileScanner;
}

export interface FileScanner {
  /** This file's own columns, which a request's positions refer to. */
  readonly fields: readonly Field[];
  /** With an exact number of rows. */
  statistics?(): TableStatistics;
  pieces(request: ScanRequest, tally: Tally): AsyncIterable<FilePiece> | Iterable<FilePiece>;
}

/** Remembers what `open` gave for the latest version of each file. */
export function perVersion<Result>(open: (file: InputFile) => Result): (file: InputFile) => Result {
  const known = new Map<InputFile["content"], { version: string; result: Result }>();
  return (file) => {
    let entry = known.get(file.content);
    if (entry?.version !== file.version) {
      known.set(file.content, (entry = { version: file.version, result: open(file) }));
    }
    return entry.result;
  };
}

/** A format whose files state their own columns. The table has those of all its files, by name. */
export function selfDescribing(
  parallel: boolean,
  open: (file: InputFile) => FileScanner & { readonly estimatedRows: number },
): Format {
  return {
    options: [],
    open(files, _options, context) {
      const openFile = perVersion((file) => {
        const scanner = open(file);
        // Damage can leave a type that does not exist, such as an integer of 9 bits. This throws on it.
        toArrowSchema(scanner.fields);
        return scanner;
      });
      const types = new Map<string, DataType>();
      let estimatedRows = 0;
      for (const file of files) {
        const scanner = context.reading(file, () => openFile(file));
        estimatedRows += scanner.estimatedRows;
        for (const { name, type } of scanner.fields) {
          const before = types.get(name) ?? type;
          const merged = mergeTypes(before, type) ?? context.types.get(name);
          if (!merged && !context.schema) {
            throw new PlanError(
              `Column ${quote(name)} is ${typeName(type)} in ${file.label}, but ${typeName(before)} in an earlier file. Choose its type with the option types.`,
            );
          }
          types.set(name, merged ?? type);
        }
      }
      const fields = [...types].map(([name, type]) => ({ name, type }));
      return { fields, estimatedRows, openFile, parallel: parallel && files.every(isOnDisk) };
    },
  };
}

function isOnDisk(file: InputFile): boolean {
  return typeof file.content === "string";
}

function mergeTypes(a: DataType, b: DataType): DataType | undefined {
  if (sameType(a, b) || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === "list" && b.kind === "list") {
    const item = mergeTypes(a.item, b.item);
    return item && listType(item);
  }
  if (a.kind === "struct" && b.kind === "struct") {
    const types = new Map(a.fields.map(({ name, type }) => [name, type]));
    for (const { name, type } of b.fields) {
      const merged = mergeTypes(types.get(name) ?? type, type);
      if (!merged) return undefined;
      types.set(name, merged);
    }
    return structType([...types].map(([name, type]) => ({ name, type })));
  }
  return a.kind === b.kind ? commonType(a, b) : undefined;
}

/** Names an unnamed column `column_3`, and the second of two alike `a_2`. */
export function uniqueNames(names: readonly string[]): string[] {
  const given = new Set(names);
  const copies = new Map<string, number>();
  const taken = new Set<string>();
  return names.map((name, k) => {
    const base = name || `column_${k + 1}`;
    let unique = base;
    let copy = copies.get(base) ?? 1;
    while (taken.has(unique) || (unique !== name && given.has(unique)))
      unique = `${base}_${++copy}`;
    copies.set(base, copy);
    taken.add(unique);
    return unique;
  });
}

export function withUniqueNames(fields: readonly Field[]): Field[] {
  const names = uniqueNames(fields.map(({ name }) => name));
  return fields.map(({ type }, k) => ({ name: names[k], type }));
}

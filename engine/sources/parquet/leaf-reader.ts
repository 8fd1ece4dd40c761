import type { Column } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { slice } from "../../columns/take.js";
import type { ChunkReader } from "./chunk-reader.js";
import type { Leaf } from "./schema.js";
import type { Workbench } from "./workbench.js";

/** Entries of a stored column: one for each value, null and empty list. */
export interface Entries {
  /** Null wherever an entry is no value. */
  readonly column: Column;
  /** Null when they are all the greatest. */
  readonly definitions: Int32Array | null;
  /** Null outside lists. */
  readonly repetitions: Int32Array | null;
}

/** Gives the entries of a leaf inside a struct or a list, with their levels, some rows at a time. */
export class LeafReader {
  /** Entries that are decoded, from `at` on, but belong to later rows. */
  private ahead: Entries | undefined;
  private at = 0;
  private entry = 0;
  private row = 0;

  constructor(
    private readonly reader: ChunkReader,
    private readonly bench: Workbench,
    private readonly entryCount: number,
  ) {}

  read(first: number, rows: number): Entries {
    const { leaf } = this.reader;
    const parts: Entries[] = [];
    if (leaf.depth === 0) {
      for (this.entry = first; this.entry < first + rows;)
        parts.push(this.decode(first + rows - this.entry));
    } else {
      // Only the levels tell where a list's rows start.
      for (const passed of this.nextRows(first - this.row)) void passed;
      parts.push(...this.nextRows(rows));
      this.row = first + rows;
    }
    return parts.length === 1 ? parts[0] : joined(leaf, parts);
  }

  /** The last row may go on into the next page. */
  private *nextRows(rows: number): Generator<Entries> {
    if (rows === 0) return;
    while (this.ahead || this.entry < this.entryCount) {
      const { column, definitions, repetitions } = (this.ahead ??= this.decode(Infinity));
      const levels = repetitions as Int32Array;
      const start = this.at;
      let end = start;
      for (; end < column.length && (levels[end] > 0 || rows > 0); end++)
        if (levels[end] === 0) rows--;
      if (end > start) {
        yield {
          column: slice(column, start, end),
          definitions: definitions && definitions.subarray(start, end),
          repetitions: levels.subarray(start, end),
        };
      }
      this.at = end;
      if (end < column.length) break;
      [this.ahead, this.at] = [undefined, 0];
    }
    if (rows > 0) throw new RangeError("a column has too few rows");
  }

  private decode(most: number): Entries {
    const { reader, bench, entry } = this;
    const count = Math.min(most, bench.capacity, reader.leftInPage(entry));
    const staged = reader.stage(entry, count);
    this.entry += count;
    const copy = (levels: number): Int32Array => new Int32Array(bench.arena.words(levels, count));
    return {
      definitions: staged.hasDefinitions ? copy(bench.definitions) : null,
      repetitions: reader.leaf.depth > 0 ? copy(bench.repetitions) : null,
      column: reader.columnOf(staged),
    };
  }
}

function joined({ type, defined }: Leaf, parts: readonly Entries[]): Entries {
  const column = concat(
    type,
    parts.map((part) => part.column),
  );
  const levels = (kind: "definitions" | "repetitions"): Int32Array | null => {
    if (parts.every((part) => part[kind] === null)) return null;
    const all = new Int32Array(column.length).fill(defined);
    let at = 0;
    for (const part of parts) {
      all.set(part[kind] ?? [], at);
      at += part.column.length;
    }
    return all;
  };
  return { column, definitions: levels("definitions"), repetitions: levels("repetitions") };
}

import { compareBytes } from "../../columns/pool.js";
import { type Kernels, scratchSpace } from "../../wasm/kernels.js";
import { type Fields, TABLE_BYTES } from "../text/fields.js";
import { countLines, RUN_BYTES, wholeLines } from "../text/runs.js";
import { CR, LF } from "../text/sample.js";
import { type Dialect, NONE } from "./dialect.js";

/** Which lines are rows of the table. */
export interface RowShape {
  /** 0 admits rows of any width. */
  readonly width: number;
  /** Whether a row may end early; its missing fields are null. */
  readonly truncatedRows: boolean;
  readonly keepEmptyRows: boolean;
}

/**
 * How a block's text ends: with its file, where the last line break may be missing; at a cut
 * between rows, where every quote has closed; or anywhere.
 */
export type Ending = "file" | "cut" | "anywhere";

/** A block's text, or its size and a function that copies it in. */
export type BlockSource = Buffer | { readonly length: number; fill(target: Buffer): void };

export interface RaggedRow {
  readonly offset: number;
  readonly end: number;
  readonly fields: number;
}

const scratch = scratchSpace(RUN_BYTES * 40 + TABLE_BYTES);

/**
 * CSV text, indexed, to be read a column at a time; wasm/assembly/csv-layout.ts describes the arrays.
 * Blocks share their memory, so each must be done with before the next is made.
 */
export class Block implements Fields {
  readonly kernels: Kernels;
  readonly bytes: Buffer;
  /** The number of rows. */
  length = 0;
  /** The length of the text's whole lines. */
  readonly end: number;
  /** Whether a quote is still open where the text ends. */
  readonly isUnfinished: boolean;
  readonly starts: Int32Array;
  readonly stops: Int32Array;
  readonly quoted: Uint8Array;
  readonly values: Float64Array;
  readonly pool: Fields["pool"];
  private readonly ends: Int32Array;
  private readonly lines: Int32Array;
  private readonly firsts: Int32Array;
  private readonly lasts: Int32Array;
  private readonly lineCount: number;

  constructor(source: BlockSource, ending: Ending, dialect: Dialect) {
    if (!Buffer.isBuffer(source) && source.length > RUN_BYTES) {
      const copy = Buffer.allocUnsafe(source.length);
      source.fill(copy);
      source = copy;
    }
    let size = source.length;
    // Any byte could be a line break. That allowance would be too much memory for a long text.
    const rows = 2 + (Buffer.isBuffer(source) && size > RUN_BYTES ? countLines(source) * 2 : size);
    const perRow = [4, 4, 4, 4, 4, 1, 8, 4].map((bytes) => bytes * rows);
    const { kernels, buffer, addresses } = scratch(
      size + 1,
      (size + 2) * 4,
      ...perRow,
      size,
      TABLE_BYTES,
    );
    const [, ends, lines, firsts, lasts, starts, stops, quoted, values, offsets, bytes, table] =
      addresses;
    kernels.layOut(ends, lines, firsts, lasts, starts, stops, quoted, values);
    kernels.setDialect(
      dialect.delimiter,
      dialect.quote,
      dialect.escape,
      dialect.comment,
      dialect.trim,
    );
    [this.lines, this.firsts, this.lasts, this.starts, this.stops] = [
      lines,
      firsts,
      lasts,
      starts,
      stops,
    ].map((at) => new Int32Array(buffer, at, rows));
    this.kernels = kernels;
    this.bytes = Buffer.from(buffer, 0, size + 1);
    this.ends = new Int32Array(buffer, ends, size + 2);
    this.quoted = new Uint8Array(buffer, quoted, rows);
    this.values = new Float64Array(buffer, values, rows);
    this.pool = [bytes, offsets, table];

    if (Buffer.isBuffer(source)) this.bytes.set(source);
    else source.fill(this.bytes.subarray(0, size));
    this.bytes[size] = LF;
    if (ending === "file" && size > 0 && this.bytes[size - 1] !== LF && this.bytes[size - 1] !== CR)
      size++;
    [this.ends[0], this.lines[0]] = [-1, 0];
    let count =
      dialect.escape === NONE && dialect.comment === NONE ? kernels.findRegular(size) : -1;
    if (count < 0 || (ending === "cut" && this.lineStart(count) < size))
      count = kernels.findBytewise(size, ending === "cut");
    this.lineCount = count;
    this.end = this.lineStart(count);
    this.isUnfinished = this.end < size;
  }

  /** Finds the rows, and tells what it left out. */
  selectRows({ width, truncatedRows, keepEmptyRows }: RowShape): {
    emptyRows: number;
    ragged: RaggedRow[];
  } {
    const { kernels, lines, values } = this;
    this.length = kernels.selectRows(this.lineCount, width, truncatedRows, keepEmptyRows);
    const ragged = Array.from(
      new Int32Array(values.buffer, values.byteOffset, kernels.raggedRows.value),
      (line) => ({
        offset: this.lineStart(line),
        end: this.lineStart(line + 1) - 1,
        fields: lines[line + 1] - lines[line],
      }),
    );
    return { emptyRows: kernels.emptyRows.value, ragged };
  }

  /** Sets `starts`, `stops` and `quoted`. Only once for each field, as escapes are undone in place. */
  selectColumn(column: number, fromRow = 0, toRow = this.length): void {
    this.kernels.selectColumn(column, fromRow, toRow);
  }

  /** Empties the selected column's fields that are one of the markers. */
  blankOut(markers: readonly Buffer[], evenQuoted: boolean): void {
    const { bytes, starts, stops, quoted, length } = this;
    for (const marker of markers) {
      for (let row = 0; row < length; row++) {
        if (stops[row] - starts[row] !== marker.length || (quoted[row] && !evenQuoted)) continue;
        if (compareBytes(bytes, starts[row], stops[row], marker, 0, marker.length) !== 0) continue;
        stops[row] = starts[row];
        quoted[row] = 0;
      }
    }
  }

  /** The selected column's field in a row. */
  text(row: number): string {
    return this.bytes.toString("utf8", this.starts[row], this.stops[row]);
  }

  fieldCount(row: number): number {
    return this.lasts[row] - this.firsts[row] + 1;
  }

  /** Where a row's field starts in the text; past its last field, where the next line does. */
  offsetOf(row: number, column: number): number {
    return this.ends[Math.min(this.firsts[row] + column - 1, this.lasts[row])] + 1;
  }

  private lineStart(line: number): number {
    return this.ends[this.lines[line]] + 1;
  }
}

/** The length of the whole rows at the start of `bytes`. */
export function wholeRows(bytes: Buffer, dialect: Dialect): number {
  return bytes.includes(dialect.quote)
    ? new Block(bytes, "anywhere", dialect).end
    : wholeLines(bytes);
}

/**
 * Where the last whole row ends in text that starts anywhere, or 0 if it does not show. A quote
 * between an ordinary character and a separator either closes a field or is stray, so what follows
 * it is outside quotes.
 */
export function lastRowEnd(bytes: Buffer, dialect: Dialect): number {
  const { quote, delimiter, escape, comment } = dialect;
  if (escape !== NONE || comment !== NONE) return 0;
  const separators = [delimiter, LF, CR];
  for (let at = bytes.indexOf(quote, 1); at > 0; at = bytes.indexOf(quote, at + 1)) {
    const before = bytes[at - 1];
    if (before <= 32 || before === quote || before === delimiter) continue;
    if (!separators.includes(bytes[at + 1])) continue;
    const { end } = new Block(bytes.subarray(at + 1), "anywhere", dialect);
    return end && at + 1 + end;
  }
  return 0;
}

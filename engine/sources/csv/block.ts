import { grow } from "../../columns/grow.js";
import { CR, LF } from "../text/sample.js";
import { type Dialect, isBlank, SPACE } from "./dialect.js";
import { Separators } from "./separators.js";

/** Which rows belong to the table. */
export interface RowShape {
  readonly width: number;
  /** Whether a row may end early; its missing fields are null. */
  readonly truncatedRows: boolean;
  readonly keepEmptyRows: boolean;
}

/** Small enough for a block's text and index to stay in the processor's cache. */
const BLOCK_BYTES = 2 ** 18;

/** Walks CSV text a block of rows at a time, and within a block a column at a time. */
export class Block {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** The rows of this block. */
  length = 0;
  /** Set by `selectColumn`: where each row's field is, without its quotes and the space around it. */
  starts = new Int32Array(0);
  stops = new Int32Array(0);
  quoted = new Uint8Array(0);
  /** The rows of this block that have the wrong number of fields. They are not among `length`. */
  ragged: { offset: number; end: number; fields: number }[] = [];
  /** In all blocks so far. */
  emptyRows = 0;
  /** Where the next block starts. */
  position = 0;
  private readonly separators: Separators;
  private readonly end: number;
  private firsts = new Int32Array(0);
  private lasts = new Int32Array(0);

  /** `fill` copies in `size` bytes. Unless `isCut`, they end with a row, line break or not. */
  constructor(
    size: number,
    fill: (target: Uint8Array) => void,
    isCut: boolean,
    private readonly dialect: Dialect,
    private readonly shape: RowShape,
  ) {
    this.separators = Separators.sized(size);
    ({ bytes: this.bytes, view: this.view } = this.separators);
    fill(this.bytes.subarray(0, size));
    const last = size === 0 ? LF : this.bytes[size - 1];
    if (!isCut && last !== LF && last !== CR) this.bytes[size++] = LF;
    this.end = size;
  }

  /** Whether text is left that is no whole row, once `next` has given false. */
  get isUnfinished(): boolean {
    return this.position < this.end;
  }

  /** Moves to the next block, if there is one. See `Separators.find` for `quotesClose`. */
  next(quotesClose = false): boolean {
    const { separators, position, end, dialect } = this;
    let count = 0;
    for (let size = BLOCK_BYTES, to = position; count === 0 && to < end; size *= 4) {
      to = Math.min(position + size, end);
      count = separators.find(position, to, dialect);
    }
    if (count === 0 && quotesClose && position < end)
      count = separators.find(position, end, dialect, true);
    if (count === 0) return false;
    this.position = separators.rowStart(count);
    this.selectRows(count);
    return true;
  }

  /** Each column may be selected once a block, because escapes are undone in place. */
  selectColumn(column: number): void {
    const { bytes, firsts, lasts, starts, stops, quoted, length } = this;
    const { ends } = this.separators;
    const { quote, trim } = this.dialect;
    quoted.fill(0, 0, length);
    for (let row = 0; row < length; row++) {
      const field = firsts[row] + column;
      if (field > lasts[row]) {
        starts[row] = stops[row] = 0;
        continue;
      }
      let start = ends[field - 1] + 1;
      let stop = ends[field];
      if (
        start < stop &&
        (bytes[start] <= SPACE || bytes[start] === quote || bytes[stop - 1] <= SPACE)
      ) {
        while (trim && start < stop && isBlank(bytes[start])) start++;
        while (trim && start < stop && isBlank(bytes[stop - 1])) stop--;
        if (stop - start > 1 && bytes[start] === quote && bytes[stop - 1] === quote) {
          quoted[row] = 1;
          stop = this.unescape(++start, stop - 1);
        }
      }
      starts[row] = start;
      stops[row] = stop;
    }
  }

  /** The selected column's field in a row. */
  text(row: number): string {
    return this.bytes.toString("utf8", this.starts[row], this.stops[row]);
  }

  /** Where a row's field starts in the text. */
  offsetOf(row: number, column: number): number {
    return this.separators.ends[Math.min(this.firsts[row] + column, this.lasts[row]) - 1] + 1;
  }

  private selectRows(count: number): void {
    const firsts = (this.firsts = grow(this.firsts, count));
    const lasts = (this.lasts = grow(this.lasts, count));
    this.starts = grow(this.starts, count);
    this.stops = grow(this.stops, count);
    this.quoted = grow(this.quoted, count);
    this.ragged = [];
    const { bytes } = this;
    const { ends, rows } = this.separators;
    const { delimiter, comment } = this.dialect;
    const { width } = this.shape;
    let length = 0;
    for (let row = 0; row < count; row++) {
      const before = rows[row];
      const last = rows[row + 1];
      const start = ends[before] + 1;
      const lead = bytes[start];
      if (last - before !== width || lead <= SPACE || lead === delimiter || lead === comment) {
        const endsCrLf = lead === LF && start > 0 && bytes[start - 1] === CR;
        if (endsCrLf || lead === comment || !this.admits(before, last)) continue;
      }
      firsts[length] = before + 1;
      lasts[length++] = last;
    }
    this.length = length;
  }

  /** Decides on an unusual row, which has the fields after `before`, up to `last`. */
  private admits(before: number, last: number): boolean {
    const { ends } = this.separators;
    const { width, truncatedRows, keepEmptyRows } = this.shape;
    const [offset, end, fields] = [ends[before] + 1, ends[last], last - before];
    if (this.isEmpty(offset, end)) {
      if (keepEmptyRows && fields >= width) return true;
      this.emptyRows++;
      return false;
    }
    // Delimiters that trail a row add nothing to it.
    const fits = fields < width ? truncatedRows : this.isEmpty(ends[before + width], end);
    if (!fits) this.ragged.push({ offset, end, fields });
    return fits;
  }

  private isEmpty(start: number, end: number): boolean {
    const { bytes } = this;
    const { delimiter, trim } = this.dialect;
    while (start < end && (bytes[start] === delimiter || (trim && isBlank(bytes[start])))) start++;
    return start === end;
  }

  /** Undoes doubled quotes and escapes, and gives the new end. */
  private unescape(start: number, stop: number): number {
    const { bytes } = this;
    const { quote, escape } = this.dialect;
    while (start < stop && bytes[start] !== quote && bytes[start] !== escape) start++;
    let out = start;
    for (let at = start; at < stop; at++) {
      const byte = bytes[at];
      const next = at + 1 < stop ? bytes[at + 1] : -1;
      if ((byte === quote || byte === escape) && (next === quote || next === byte)) at++;
      bytes[out++] = bytes[at];
    }
    return out;
  }
}

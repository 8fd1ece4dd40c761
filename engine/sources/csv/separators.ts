import { RUN_BYTES, wholeLines } from "../text/runs.js";
import { CR, LF } from "../text/sample.js";
import { instantiate } from "../wasm.js";
import { type Dialect, isBlank, NONE } from "./dialect.js";

interface Simd {
  find(
    from: number,
    to: number,
    delimiter: number,
    quote: number,
    ends: number,
    rows: number,
  ): number;
}

/** Room for a last line break, and for reads and writes that run over. */
const SLACK = 256;

/**
 * CSV text, and where its fields and rows end. Field `k` lies between the separators at
 * `ends[k - 1]` and `ends[k]`; row `r` has the fields after `rows[r]`, up to `rows[r + 1]`.
 * CR and LF each end a row, so CRLF leaves an empty one.
 */
export class Separators {
  private static shared: Separators | undefined;

  readonly bytes: Buffer;
  readonly view: DataView;
  readonly ends: Int32Array;
  readonly rows: Int32Array;
  private readonly simd: Simd | undefined;

  /** Room for `size` bytes of text. It is reused, so the caller must be done before it yields. */
  static sized(size: number): Separators {
    return size > RUN_BYTES ? new Separators(size) : (this.shared ??= new Separators(RUN_BYTES));
  }

  private constructor(size: number) {
    const room = Math.ceil(size / 64) * 64 + SLACK;
    // Every byte could be a line break, but pages that are never touched cost nothing.
    const { buffer, exports } = instantiate<Simd>(
      new URL("separators.wasm", import.meta.url),
      room * 9,
    );
    this.bytes = Buffer.from(buffer, 0, room);
    this.view = new DataView(buffer, 0, room);
    this.ends = new Int32Array(buffer, room, room);
    this.rows = new Int32Array(buffer, room * 5, room);
    this.simd = exports;
  }

  /**
   * Indexes the whole rows from `from` up to `to`, and counts them. With `quotesClose`, a quote
   * that has not closed by `to` is a stray one, not the start of a field that goes on.
   */
  find(from: number, to: number, dialect: Dialect, quotesClose = false): number {
    const { ends, rows, simd } = this;
    const { delimiter, quote, escape, comment } = dialect;
    ends[0] = from - 1;
    rows[0] = 0;
    const isRegular = simd && escape === NONE && comment === NONE && !quotesClose;
    const count = isRegular
      ? simd.find(from, to, delimiter, quote, ends.byteOffset, rows.byteOffset)
      : -1;
    return count >= 0 ? count : findSeparators(this, from, to, dialect, quotesClose);
  }

  /** Where row `row` starts; for the row after the last, where the indexed text ends. */
  rowStart(row: number): number {
    return this.ends[this.rows[row]] + 1;
  }
}

/** The byte-at-a-time form, for stray quotes, spaces around quotes, escapes and comments. */
export function findSeparators(
  { bytes, ends, rows }: Separators,
  from: number,
  to: number,
  dialect: Dialect,
  quotesClose: boolean,
): number {
  const { delimiter, quote, comment, trim } = dialect;
  let fields = 0;
  let count = 0;
  for (let at = from; at < to; at++) {
    const isComment = fields === rows[count] && bytes[at] === comment;
    const stop = isComment ? NONE : delimiter;
    while (trim && at < to && bytes[at] !== delimiter && isBlank(bytes[at])) at++;
    if (bytes[at] === quote && !isComment) at = afterQuotes(bytes, at, to, dialect, quotesClose);
    let byte = 0;
    while (at < to && (byte = bytes[at]) !== stop && byte !== LF && byte !== CR) at++;
    if (at >= to) break;
    ends[++fields] = at;
    if (byte !== stop) rows[++count] = fields;
  }
  return count;
}

/** Where the quoted text that opens at `start` is over; just after `start` if that quote is stray. */
function afterQuotes(
  bytes: Buffer,
  start: number,
  to: number,
  dialect: Dialect,
  quotesClose: boolean,
): number {
  const { delimiter, quote, escape } = dialect;
  let spansLines = false;
  for (let at = start + 1; at < to; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR) spansLines = true;
    else if (byte === escape || (byte === quote && bytes[at + 1] === quote)) at++;
    else if (byte === quote) {
      let next = at + 1;
      while (next < to && bytes[next] !== delimiter && isBlank(bytes[next])) next++;
      const endsField =
        next >= to || bytes[next] === delimiter || bytes[next] === LF || bytes[next] === CR;
      // Two stray quotes on different lines must not swallow the rows between them.
      return spansLines && !endsField ? start + 1 : at + 1;
    }
  }
  return quotesClose ? start + 1 : to;
}

/** The length of the whole rows at the start of `bytes`. */
export function wholeRows(bytes: Buffer, dialect: Dialect): number {
  if (!bytes.includes(dialect.quote)) return wholeLines(bytes);
  const separators = Separators.sized(bytes.length);
  separators.bytes.set(bytes);
  return separators.rowStart(separators.find(0, bytes.length, dialect));
}

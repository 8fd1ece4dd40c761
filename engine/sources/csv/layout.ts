import { parse } from "csv-parse/sync";
import { ExecutionError, PlanError } from "../../errors.js";
import { checkColumnCount } from "../limits.js";
import { beforeFooter } from "../text/runs.js";
import { CR, LEAST_SAMPLE, LF, type TextSample } from "../text/sample.js";
import { Block, type Ending } from "./block.js";
import { type Dialect, NONE } from "./dialect.js";
import type { CsvSettings } from "./options.js";
import { countFilled, findHeader, type Row } from "./title-rows.js";

/** Where a file's table is, and how it is spelled. */
export interface Layout {
  readonly dialect: Dialect;
  /** The first row's fields, as written; none if the file has no rows. */
  readonly firstRow: readonly string[];
  /** Some of the rows after that. */
  readonly nextRows: readonly Row[];
  /** The number of lines below the data. */
  readonly footerLines: number;
  /** Where the rows of data start. */
  readonly dataStart: number;
  /** The lines above the first row. */
  readonly leadingLines: readonly string[];
  /** Whether some of those were taken for titles, which is a guess. */
  readonly hasTitles: boolean;
}

/** In order of preference where two fit equally: the rarer in ordinary text, the likelier. */
const DELIMITERS = [..."\t;|,"].map((each) => each.charCodeAt(0));
const COMMA = 44;
const SNIFFED_ROWS = 100;
const SNIFFED_BYTES = 2 ** 15;

/** Undefined if the sample ends inside the first row, and a longer one is needed. */
export function findLayout(sample: TextSample, settings: CsvSettings): Layout | undefined {
  const { head, whole } = sample;
  const stated = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n?|\n)/i.exec(head.toString("latin1", 0, 256));
  const fence = /^```\w*(?:\r\n?|\n)/.exec(head.toString("latin1", 0, 32));
  const isFenced = fence && whole && /[\r\n]```\s*$/.test(head.subarray(-32).toString("latin1"));
  const footerLines = settings.skipFooter ?? (isFenced ? 1 : 0);
  const start = settings.skipRows
    ? afterLines(head, settings.skipRows)
    : ((isFenced ? fence : stated)?.[0].length ?? 0);
  const text = head.subarray(start, whole ? beforeFooter(head, footerLines) : undefined);
  const delimiter =
    settings.delimiter ?? stated?.[1].charCodeAt(0) ?? sniffDelimiter(text, settings);
  const { quote, escape, comment, trim } = settings;
  const dialect = { delimiter, quote, escape, comment, trim };
  const rows = leadingRows(text, whole, dialect);
  const first = rows.findIndex(({ cells }) => cells.length > 1 || cells[0] !== "");
  if (first < 0) {
    if (!whole) return undefined;
    if (text.includes(quote) && comment === NONE) {
      throw new ExecutionError(
        `${sample.text.file.label}: a quote opens in the first row and never closes. If quotes are ordinary text, set quote: null.`,
      );
    }
    return {
      dialect,
      firstRow: [],
      nextRows: [],
      footerLines,
      dataStart: head.length,
      leadingLines: [],
      hasTitles: false,
    };
  }
  const cells = rows.map((row) => row.cells);
  const header = looksForTitles(settings) ? findHeader(cells) : first;
  const above = head.toString("utf8", 0, start + rows[header].start);
  const last = header + (settings.skipRowsAfterHeader ?? 0);
  if (last >= rows.length && (!whole || rows.length === SNIFFED_ROWS))
    throw new PlanError(`skipRowsAfterHeader must be less than ${rows.length - header}.`);
  return {
    dialect,
    firstRow: cells[header],
    nextRows: cells.slice(last + 1),
    footerLines,
    dataStart:
      start +
      (settings.hasHeader === false && last < rows.length
        ? rows[last].start
        : rows[Math.min(last, rows.length - 1)].end),
    leadingLines: above.split(/\r\n?|\n/).slice(0, -1),
    hasTitles: cells.slice(0, header).some((row) => countFilled(row) > 0),
  };
}

function looksForTitles({ skipRows, hasHeader }: CsvSettings): boolean {
  return skipRows === undefined && hasHeader !== false;
}

function afterLines(bytes: Buffer, count: number): number {
  let at = 0;
  for (; count > 0 && at < bytes.length; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count--;
  }
  return at;
}

/** The delimiter under which most rows are as wide as the header, and wider than one field. */
function sniffDelimiter(text: Buffer, settings: CsvSettings): number {
  const start = text.subarray(0, SNIFFED_BYTES);
  const present = DELIMITERS.filter((each) => start.includes(each) && each !== settings.quote);
  if (present.every((each) => each === COMMA)) return COMMA;
  let best = { delimiter: COMMA, share: 0, width: 1 };
  for (const delimiter of present) {
    const all = looseRows(start, delimiter, settings);
    const rows = all.slice(looksForTitles(settings) ? findHeader(all) : 0).filter(countFilled);
    const width = rows[0]?.length ?? 0;
    if (width < 2) continue;
    // A quote left in a field is a sign of a cut in the wrong place.
    const isClean = (row: Row): boolean => !row.some((cell) => /^"|"$/.test(cell));
    const scores = rows.map((row): number => (row.length !== width ? 0 : isClean(row) ? 1 : 0.9));
    const share = scores.reduce((a, b) => a + b) / all.filter(countFilled).length;
    const isWider = share === best.share && width > best.width + (delimiter === COMMA ? 1 : 0);
    if (share > best.share || isWider) best = { delimiter, share, width };
  }
  return best.delimiter;
}

/** Rows as csv-parse reads them at its most forgiving. The text may end anywhere. */
function looseRows(text: Buffer, delimiter: number, settings: CsvSettings): Row[] {
  const character = (code: number): string | undefined =>
    code === NONE ? undefined : String.fromCharCode(code);
  const quote = character(settings.quote) ?? null;
  return parse(text, {
    delimiter: character(delimiter),
    quote,
    escape: character(settings.escape) ?? quote,
    comment: character(settings.comment),
    comment_no_infix: true,
    record_delimiter: ["\r\n", "\n", "\r"],
    ltrim: settings.trim && delimiter !== 9,
    relax_quotes: true,
    relax_column_count: true,
    skip_records_with_error: true,
    to: SNIFFED_ROWS,
  });
}

/** The first rows, blank ones included, exactly as a scan would cut them. */
function leadingRows(
  text: Buffer,
  whole: boolean,
  dialect: Dialect,
): { cells: Row; start: number; end: number }[] {
  const isShort = text.length <= LEAST_SAMPLE;
  const rowsIn = (part: Buffer, ending: Ending): Block => {
    const block = new Block(part, ending, dialect);
    block.selectRows({ width: 0, truncatedRows: true, keepEmptyRows: true });
    return block;
  };
  let block = rowsIn(text.subarray(0, LEAST_SAMPLE), isShort && whole ? "file" : "anywhere");
  if (block.length < SNIFFED_ROWS && !isShort) block = rowsIn(text, whole ? "file" : "anywhere");
  return Array.from({ length: Math.min(block.length, SNIFFED_ROWS) }, (_, row) => {
    checkColumnCount(block.fieldCount(row));
    const cells = Array.from({ length: block.fieldCount(row) }, (_, column) => {
      block.selectColumn(column, row, row + 1);
      return block.text(row);
    });
    const end = Math.min(block.offsetOf(row, Infinity), text.length);
    return {
      cells,
      start: block.offsetOf(row, 0),
      end: text[end - 1] === CR && text[end] === LF ? end + 1 : end,
    };
  });
}

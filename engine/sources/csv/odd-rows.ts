import { excerpt } from "../files/input-file.js";
import { isLookalike, lookalikeAdvice } from "../text/lookalikes.js";
import type { TextSample } from "../text/sample.js";
import { toIso } from "./dates.js";
import type { Layout } from "./layout.js";
import { isMissingMarker, readAmount } from "./numbers.js";
import type { CsvSettings } from "./options.js";
import { countFilled, looksLikeData, type Row } from "./title-rows.js";

/** A row that may not be what it is read as. */
export interface OddRow {
  readonly topic: string;
  readonly message: string;
  /** Its cells, if it is read as data: they explain why a column is text. */
  readonly cells?: Row;
}

const MOST_SUBHEADERS = 3;

/** What the user should be told of the rows around a table's data. */
export function oddRows(sample: TextSample, layout: Layout, settings: CsvSettings): OddRow[] {
  return [
    titles(layout),
    header(layout, settings),
    subheader(layout, settings),
    total(sample, layout, settings),
  ].filter((each) => each !== undefined);
}

function titles({ hasTitles, leadingLines }: Layout): OddRow | undefined {
  if (!hasTitles) return undefined;
  const first = excerpt(leadingLines.find((line) => line.trim()) ?? "");
  return {
    topic: "titles",
    message: `the header is taken to be line ${leadingLines.length + 1}, and what is above it, from ${first}, is skipped. If that is right, set skipRows: ${leadingLines.length}; to skip nothing, skipRows: 0.`,
  };
}

function header({ firstRow }: Layout, settings: CsvSettings): OddRow | undefined {
  if (settings.hasHeader === undefined && firstRow.length > 0 && firstRow.every(looksLikeData)) {
    const message =
      "the first row is read as names, but looks like data. If it is, set hasHeader: false.";
    return { topic: "header", message };
  }
  const name = firstRow.find((each) => isLookalike(each.trim()));
  if (!name || settings.hasHeader === false || settings.normalizeText !== undefined)
    return undefined;
  return { topic: "header", message: `the header ${lookalikeAdvice(name)}` };
}

/** Units, or more names, between the header and the data. */
function subheader(layout: Layout, settings: CsvSettings): OddRow | undefined {
  if (settings.hasHeader === false || settings.skipRowsAfterHeader !== undefined) return undefined;
  const { firstRow, nextRows, leadingLines, dialect } = layout;
  const rows = nextRows.filter(countFilled);
  const isNull = (cell: string): boolean => settings.nullValues?.includes(cell) ?? false;
  let count = Math.min(MOST_SUBHEADERS, rows.length - 1);
  while (count > 0 && !headsValues(rows.slice(0, count), rows.slice(count), isNull)) count--;
  if (count <= 0 && rows.length > 1 && settings.skipRows === undefined && spans(firstRow, rows[0]))
    count = 1;
  if (count <= 0) return undefined;
  const text = excerpt(rows[0].join(String.fromCharCode(dialect.delimiter)));
  const lines = nextRows.indexOf(rows[count - 1]) + 1;
  return {
    topic: "subheader",
    message: `the row below the header, ${text}, is read as data, but looks like units or more names. To leave it out, set skipRowsAfterHeader: ${lines}; to take the names from it, skipRows: ${leadingLines.length + nextRows.indexOf(rows[0]) + 1}; to keep it, skipRowsAfterHeader: 0.`,
    cells: rows.slice(0, count).flat(),
  };
}

function isValue(cell: string): boolean {
  const bare = readAmount(cell)?.bare ?? cell;
  return (
    looksLikeData(bare) ||
    /^(true|false|[+-]?[\d.]+e[+-]?\d+|[+-]?inf(inity)?|nan)$/i.test(cell) ||
    !!toIso(cell, null)
  );
}

/** Whether every column of numbers or dates in `data` has something else in each of `above`. */
function headsValues(
  above: readonly Row[],
  data: readonly Row[],
  isNull: (cell: string) => boolean,
): boolean {
  const isAbsent = (cell = ""): boolean => cell === "" || isNull(cell) || isMissingMarker(cell);
  const typed = [...above[0].keys()].filter((k) => {
    const cells = data.map((row) => row[k]).filter((cell) => !isAbsent(cell));
    return cells.length > 0 && cells.every(isValue);
  });
  return above.every((row) => {
    const cells = typed.map((k) => row[k] ?? "").filter((cell) => cell !== "" && !isNull(cell));
    if (cells.length === 0 || cells.some(isValue)) return false;
    // A row may well lack its values, so markers count only if the data has no use for them.
    const isUsed = (marker: string): boolean => data.some((each) => each.includes(marker));
    if (!cells.every(isMissingMarker)) return true;
    return !cells.some(isUsed) && cells.every((cell) => /^[-–—]+$/.test(cell));
  });
}

/** Whether names seem to span columns, as merged cells do, over a row that names each. */
function spans(names: Row, below: Row): boolean {
  const first = names.findIndex(Boolean);
  const isSpanned = (k: number): boolean =>
    k > first && !!below[k] && (names[k] === "" || names[k] === names[k - 1]);
  const isName = (cell: string): boolean => !isValue(cell) || /^(19|20)\d\d$/.test(cell);
  return first >= 0 && names.some((_, k) => isSpanned(k)) && below.every(isName);
}

/** A spreadsheet's row of totals, if it is taken for data, doubles every sum. */
function total(
  { head, whole, parts }: TextSample,
  { dialect }: Layout,
  settings: CsvSettings,
): OddRow | undefined {
  if (settings.skipFooter !== undefined) return undefined;
  const tail = (whole ? head : parts.at(-1))?.subarray(-4096).toString() ?? "";
  const lines = tail
    .split(/[\r\n]/)
    .slice(1)
    .filter((line) => line.trim());
  const at = lines.findLastIndex((line) => /\w/.test(line));
  if (!/^\W*(grand )?totals?:?"?[,;\t|]/i.test(lines[at] ?? "")) return undefined;
  return {
    topic: "total",
    message: `the last row, ${excerpt(lines[at])}, looks like a total, but is read as data. To leave it out, set skipFooter: ${lines.length - at}; to keep it, skipFooter: 0.`,
    cells: lines[at].split(String.fromCharCode(dialect.delimiter)),
  };
}

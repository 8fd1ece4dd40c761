import { findHeader } from "../csv/title-rows.js";
import { type Grid, Kind } from "./cells.js";
import { type Area, columnLetters, type ExcelSettings } from "./options.js";
import { cellText, type Meanings } from "./values.js";

/** Where the table is in a grid. */
export interface Layout {
  /** The numbers of its columns in the sheet, and their names, which may be empty. */
  readonly columns: readonly number[];
  readonly names: readonly string[];
  /** The position of its first row of data among the grid's rows. */
  readonly start: number;
  /** The rows above the header, as text. */
  readonly titles: readonly string[];
}

const SURVEYED_ROWS = 100;

export function findLayout(grid: Grid, meanings: Meanings, settings: ExcelSettings): Layout {
  const used = grid.columns.flatMap((_, column) => [column]);
  const textAt = (index: number, column: number): string =>
    cellText(grid.columns[column], index, meanings).trim();
  const rowAt = (index: number): string[] => used.map((column) => textAt(index, column));
  if (!settings.hasHeader)
    return { columns: used, names: used.map(() => ""), start: 0, titles: [] };

  const early = grid.merges.filter(({ top }) => top <= (grid.rows[SURVEYED_ROWS] ?? Infinity));
  const nameAt = (index: number, column: number): string => {
    const merge = early.find((each) => covers(each, grid.rows[index], column));
    const isMerged = merge && grid.rows[grid.indexOf(merge.top)] === merge.top;
    return isMerged ? textAt(grid.indexOf(merge.top), merge.left) : textAt(index, column);
  };
  // A title may be merged over the whole width, and must still count as one cell.
  const namesAt = (index: number): string[] =>
    rowAt(index).filter(Boolean).length > 1
      ? used.map((column) => nameAt(index, column))
      : rowAt(index);
  const found = settings.findsHeader ? headerIndex(grid, namesAt) : 0;
  const [first, last] = headerRows(grid, found, used);
  const columns = used.filter((column) =>
    grid.columns[column]?.kinds.subarray(first).some(Boolean),
  );
  const names = columns.map((column) =>
    [...new Set([nameAt(first, column), nameAt(last, column)])].filter(Boolean).join(" "),
  );
  const titles = Array.from({ length: first }, (_, index) =>
    rowAt(index).filter(Boolean).join(" "),
  );
  return { columns, names, start: last + 1, titles };
}

/** The rule is that of CSV, which wants to see the blank rows that the grid has left out. */
function headerIndex(grid: Grid, rowAt: (index: number) => string[]): number {
  const indexes = grid.rows
    .slice(0, SURVEYED_ROWS)
    .flatMap((row, index) => (index > 0 && row > grid.rows[index - 1] + 1 ? [-1, index] : [index]));
  return Math.max(0, indexes[findHeader(indexes.map(rowAt))] ?? 0);
}

/** A header has two rows if the upper has a cell that is merged over some of the lower's names. */
function headerRows(grid: Grid, found: number, used: readonly number[]): [number, number] {
  const groups = (upper: number): boolean =>
    grid.rows[upper + 1] === grid.rows[upper] + 1 &&
    used.every((column) => grid.kindAt(upper + 1, column) <= Kind.text) &&
    grid.merges.some(
      ({ top, bottom, left, right }) =>
        top === grid.rows[upper] &&
        bottom === top &&
        grid.kindAt(upper + 1, left) === Kind.text &&
        grid.kindAt(upper + 1, right) === Kind.text &&
        // One cell alone, from the left edge on, is a title.
        used.some((column) => column < left || (column > right && grid.kindAt(upper, column))),
    );
  if (groups(found)) return [found, found + 1];
  return [groups(found - 1) ? found - 1 : found, found];
}

function covers({ top, left, bottom, right }: Area, row: number, column: number): boolean {
  return row >= top && row <= bottom && column >= left && column <= right;
}

/** Repeats each merged value down its rows. Gives the first cell whose number was repeated. */
export function fillMerged(grid: Grid, start: number): string | undefined {
  let repeatedNumber: string | undefined;
  for (const { top, left, bottom } of grid.merges) {
    const from = grid.indexOf(top);
    const [kind, value] = [grid.kindAt(from, left), grid.columns[left]?.values[from] ?? 0];
    if (from < start || grid.rows[from] !== top || kind === Kind.empty) continue;
    for (let index = from + 1; grid.rows[index] <= bottom; index++) {
      grid.set(index, left, kind, value);
      if (kind === Kind.number) repeatedNumber ??= `${columnLetters(left)}${top + 1}`;
    }
  }
  return repeatedNumber;
}

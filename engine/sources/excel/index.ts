import type { Batch } from "../../columns/column.js";
import { fromValues } from "../../columns/values.js";
import { ExecutionError, listNames, quote } from "../../errors.js";
import { prefetch } from "../../storage/read.js";
import { FLOAT64 } from "../../types/data-type.js";
import {
  type FileScanner,
  type Format,
  type OpenContext,
  perVersion,
  selfDescribing,
  uniqueNames,
} from "../files/format.js";
import { excerpt, type InputFile } from "../files/input-file.js";
import type { Cells } from "./cells.js";
import { type TypedColumn, typeColumn } from "./columns.js";
import { disguiseAdvice } from "./disguises.js";
import { fillMerged, findLayout } from "./layout.js";
import {
  columnLetters,
  EXCEL_OPTIONS,
  type ExcelReadOptions,
  type ExcelSettings,
  excelSettings,
} from "./options.js";
import { readSheet } from "./sheet.js";
import { cellText } from "./values.js";
import { chooseSheet, openWorkbook } from "./workbook.js";

// A sheet is read once, when its table is opened: merged cells are listed only after the last row,
// and a column's type can then rest on all of its cells.

interface SheetTable extends FileScanner {
  readonly estimatedRows: number;
  readonly detected: Readonly<Record<string, unknown>>;
  readonly titles: readonly string[];
}

interface SheetPiece {
  readonly columns: readonly TypedColumn[];
  readonly start: number;
  readonly end: number;
  readonly batchSize: number;
}

const TOTAL = /^\s*((grand|sub) ?)?(totals?|sum|summe|gesamt)\b/i;

export const format: Format<ExcelReadOptions> = {
  options: EXCEL_OPTIONS,
  open(files, options, context) {
    const settings = excelSettings(options);
    const open = perVersion((file) => openSheet(file, settings, context));
    const sheets = files.map((file) => context.reading(file, () => open(file)));
    // A workbook has one kind of number, so it is chance that all of a column's are whole.
    const floats = sheets
      .flatMap(({ fields }) => fields.filter(({ type }) => type.kind === "float"))
      .map(({ name }) => [name, FLOAT64] as const);
    const types = new Map([...floats, ...context.types]);
    return {
      ...selfDescribing(false, open).open(files, options, { ...context, types }),
      detected: sheets[0].detected,
      leadingLines: sheets[0].titles,
    };
  },
};

function openSheet(file: InputFile, settings: ExcelSettings, context: OpenContext): SheetTable {
  void prefetch(file, [{ start: 0, length: Math.min(file.size, 2 ** 26) }]);
  const workbook = openWorkbook(file);
  const sheet = chooseSheet(workbook, settings.sheet);
  const grid = readSheet(workbook, sheet, settings.area);
  const place = `${file.label}, sheet ${quote(sheet.name)}`;
  const end = grid.rows.length;
  if (end === 0 && !context.schema) {
    const sheets = listNames(workbook.sheets.map(({ name }) => name));
    throw new ExecutionError(`${place} has no values to read. The sheets are ${sheets}.`);
  }
  const warn = (topic: string, text: string): void => context.warn(topic, `${place}: ${text}`);
  const { titles, start, ...layout } = findLayout(grid, workbook, settings);
  const cellName = (index: number, column: number): string =>
    `${columnLetters(column)}${grid.rows[index] + 1}`;
  const range = `${cellName(titles.length, layout.columns[0] ?? 0)}:${columnLetters(layout.columns.at(-1) ?? 0)}`;

  if (titles.length > 0)
    warn(
      "title",
      `what is above the header, from ${excerpt(titles[0])}, is skipped. To choose, set range, as in { range: "${range}" }.`,
    );
  const others = workbook.sheets.filter((each) => each !== sheet && !each.isHidden);
  if (
    settings.sheet === undefined &&
    others.length > 0 &&
    (layout.columns.length < 2 || start >= end)
  )
    warn(
      "sheet",
      `this first sheet looks like a cover. To choose, set sheet; the others are ${listNames(others.map(({ name }) => name))}.`,
    );
  if (grid.uncalculated)
    warn(
      "formulas",
      `formulas such as the one in ${grid.uncalculated} have no stored value, and are read as null. Open the workbook in a spreadsheet and save it.`,
    );
  const repeated = settings.fillMerged && fillMerged(grid, start);
  if (repeated)
    warn(
      "merged",
      `the number in the merged cell ${repeated} is read in each of its rows, so a sum counts it again. To read it once, set fillMerged: false.`,
    );
  const lastLabel = cellText(grid.columns[layout.columns[0]], end - 1, workbook);
  if (end - start > 1 && TOTAL.test(lastLabel))
    warn(
      "total",
      `the last row, ${excerpt(lastLabel)}, looks like a total. To leave it out, set { range: "${range}${grid.rows[end - 2] + 1}" }.`,
    );

  const names = uniqueNames(layout.names);
  const columns = layout.columns.map((number, k) => {
    const cells = grid.columns[number] as Cells;
    const declared =
      context.types.get(names[k]) ?? context.schema?.find(({ name }) => name === names[k])?.type;
    const column = typeColumn(cells, start, workbook, declared);
    const example = (index: number): string =>
      `${cellName(index, number)}, ${excerpt(cellText(cells, index, workbook))}`;
    if (column.error !== undefined)
      warn("errors", `error cells are read as null. The first is ${example(column.error)}.`);
    if (column.misfit !== undefined)
      warn(
        `column ${names[k]}`,
        `column ${quote(names[k])} is read as text, since its cells are not of one kind: see ${example(column.misfit)}.`,
      );
    const advice = declared ? undefined : disguiseAdvice(names[k], column, start, end);
    if (advice) warn(`column ${names[k]}`, `column ${quote(names[k])} ${advice}`);
    return column;
  });
  return {
    fields: columns.map(({ type }, k) => ({ name: names[k], type })),
    estimatedRows: Math.max(0, end - start),
    detected: { sheet: sheet.name, range, hasHeader: settings.hasHeader },
    titles,
    pieces({ projection, batchSize }) {
      const input: SheetPiece = {
        columns: projection.map((k) => columns[k]),
        start,
        end,
        batchSize,
      };
      return [{ reader: import.meta.url, input }];
    },
  };
}

export function* readPiece({ columns, start, end, batchSize }: SheetPiece): Generator<Batch> {
  for (let at = start; at < end; at += batchSize) {
    const length = Math.min(batchSize, end - at);
    const valuesOf = ({ type, valueAt }: TypedColumn) =>
      fromValues(
        type,
        Array.from({ length }, (_, k) => valueAt(at + k)),
      );
    yield { length, columns: columns.map(valuesOf) };
  }
}

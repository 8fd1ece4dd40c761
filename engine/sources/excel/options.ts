import { checkCount, checkFlag, checkString } from "../../arguments.js";
import { PlanError, quote } from "../../errors.js";
import type { ReadOptions } from "../files/options.js";

/** The options of `readExcel`. */
export interface ExcelReadOptions extends ReadOptions {
  /** A sheet's name, or its position from 0. By default the first that is not hidden. */
  readonly sheet?: string | number;
  /** The cells to read, the header among them: `"B3:F200"`, `"B3:F"`, `"B:F"`, or from `"B3"` on. */
  readonly range?: string;
  /** Whether the first row names the columns, as it does by default. */
  readonly hasHeader?: boolean;
  /** Whether a merged cell's value is in each row that it spans, as it is by default. */
  readonly fillMerged?: boolean;
}

/** Rows and columns from 0, the last ones included. */
export interface Area {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

export interface ExcelSettings {
  readonly sheet: string | number | undefined;
  readonly area: Area;
  /** Whether to look for the header under a title, since no range says where it is. */
  readonly findsHeader: boolean;
  readonly hasHeader: boolean;
  readonly fillMerged: boolean;
}

export const EXCEL_OPTIONS = ["sheet", "range", "hasHeader", "fillMerged"];
export const [SHEET_ROWS, SHEET_COLUMNS] = [2 ** 20, 2 ** 14];

export function excelSettings(options: ExcelReadOptions): ExcelSettings {
  const { sheet, range = "A" } = options;
  if (sheet !== undefined && typeof sheet !== "string") checkCount("A sheet's position", sheet);
  const area = parseArea(checkString("range", range));
  if (!area) throw new PlanError(`range must be such as "B3:F200", but got ${quote(range)}.`);
  return {
    sheet,
    area,
    findsHeader: !/^\$?[a-z]*\$?\d/i.test(range),
    hasHeader: checkFlag("hasHeader", options.hasHeader, true),
    fillMerged: checkFlag("fillMerged", options.fillMerged, true),
  };
}

export function parseArea(text: string): Area | undefined {
  const match = /^([a-z]{0,3})(\d*)(?::([a-z]{0,3})(\d*))?$/i.exec(text.replaceAll("$", ""));
  if (!match || text === "") return undefined;
  const [, left, top, right, bottom] = match;
  const area = {
    top: top ? Number(top) - 1 : 0,
    left: left ? columnNumber(left) : 0,
    bottom: (bottom ? Number(bottom) : SHEET_ROWS) - 1,
    right: right ? columnNumber(right) : SHEET_COLUMNS - 1,
  };
  return area.top >= 0 && area.top <= area.bottom && area.left <= area.right ? area : undefined;
}

/** The column of a reference such as `AB12`, from 0. */
export function columnNumber(reference: string): number {
  let number = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++)
    number = number * 26 + (reference.charCodeAt(at) & 31);
  return number - 1;
}

export function columnLetters(column: number): string {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : columnLetters(Math.floor(column / 26) - 1) + letter;
}

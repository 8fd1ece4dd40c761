import type { Field } from "apache-arrow";
import { shownColumns } from "../columns.js";
import type { CellContent, FormatterSettings } from "../formatter/settings.js";
import { aString, checkValue } from "../options.js";
import type { Preview } from "../preview.js";
import { type Cell, columnsOf, resolve, rowsOf } from "../values/cell.js";
import { jsValue } from "../values/js-value.js";
import { plainText, printCell, type Printed } from "../values/tokens.js";
import { familyOf, isNumeric, typeName } from "../values/type-name.js";
import { type Content, contentOf, type Part, partsOf, printText } from "./content.js";
import { fill } from "./templates.js";

// These are what a user's template receives, so the manual's names for them are a promise.

interface Slot {
  readonly numeric?: boolean;
  readonly style?: string;
  /** The whole element, from the user's builder. */
  readonly built?: string;
}

interface ColumnModel extends Slot {
  readonly name: string;
  readonly type: string;
  readonly parts: readonly Part[];
  readonly shortType?: string;
}

interface CellModel extends Slot, Content {
  readonly text: string;
  readonly isNull?: boolean;
}

export interface TableModel {
  readonly columns: readonly ColumnModel[];
  readonly rows: readonly { readonly cells: readonly CellModel[] }[];
  readonly hasMore: boolean;
  readonly notes: readonly string[];
  readonly maxWidth: number;
  readonly maxHeight: number;
}

const gap = { name: "…", type: "", text: "…", parts: [{ text: "…", sign: "cut" }] } as const;
const maxTypeLength = 30;

export function tableModel({ table, hasMore }: Preview, settings: FormatterSettings): TableModel {
  const fields = columnsOf(table);
  const { positions, note } = shownColumns(fields.length, settings.maxColumns);
  const columns = positions.map((at) =>
    at === undefined ? gap : columnModel(fields[at], settings),
  );
  const rows = Array.from(rowsOf(table), (cells, row) => ({
    cells: positions.map((at) =>
      at === undefined
        ? gap
        : cellModel(cells[at], { field: fields[at], row, column: at }, settings),
    ),
  }));
  const notes = [
    rows.length === 0 && !hasMore && "No rows.",
    note,
    hasMore && settings.showTruncationMessage && "Data truncated.",
  ].filter((text) => typeof text === "string");
  const { maxWidth, maxHeight } = settings;
  return { columns, rows, hasMore, notes, maxWidth, maxHeight };
}

function columnModel(field: Field, settings: FormatterSettings): ColumnModel {
  const type = typeName(field.type);
  const numeric = isNumeric(field.type);
  const model = {
    name: field.name,
    type,
    shortType: type.length > maxTypeLength ? plainText(printText(type, maxTypeLength)) : undefined,
    parts: partsOf(printText(field.name, settings.maxValueLength)),
    numeric,
    style: inlineStyle(numeric, settings.styleProvider?.getHeaderStyle()),
  };
  const built = settings.headerBuilder?.(field, usualContent(field, field.name, model));
  return { ...model, built: checkBuilt("headerBuilder", built) };
}

function cellModel(
  cell: Cell,
  { field, row, column }: { field: Field; row: number; column: number },
  settings: FormatterSettings,
): CellModel {
  const printed = formatted(cell, settings);
  const text = plainText(printed);
  const content = contentOf(printed, settings);
  const numeric = isNumeric(field.type);
  const style = inlineStyle(numeric, settings.styleProvider?.getCellStyle());
  const built = settings.cellBuilder?.(
    jsValue(cell),
    row,
    column,
    usualContent(field, text, content),
  );
  const isNull = !resolve(cell);
  return { ...content, text, isNull, numeric, style, built: checkBuilt("cellBuilder", built) };
}

function formatted(cell: Cell, { typeFormatters, maxValueLength }: FormatterSettings): Printed {
  const printed = printCell(cell, maxValueLength);
  const family = resolve(cell) ? familyOf(cell.data.type) : "Null";
  const format = typeFormatters[family] as ((value: unknown, text: string) => string) | undefined;
  if (!format) return printed;
  const text = format(jsValue(cell), plainText(printed));
  checkValue(`The result of the type formatter ${family}`, text, aString);
  return printText(text, maxValueLength);
}

/** Alignment is inline because an untrusted notebook loses its stylesheets. */
function inlineStyle(numeric: boolean, provided: string | undefined): string {
  return `text-align:${numeric ? "right" : "left"}${provided ? `;${provided}` : ""}`;
}

function usualContent(field: Field, text: string, content: Content): CellContent {
  return { field, text, html: fill("content", content) };
}

function checkBuilt(builder: string, html: string | undefined): string | undefined {
  if (html !== undefined) checkValue(`The result of ${builder}`, html, aString);
  return html;
}

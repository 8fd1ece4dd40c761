import type { Field } from "apache-arrow";
import type { Preview } from "../preview.js";
import type { CellValues } from "../values/js-value.js";

/** Gives the inline CSS of cells. */
export interface StyleProvider {
  /** Declarations for each `<td>`, such as `"padding: 8px"`. */
  getCellStyle(): string;
  /** Declarations for each `<th>`. */
  getHeaderStyle(): string;
}

/**
 * For a family of types, a function from a value and its usual text to the text to show, which is
 * then escaped. Nulls of every type go to `Null`.
 */
export type TypeFormatters = {
  readonly [Family in keyof CellValues]?: (value: CellValues[Family], text: string) => string;
};

/** What the table would show in a cell or a header. */
export interface CellContent {
  /** The column. */
  readonly field: Field;
  /** The text, not escaped. */
  readonly text: string;
  /** The usual markup inside the cell, escaped and so safe to use as it is. */
  readonly html: string;
}

/** Returns a whole `<td>`, or undefined for the usual one. Rows and columns count from 0. */
export type CellBuilder = (
  value: unknown,
  row: number,
  column: number,
  content: CellContent,
) => string | undefined;

/** Returns a whole `<th>`, or undefined for the usual one. */
export type HeaderBuilder = (field: Field, content: CellContent) => string | undefined;

/** Replaces the rendering of tables. `standard` gives the usual output, to wrap or to fall back on. */
export interface CustomFormatter {
  /** The HTML of a preview. */
  formatHtml?(preview: Preview, standard: () => string): string;
  /** The text of a preview. */
  formatText?(preview: Preview, standard: () => string): string;
}

/** How tables are shown. */
export interface FormatterSettings {
  /** Rows in a preview. Default 10. */
  maxRows: number;
  /** Rows that are shown even past `maxMemoryBytes`. Default 10, or `maxRows` if that is less. */
  minRows: number;
  /** A preview ends at the row that takes its printed values past this size. Default 2 MiB. */
  maxMemoryBytes: number;
  /** A wider table shows its two ends. Default 100. */
  maxColumns: number;
  /** Characters of one value that an output holds at all, in text or expanded. Default 2000. */
  maxValueLength: number;
  /** Characters of text, bytes or a nested value that HTML shows before expansion. Default 25. */
  maxCellLength: number;
  /** Whether a longer cell folds, to open on a click; if not, it is shown open. Default true. */
  enableCellExpansion: boolean;
  /** Pixels, past which the table scrolls. Default 1000. */
  maxWidth: number;
  /** Pixels, past which the table scrolls under its header. Default 300. */
  maxHeight: number;
  /** Whether HTML says that there are more rows. Default true. */
  showTruncationMessage: boolean;
  /** Whether a frame is a live table where the notebook can show one. Default true. */
  liveTables: boolean;
  /** CSS rules, which apply only to the tables rendered under this setting. */
  customCss: string | undefined;
  /** Inline CSS for cells and headers. */
  styleProvider: StyleProvider | undefined;
  /** The text of values in HTML, by family of types. */
  typeFormatters: TypeFormatters;
  /** Builds the HTML of cells. What it returns is not escaped. */
  cellBuilder: CellBuilder | undefined;
  /** Builds the HTML of headers. What it returns is not escaped. */
  headerBuilder: HeaderBuilder | undefined;
  /** The source of a Handlebars template, to use in place of the table's own. */
  template: string | undefined;
  /** Takes over the rendering of HTML, text or both. */
  customFormatter: CustomFormatter | undefined;
}

export const defaultSettings: Readonly<FormatterSettings> = {
  maxRows: 10,
  minRows: 10,
  maxMemoryBytes: 2 * 1024 * 1024,
  maxColumns: 100,
  maxValueLength: 2000,
  maxCellLength: 25,
  enableCellExpansion: true,
  maxWidth: 1000,
  maxHeight: 300,
  showTruncationMessage: true,
  liveTables: true,
  customCss: undefined,
  styleProvider: undefined,
  typeFormatters: Object.freeze({}),
  cellBuilder: undefined,
  headerBuilder: undefined,
  template: undefined,
  customFormatter: undefined,
};

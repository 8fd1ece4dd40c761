import type { CellResult } from "./results.js";

export interface Cell {
  readonly code: string;
  /** The line of the file on which the code starts, from 1. */
  readonly line: number;
  /** Set-up that has no number, and whose output is not shown. */
  readonly hidden?: boolean;
  /** Cells that share an object share the expectation: one of them at least must fail. */
  readonly expectedError?: { readonly line: number };
  readonly timeoutSeconds?: number;
}

/** A cell that failed, or did not run, has no entry. */
export type Results = ReadonlyMap<Cell, CellResult>;

/** What a page of HTML is made from. */
export interface PageWriter {
  markdown(text: string, options?: MarkdownOptions): string;
  cell(code: string, result: CellResult | undefined): string;
}

export interface MarkdownOptions {
  /** Other HTML for the fence or HTML block that starts on a line, counted from 0. */
  readonly blocks?: ReadonlyMap<number, string>;
  /** Data URLs by the address that the text uses. */
  readonly images?: ReadonlyMap<string, string>;
}

/** A file with cells in it: a notebook, or Markdown. */
export interface Document {
  readonly cells: readonly Cell[];
  /** The file's text with these outputs. A cell without a result keeps the output it has. */
  withResults(results: Results): string;
  toHtml(results: Results, page: PageWriter): string;
}

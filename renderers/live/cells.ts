import type { Table } from "apache-arrow";
import { escapeControlCodes } from "../../values/control-codes.js";
import type { FormatterSettings } from "../formatter/settings.js";
import { type Cell, resolve, rowsOf } from "../values/cell.js";
import { printCell, type Token } from "../values/tokens.js";
import type { LiveCell } from "./protocol.js";

const digits = 4;

/** Whether a live table would show all that the settings ask for. It cannot run the user's HTML. */
export function allowsLiveTables(settings: FormatterSettings): boolean {
  const { customCss, styleProvider, cellBuilder, headerBuilder, template } = settings;
  const custom = [customCss, styleProvider, cellBuilder, headerBuilder, template];
  return (
    settings.liveTables &&
    custom.every((setting) => setting === undefined) &&
    settings.customFormatter?.formatHtml === undefined &&
    Object.keys(settings.typeFormatters).length === 0
  );
}

export function liveRows(table: Table, maxValueLength: number): LiveCell[][] {
  return Array.from(rowsOf(table), (cells) => cells.map((cell) => liveCell(cell, maxValueLength)));
}

function liveCell(cell: Cell, maxValueLength: number): LiveCell {
  if (!resolve(cell)) return null;
  const { tokens, cut } = printCell(cell, maxValueLength);
  const join = (textOf: (token: Token) => string): string =>
    escapeControlCodes(
      tokens.map((token) => (token.kind === "null" ? "null" : textOf(token))).join(""),
    ) + (cut ? "…" : "");
  const whole = join(({ text }) => text);
  const short = join(({ kind, text }) => (kind === "float" ? shortFloat(text) : text));
  return short === whole ? whole : [short, whole];
}

/** Four decimals, or more to keep four significant digits. */
function shortFloat(text: string): string {
  const value = Number(text);
  if (!Number.isFinite(value) || value === 0) return text;
  const decimals = digits - 1 - Math.floor(Math.log10(Math.abs(value)));
  const rounded = text.includes("e")
    ? value.toExponential(digits).replace(/\.?0*e\+?/, "e")
    : value.toFixed(Math.max(decimals, digits)).replace(/(\.\d+?)0+$/, "$1");
  return rounded.length < text.length ? rounded : text;
}

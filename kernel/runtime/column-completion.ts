import type { Schema } from "apache-arrow";
import { jupyterDisplay } from "../../renderers/host.js";
import type { Completion } from "../messages.js";

/** An open string that is the argument of `col`: its quote, any inner quote, and the text so far. */
const openColumn = /\bcol\(\s*(["'`])((?:\\?")?)((?:(?!\1)[^"\n])*)$/;

/** The column names of live DataFrames, if the cursor is inside `col("`. */
export function completeColumn(
  code: string,
  cursor: number,
  scope: Record<string, unknown>,
): Completion | undefined {
  const [, quote, innerQuote, typed] = openColumn.exec(code.slice(0, cursor)) ?? [];
  if (quote === undefined) return undefined;
  const spell = (name: string): string =>
    escapeFor(quote, innerQuote ? name.replaceAll('"', '""') : name);
  const matches = startingWith(typed, liveColumns(code, scope).map(spell));
  return { start: cursor - typed.length, end: cursor, matches };
}

function startingWith(typed: string, names: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => name.toLowerCase().startsWith(typed.toLowerCase()));
}

/** Those of the frames that the cell mentions come first. */
function liveColumns(code: string, scope: Record<string, unknown>): string[] {
  const words = new Set(code.match(/[\p{ID_Continue}$]+/gu));
  return Object.keys(scope)
    .sort((a, b) => Number(words.has(b)) - Number(words.has(a)))
    .flatMap((name) => columnsOf(scope[name]));
}

/** By shape, because the notebook may have its own copy of the engine. */
export function columnsOf(value: unknown): string[] {
  const frame = Object(value) as { schema?: () => Schema };
  if (!(jupyterDisplay in frame) || typeof frame.schema !== "function") return [];
  return frame.schema().fields.map(({ name }) => name);
}

/** `text` as it is written inside a string literal. */
function escapeFor(quote: string, text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  if (quote === '"') return escaped;
  const special = quote === "`" ? /`|\$(?=\{)/g : /'/g;
  return escaped.replaceAll('\\"', '"').replace(special, "\\$&");
}

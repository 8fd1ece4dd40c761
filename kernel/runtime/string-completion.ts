import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { OpenString } from "../compiler/strings.js";
import type { Completion } from "../messages.js";
import { statsOf } from "../text-file.js";
import { framesIn } from "./frames.js";

const typeNames = [
  ..."Int64 Float64 Utf8 Boolean Date32 Int8 Int16 Int32 UInt8 UInt16 UInt32 UInt64".split(" "),
  ..."Float32 Binary Date64 Time32(s) Time64(us) Duration(ms) List(Int64) List(Utf8)".split(" "),
  ...["Timestamp(s)", "Timestamp(ms)", "Timestamp(us)", "Timestamp(ns)", "Decimal128(18, 2)"],
];

/** Completes a string with the columns of live frames, with paths, or with the names of types. */
export function completeString(
  { wants, quote, typed: written }: OpenString,
  code: string,
  cursor: number,
  scope: Record<string, unknown>,
): Completion {
  // A column may be quoted inside the string, and a path is completed one part at a time.
  const lead = (wants === "path" ? /^.*\// : /^\\?"/).exec(written)?.[0] ?? "";
  const typed = written.slice(lead.length);
  const sources = {
    column: () =>
      liveColumns(code, scope).map((name) => (lead ? name.replaceAll('"', '""') : name)),
    type: () => typeNames,
    path: () => entriesOf(lead, typed.startsWith(".")),
  };
  const names = typeof wants === "string" ? sources[wants]() : wants;
  const matches = [...new Set(names)]
    .map((name) => escapeFor(quote, name))
    .filter((name) => name.toLowerCase().startsWith(typed.toLowerCase()));
  return { start: cursor - typed.length, end: cursor, matches };
}

/** Those of the frames that the cell mentions come first. */
function liveColumns(code: string, scope: Record<string, unknown>): string[] {
  const words = new Set(code.match(/[\p{ID_Continue}$]+/gu));
  return [...framesIn(scope)]
    .sort(([a], [b]) => Number(words.has(b)) - Number(words.has(a)))
    .flatMap(([, frame]) => frame.schema().fields.map(({ name }) => name));
}

function entriesOf(folder: string, withHidden: boolean): string[] {
  if (!statsOf(folder || ".")?.isDirectory()) return [];
  return readdirSync(folder || ".")
    .filter((name) => withHidden || !name.startsWith("."))
    .map((name) => (statsOf(join(folder, name))?.isDirectory() ? `${name}/` : name));
}

/** `text` as it is written inside a string literal. */
function escapeFor(quote: string, text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  if (quote === '"') return escaped;
  const special = quote === "`" ? /`|\$(?=\{)/g : /'/g;
  return escaped.replaceAll('\\"', '"').replace(special, "\\$&");
}

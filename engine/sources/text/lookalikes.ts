import { type Column, pooledColumn } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { excerpt } from "../files/input-file.js";

// Text that looks like what a user would type, but does not equal it.

/** How many of a column's strings are looked at. */
export const LOOKALIKE_SAMPLE = 500;
const NO_BREAK_SPACES = /[\u00a0\u202f]/g;

export function normalized(text: string): string {
  return text.replace(NO_BREAK_SPACES, " ").normalize("NFC");
}

export function isLookalike(text: string): boolean {
  return /[\p{M}\u00a0\u202f\u1160-\u11ff]/u.test(text) && normalized(text) !== text;
}

/** Follows the name of the column that has this text. */
export function lookalikeAdvice(text: string): string {
  const cause = text.match(NO_BREAK_SPACES) ? "a no-break space" : "accents as separate characters";
  return `has ${cause} in ${excerpt(text)}, which will not equal the same text as typed. To mend that, set normalizeText: true; to keep it, normalizeText: false.`;
}

/** A column with its text normalized, at any depth. */
export function normalizedColumn(column: Column): Column {
  if (column.layout === "list") return { ...column, items: normalizedColumn(column.items) };
  if (column.layout === "struct") return { ...column, fields: column.fields.map(normalizedColumn) };
  if (column.layout !== "pooled" || column.type.kind !== "utf8") return column;
  const { type, codes, pool, valid } = column;
  const texts = Array.from({ length: pool.size }, (_, code) => normalized(pool.text(code)));
  return pooledColumn(type, codes, Pool.ofStrings(texts), valid);
}

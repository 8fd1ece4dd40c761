// Completes SQL from its words alone, since half-typed SQL does not parse.
import type { SessionContext } from "../../index.js";
import type { Completion } from "../messages.js";
import { tokensOf } from "./tokens.js";

export interface SqlNames {
  readonly ctx: SessionContext | undefined;
  /** The columns of what may follow FROM; none if it is unknown. */
  columnsOf(source: string): string[];
  readonly variables: readonly string[];
}

const word = String.raw`(?:\p{ID_Continue}+|"(?:[^"\n]|"")*")`;
const source = String.raw`\$\p{ID_Continue}+|'[^'\n]+'|${word}(?:\.${word})*`;
const clause = "where|join|inner|left|right|full|cross|natural|on|using|group|order|limit|union";
const alias = String.raw`(?:\s+as)?\s+(?!(?:${clause}|from)\b)(${word})`;
const sourcePattern = new RegExp(
  String.raw`(\bfrom\b|\bjoin\b|,)\s*(${source})(?:${alias})?`,
  "giu",
);
/** What is being typed: any qualifiers, then a bare word, a `$` word or an open quoted name. */
const typing = new RegExp(String.raw`((?:${word}\.)*)(\$?\p{ID_Continue}*|"[^"\n]*)$`, "uy");
const wantsTable = /\b(from|join|into|table|view|describe|copy)\s+$/i;

const keywords = (
  "SELECT DISTINCT FROM WHERE GROUP BY HAVING QUALIFY ORDER LIMIT OFFSET JOIN LEFT RIGHT FULL " +
  "INNER CROSS ON USING UNION INTERSECT EXCEPT ALL WITH AS AND OR NOT NULL IS IN LIKE BETWEEN " +
  "EXISTS CASE WHEN THEN ELSE END CAST OVER PARTITION FILTER ASC DESC VALUES INTERVAL CREATE " +
  "EXTERNAL TABLE VIEW INSERT INTO DROP COPY DESCRIBE EXPLAIN SHOW TRUE FALSE"
).split(" ");

export function completeSql(code: string, cursor: number, names: SqlNames): Completion {
  const { before, qualifier, typed } = splitAtCursor(code.slice(0, cursor));
  const prefix = typed.replace(/^"/, "").toLowerCase();
  const fitting = (candidates: readonly string[]): string[] =>
    candidates.filter((name) => name.toLowerCase().startsWith(prefix));
  const isQuoted = typed.startsWith('"');
  const identifiers = (candidates: string[]): string[] =>
    fitting(candidates).map((name) => spell(name, isQuoted));

  let matches: string[];
  if (before === undefined) matches = [];
  else if (typed.startsWith("$")) matches = fitting(names.variables.map((name) => `$${name}`));
  else if (wantsTable.test(before)) matches = identifiers(tablesIn(qualifier, names.ctx));
  else if (qualifier) matches = identifiers(columnsIn(code, names, qualifier));
  else {
    matches = identifiers([...columnsIn(code, names), ...tablesIn("", names.ctx)]);
    if (prefix !== "" && !isQuoted) matches.push(...fitting(vocabulary(typed, names.ctx)));
  }
  // An editor may have closed the quote already.
  const end = isQuoted && code[cursor] === '"' ? cursor + 1 : cursor;
  return { start: cursor - typed.length, end, matches: [...new Set(matches)] };
}

/** `before` is undefined inside a string or a comment. */
function splitAtCursor(text: string): { before?: string; qualifier: string; typed: string } {
  for (const { text: token, offset: index } of tokensOf(text)) {
    if (/^('|--|\/\*)/.test(token) && index + token.length === text.length) {
      return { qualifier: "", typed: "" };
    }
    typing.lastIndex = index;
    const [, qualifier, typed] = typing.exec(text) ?? [];
    if (typed === undefined) continue;
    return { before: text.slice(0, index), qualifier: qualifier.slice(0, -1), typed };
  }
  return { before: text, qualifier: "", typed: "" };
}

/** The columns of the sources that the cell names; until it names one, those of every table. */
function columnsIn(code: string, names: SqlNames, qualifier?: string): string[] {
  const same = (name = ""): boolean => unquoted(name) === unquoted(qualifier ?? name);
  // A comma brings in a source only once there has been a FROM.
  const mentions = [...code.slice(Math.max(code.search(/\bfrom\b/i), 0)).matchAll(sourcePattern)];
  const found = mentions
    .filter(([, , table, tableAlias]) => same(tableAlias) || same(table))
    .flatMap(([, , table]) => names.columnsOf(table));
  if (found.length > 0) return found;
  const tables = qualifier ? [qualifier] : tablesIn("", names.ctx).map((name) => spell(name, true));
  return tables.flatMap(names.columnsOf);
}

/** What can follow `qualifier` in a table's name: tables, then other schemas and catalogs. */
function tablesIn(qualifier: string, ctx: SessionContext | undefined): string[] {
  if (!ctx?.catalog) return [];
  const [first, second] = qualifier.match(new RegExp(word, "gu")) ?? [];
  const catalog = ctx.catalog();
  if (first === undefined) {
    const schemas = catalog.schemaNames().filter((name) => name !== catalog.schema().name);
    const catalogs = ctx.catalogNames().filter((name) => name !== catalog.name);
    return [...catalog.schema().tableNames(), ...schemas, ...catalogs];
  }
  if (second !== undefined) return ctx.catalog(first).schema(second).tableNames();
  const isSchema = catalog.schemaNames().some((name) => name.toLowerCase() === unquoted(first));
  return isSchema ? catalog.schema(first).tableNames() : ctx.catalog(first).schemaNames();
}

/** Keywords, in the case that is being typed, and functions. */
function vocabulary(typed: string, ctx: SessionContext | undefined): string[] {
  const isLower = typed === typed.toLowerCase();
  const functions = ctx?.udfs ? [...ctx.udafs(), ...ctx.udwfs(), ...ctx.udfs()] : [];
  return [...keywords.map((keyword) => (isLower ? keyword.toLowerCase() : keyword)), ...functions];
}

/** A bare name is looked up in lower case first, so only such a name is sure to need no quotes. */
function spell(name: string, isQuoted: boolean): string {
  const isPlain = /^[a-z_][a-z\d_]*$/.test(name) && !keywords.includes(name.toUpperCase());
  return isPlain && !isQuoted ? name : `"${name.replaceAll('"', '""')}"`;
}

function unquoted(name: string): string {
  return name.replace(/^["$]|"$/g, "").toLowerCase();
}

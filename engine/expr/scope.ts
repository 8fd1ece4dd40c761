import { listNames, PlanError, quote, suggest } from "../errors.js";
import type { DataType, Field } from "../types/data-type.js";
import type { ColumnNode, RefNode } from "./node.js";

/**
 * A column of a plan. Expressions refer to it by id, so they stay right when the optimizer moves
 * them or drops other columns. Ids are unique among the columns that any one node reads.
 */
export interface PlanColumn extends Field {
  readonly id: number;
  /** The table or alias that it can be named through. */
  readonly qualifier: string | null;
}

let nextId = 0;

export function newColumn(
  name: string,
  type: DataType,
  qualifier: string | null = null,
): PlanColumn {
  return Object.freeze({ id: nextId++, name, type, qualifier });
}

export function qualifiedName({ qualifier, name }: PlanColumn): string {
  return qualifier === null ? name : `${qualifier}.${name}`;
}

export function refTo(column: PlanColumn): RefNode {
  const { id, type } = column;
  return Object.freeze({ kind: "ref", id, type, label: qualifiedName(column) });
}

/** One part of a dotted name. */
export interface Identifier {
  readonly text: string;
  readonly quoted: boolean;
}

/** Splits `a."b c"` at its dots; undefined if the quotes do not pair up. */
export function parseIdentifiers(text: string): Identifier[] | undefined {
  const part = /(?:"((?:[^"]|"")*)"|([^".]+))(?:\.(?!$)|$)/y;
  const parts: Identifier[] = [];
  while (part.lastIndex < text.length) {
    const match = part.exec(text);
    if (!match) return undefined;
    parts.push({
      text: match[2] ?? match[1].replaceAll('""', '"'),
      quoted: match[2] === undefined,
    });
  }
  return parts;
}

/** Whether a name is the identifier; with `anyCase`, a bare one may differ in letter case. */
export function isNamed(name: string | null, wanted: Identifier, anyCase: boolean): boolean {
  if (name === wanted.text) return true;
  return anyCase && !wanted.quoted && name?.toLowerCase() === wanted.text.toLowerCase();
}

/**
 * The columns that a name in the API can mean: by the whole text or as `table.column`, first
 * exactly, and then in any letter case where the name is not in double quotes.
 */
export function matchColumns(columns: readonly PlanColumn[], text: string): PlanColumn[] {
  const parts = parseIdentifiers(text) ?? [];
  const whole = parts.length === 1 ? parts[0] : { text, quoted: false };
  const readings: Identifier[][] = [[whole]];
  if (parts.length === 2) readings.push(parts);
  if (parts.length > 2 && parts.every((part) => !part.quoted)) {
    readings.push([parts[0], { text: text.slice(parts[0].text.length + 1), quoted: false }]);
  }
  if (whole.quoted) readings.push([{ text, quoted: true }]);

  for (const anyCase of [false, true]) {
    for (const reading of readings) {
      const found = columns.filter(
        ({ name, qualifier }) =>
          isNamed(name, reading[reading.length - 1], anyCase) &&
          (reading.length === 1 || isNamed(qualifier, reading[0], anyCase)),
      );
      if (found.length > 0) return found;
    }
  }
  return [];
}

/** The one column that a name in the API means. */
export function findColumn(columns: readonly PlanColumn[], text: string): PlanColumn {
  const found = matchColumns(columns, text);
  if (found.length === 1) return found[0];
  const plain =
    parseIdentifiers(text)
      ?.map((part) => part.text)
      .join(".") ?? text;
  throw found.length === 0 ? missingColumn(plain, columns) : ambiguousColumn(plain, found);
}

export function resolveColumn(columns: readonly PlanColumn[], node: ColumnNode): PlanColumn {
  const known = node.id === undefined ? undefined : columns.find(({ id }) => id === node.id);
  return known ?? findColumn(columns, node.name);
}

export function missingColumn(name: string, columns: readonly PlanColumn[]): PlanError {
  const names = columns.map((column) => column.name);
  const candidates = name.includes(".") ? [...names, ...columns.map(qualifiedName)] : names;
  return new PlanError(
    `No column named ${quote(name)}.${suggest(name, candidates)} The columns are ${listNames(names, 20)}.`,
  );
}

/** `renaming` says how to reach the columns that no spelling tells from the others. */
export function ambiguousColumn(
  name: string,
  found: readonly PlanColumn[],
  renaming = `Name each frame with alias("a") before joining and write ${quote(`a.${found[0].name}`)}, or rename one of the columns.`,
): PlanError {
  const names = found.map(qualifiedName);
  const areApart = names.every((each) => matchColumns(found, each).length === 1);
  const remedy = areApart ? `Write one of ${listNames(names)}.` : renaming;
  return new PlanError(`The name ${quote(name)} fits ${found.length} columns. ${remedy}`);
}

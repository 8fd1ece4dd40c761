import { sep } from "node:path";
import { unescape } from "node:querystring";
import { ExecutionError, quote } from "../../errors.js";
import { castValue } from "../../cast/index.js";
import { parseDate } from "../../cast/parse-temporal.js";
import { BOOLEAN, DATE32, type DataType, type Field, INT64, UTF8 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import type { InputFile } from "./input-file.js";
import type { ListedFile } from "./listing.js";

/** How Hive spells null in a folder's name. */
export const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** Paths on Windows have either, and URLs the slash. */
const SEPARATOR = sep === "/" ? "/" : /[/\\]/;

/** The columns whose values are in the names of folders, such as `year=2024`. */
export function findPartitions(
  files: readonly ListedFile[],
  types: ReadonlyMap<string, DataType>,
): Field[] {
  const keyed = files.map(({ folders }) => keysOf(folders));
  const names = new Set(keyed.flatMap((keys) => [...keys.keys()]));
  return [...names].map((name) => ({
    name,
    type: types.get(name) ?? inferType(keyed.map((keys) => keys.get(name) ?? null)),
  }));
}

/**
 * Gives each file's values for the columns. Only the folders below the table's root supply them,
 * but for a column that the user has declared and no such folder names, as when files are listed.
 */
export function partitionReader(
  files: readonly ListedFile[],
  columns: readonly Field[],
  areDeclared: boolean,
): (file: ListedFile) => Value[] {
  const below = new Set(files.flatMap(({ folders }) => [...keysOf(folders).keys()]));
  return ({ file, folders }) => {
    const path = areDeclared && typeof file.content === "string" ? file.content : "";
    const above = [...keysOf(path.split(SEPARATOR).slice(0, -1))].filter(
      ([key]) => !below.has(key),
    );
    return partitionValues(file, new Map([...above, ...keysOf(folders)]), columns);
  };
}

function partitionValues(
  { label }: InputFile,
  keys: ReadonlyMap<string, string | null>,
  columns: readonly Field[],
): Value[] {
  return columns.map(({ name, type }) => {
    const text = keys.get(name);
    if (text === undefined) {
      throw new ExecutionError(
        `${label} is in no folder named ${quote(`${name}=…`)}. To read without partitions, set partitionColumns: {}.`,
      );
    }
    const value = castValue(text, UTF8, type, true);
    if (value !== null || text === null) return value;
    throw new ExecutionError(
      `The folder of ${label} gives ${quote(name)} the value ${quote(text)}, which is not ${typeName(type)}.`,
    );
  });
}

function keysOf(folders: readonly string[]): Map<string, string | null> {
  const pairs = folders
    .map((folder) => /^([^=]+)=(.*)$/s.exec(folder))
    .filter((pair) => pair !== null);
  return new Map(
    pairs.map(([, key, value]) => [
      unescape(key),
      value === NULL_PARTITION ? null : unescape(value),
    ]),
  );
}

function inferType(texts: readonly (string | null)[]): DataType {
  const present = texts.filter((text) => text !== null);
  if (present.length === 0) return UTF8;
  if (present.every((text) => /^(0|-?[1-9]\d{0,17})$/.test(text))) return INT64;
  if (present.every((text) => text === "true" || text === "false")) return BOOLEAN;
  const isDate = (text: string): boolean =>
    /^\d{4}-\d\d-\d\d$/.test(text) && parseDate(text) !== undefined;
  return present.every(isDate) ? DATE32 : UTF8;
}

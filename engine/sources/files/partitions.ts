import { unescape } from "node:querystring";
import { PlanError, quote } from "../../errors.js";
import { castValue } from "../../functions/cast/index.js";
import { parseDate } from "../../functions/cast/parse-temporal.js";
import { DATE32, type DataType, type Field, INT64, UTF8 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import type { ListedFile } from "./listing.js";

/** How Hive spells null in a folder's name. */
export const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** A column whose values are in the names of folders, such as `year=2024`. */
export interface PartitionColumn extends Field {
  /** One for each file. */
  readonly values: readonly Value[];
}

/** The `declared` columns, or else every key that the folders name. */
export function partitionColumns(
  files: readonly ListedFile[],
  declared: readonly Field[] | undefined,
  types: ReadonlyMap<string, DataType>,
): PartitionColumn[] {
  const keyed = files.map(({ file, folders }) =>
    keysOf(
      declared && typeof file.content === "string"
        ? file.content.split(/[/\\]/).slice(0, -1)
        : folders,
    ),
  );
  const names =
    declared?.map(({ name }) => name) ?? new Set(keyed.flatMap((keys) => [...keys.keys()]));
  return [...names].map((name, k) => {
    const texts = keyed.map((keys, at) => {
      const text = keys.get(name);
      if (text !== undefined) return text === NULL_PARTITION ? null : text;
      throw new PlanError(
        `${files[at].file.label} is in no folder named ${quote(`${name}=…`)}. To read without partitions, set partitionColumns: {}.`,
      );
    });
    const type = declared?.[k].type ?? types.get(name) ?? inferType(texts);
    const values = texts.map((text, at) => {
      const value = castValue(text, UTF8, type, true);
      if (value !== null || text === null) return value;
      throw new PlanError(
        `The folder of ${files[at].file.label} gives ${quote(name)} the value ${quote(text)}, which is not ${typeName(type)}.`,
      );
    });
    return { name, type, values };
  });
}

function keysOf(folders: readonly string[]): Map<string, string> {
  const pairs = folders
    .map((folder) => /^([^=]+)=(.*)$/s.exec(folder))
    .filter((pair) => pair !== null);
  return new Map(pairs.map(([, key, value]) => [unescape(key), unescape(value)]));
}

function inferType(texts: readonly (string | null)[]): DataType {
  const present = texts.filter((text) => text !== null);
  if (present.length === 0) return UTF8;
  if (present.every((text) => /^(0|-?[1-9]\d{0,17})$/.test(text))) return INT64;
  const isDate = (text: string): boolean =>
    /^\d{4}-\d\d-\d\d$/.test(text) && parseDate(text) !== undefined;
  return present.every(isDate) ? DATE32 : UTF8;
}

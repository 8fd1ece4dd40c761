import type { Batch } from "../columns/column.js";
import { takeBatch } from "../columns/take.js";
import { reader } from "../columns/values.js";
import { valueFormatter } from "../cast/format-value.js";
import { quote } from "../errors.js";
import { NULL_PARTITION } from "../sources/files/partitions.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { WriteContext } from "./encoder.js";

/** Splits a batch by the columns at `keys`. Each part comes with its folder. */
export function* splitByFolder(
  batch: Batch,
  fields: readonly Field[],
  keys: readonly number[],
  warn: WriteContext["warn"],
  folder = "",
): Generator<[folder: string, rows: Batch]> {
  const [key, ...rest] = keys;
  if (key === undefined) return yield [folder, batch];
  const read = reader(batch.columns[key]);
  const groups = new Map<Value, number[]>();
  for (let row = 0; row < batch.length; row++) {
    const value = read(row);
    if (!groups.get(value)?.push(row)) groups.set(value, [row]);
  }
  const { name, type } = fields[key];
  const format = valueFormatter(type);
  for (const [value, rows] of groups) {
    const part = groups.size === 1 ? batch : takeBatch(batch, Int32Array.from(rows));
    const inner = folderName(name, value === null ? null : format(value), warn);
    yield* splitByFolder(part, fields, rest, warn, `${folder}${inner}/`);
  }
}

/** Warns of the names that no spelling gets past every other reader. */
function folderName(key: string, text: string | null, warn: WriteContext["warn"]): string {
  // A leading dot would hide the folder from readers.
  const prefix = `${escape(key).replace(/^\./, "%2E")}=`;
  if (key.startsWith("_")) {
    warn(
      "hidden partition",
      `pyarrow and pandas pass over folders that start with "_", and so will find no rows under ${quote(prefix)}. For them, rename the column.`,
    );
  }
  if (text === "") {
    warn(
      "empty partition",
      `${quote(key)} has an empty string, which gives the folder ${quote(prefix)}. Spark and Hive refuse that name. For them, replace the empty strings, as with nullif.`,
    );
  }
  if (text !== NULL_PARTITION) return prefix + (text === null ? NULL_PARTITION : escape(text));
  warn(
    "null partition",
    `${quote(key)} has the text ${quote(text)}, which other readers take for null.`,
  );
  return `${prefix}%5F${text.slice(1)}`;
}

/** Percent-encodes what a file system, a glob or the `key=value` form would take for its own. */
function escape(text: string): string {
  return text.replace(
    /[^ -~\u0080-\uffff]|["#%'*/:<=>?\\[\]^{|}]|[ .]$/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

import type { Batch } from "../columns/column.js";
import { takeBatch } from "../columns/take.js";
import { reader } from "../columns/values.js";
import { valueFormatter } from "../cast/format-value.js";
import { NULL_PARTITION } from "../sources/files/partitions.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";

/** Splits a batch by the columns at `keys`. Each part comes with its folder. */
export function* splitByFolder(
  batch: Batch,
  fields: readonly Field[],
  keys: readonly number[],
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
    const text = value === null ? NULL_PARTITION : escape(format(value));
    const part = groups.size === 1 ? batch : takeBatch(batch, Int32Array.from(rows));
    // A leading dot would hide the folder from readers.
    yield* splitByFolder(
      part,
      fields,
      rest,
      `${folder}${escape(name).replace(/^\./, "%2E")}=${text}/`,
    );
  }
}

/** Percent-encodes what a file system, a glob or the `key=value` form would take for its own. */
function escape(text: string): string {
  return text.replace(
    /[^ -~\u0080-\uffff]|["#%'*/:<=>?\\[\]^{|}]|[ .]$/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

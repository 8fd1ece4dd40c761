import { formatDecimal } from "../../values/decimal.js";
import type { Column } from "../columns/column.js";
import { reader } from "../columns/values.js";
import { valueFormatter } from "../cast/format-value.js";
import { type DataType, TICKS_PER_SECOND } from "../types/data-type.js";
import type { Exact, Value } from "../types/value.js";

/** As a cast to text writes values, except that a duration is ISO 8601, which can be read back. */
export function fileFormatter(type: DataType): (value: Value) => string {
  if (type.kind !== "duration") return valueFormatter(type);
  const digits = Math.log10(TICKS_PER_SECOND[type.unit]);
  return (value) => formatDecimal(value as Exact, digits).replace(/^(-?)(.*)$/, "$1PT$2S");
}

/** A text for each row. Strings and dates that repeat are formatted once. */
export function cellTexts(column: Column, format: (value: Value) => string): string[] {
  const read = reader(column);
  const texts = new Array<string>(column.length);
  if (column.type.kind === "date") {
    const days = new Map<Value, string>();
    for (let row = 0; row < texts.length; row++) {
      const day = read(row);
      if (!days.has(day)) days.set(day, format(day));
      texts[row] = days.get(day) as string;
    }
    return texts;
  }
  if (column.layout !== "pooled" || column.pool.size * 2 > column.length) {
    for (let row = 0; row < texts.length; row++) texts[row] = format(read(row));
    return texts;
  }
  const { codes, valid, pool } = column;
  const known = new Array<string | undefined>(pool.size);
  for (let row = 0; row < texts.length; row++) {
    texts[row] =
      valid === null || valid[row] ? (known[codes[row]] ??= format(read(row))) : format(null);
  }
  return texts;
}

/** Rows as text, in chunks that stay far below the longest string. */
export function* joinRows(length: number, rowText: (row: number) => string): Generator<string> {
  let text = "";
  for (let row = 0; row < length; row++) {
    text += rowText(row);
    if (text.length < 2 ** 16 && row < length - 1) continue;
    yield text;
    text = "";
  }
}

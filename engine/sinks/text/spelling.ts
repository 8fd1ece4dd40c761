import { valueFormatter } from "../../cast/format-value.js";
import { formatDecimal } from "../../../values/decimal.js";
import { type DataType, TICKS_PER_SECOND } from "../../types/data-type.js";
import type { Exact, Value } from "../../types/value.js";

// How CSV and JSON spell one value. wasm/assembly/write-rows.ts does the same for the common types.

export type Format = (value: Value) => string;

export interface CsvStyle {
  readonly format: "csv";
  readonly delimiter: string;
  readonly quote: string;
  readonly nullValue: string;
  readonly isForSpreadsheet: boolean;
}

export interface JsonStyle {
  readonly format: "json";
  readonly isArray: boolean;
}

export type Style = CsvStyle | JsonStyle;

/** What a spreadsheet would evaluate. A signed number, or a dash alone, it would not. */
export const FORMULA = /^[\t\r]|^\s*(?:[=@＝＠]|[+\-＋－](?!(?:\d*[.,]?\d+(?:e[+-]?\d+)?)?$))/i;

/** As a cast to text writes values, except that a duration is ISO 8601, which can be read back. */
export function fileFormatter(type: DataType): Format {
  if (type.kind !== "duration") return valueFormatter(type);
  const digits = Math.log10(TICKS_PER_SECOND[type.unit]);
  return (value) => formatDecimal(value as Exact, digits).replace(/^(-?)(.*)$/, "$1PT$2S");
}

/** Whether no number or date can hold the delimiter or the quote. */
export function hasUsualMarks({ delimiter, quote }: CsvStyle): boolean {
  return /[,;\t|]/.test(delimiter) && quote === '"';
}

/** Writes values that are not null. `isAlone` says that the table has no other column. */
export function csvFormatter(type: DataType, style: CsvStyle, isAlone: boolean): Format {
  if (type.kind === "utf8") return (value) => csvText(value as string, style, isAlone);
  const isNested = type.kind === "list" || type.kind === "struct" || type.kind === "map";
  const plain = isNested ? jsonFormatter(type) : fileFormatter(type);
  // Excel takes the ISO form for text.
  if (type.kind === "timestamp" && style.isForSpreadsheet)
    return (value) => quoted(plain(value).replace("T", " "), style, false);
  if (/^(int|float|decimal|boolean)$/.test(type.kind) && hasUsualMarks(style)) return plain;
  return (value) => quoted(plain(value), style, isAlone);
}

/** `guidesDetection` is for the fields from which a reader would guess the delimiter. */
export function csvText(text: string, style: CsvStyle, guidesDetection: boolean): string {
  if (!style.isForSpreadsheet) return quoted(text, style, guidesDetection);
  return quoted(FORMULA.test(text) ? `'${text}` : text, style, true);
}

function quoted(text: string, style: CsvStyle, guardsAllDelimiters: boolean): string {
  const { delimiter, quote, nullValue } = style;
  const isBare =
    text !== "" &&
    text !== nullValue &&
    !/[\r\n]|^[ \t\ufeff]|[ \t]$/.test(text) &&
    !text.includes(delimiter) &&
    !text.includes(quote) &&
    !(guardsAllDelimiters && /[,;\t|]/.test(text));
  return isBare ? text : quote + text.split(quote).join(quote + quote) + quote;
}

/** Integers and decimals keep all their digits. Floats that JSON lacks are null. */
export function jsonFormatter(type: DataType): Format {
  const format = presentFormatter(type);
  return (value) => (value === null ? "null" : format(value));
}

function presentFormatter(type: DataType): Format {
  const plain = fileFormatter(type);
  switch (type.kind) {
    case "boolean":
    case "int":
    case "decimal":
      return plain;
    case "float":
      return (value) => (Number.isFinite(value) ? plain(value) : "null");
    case "list": {
      const item = jsonFormatter(type.item);
      return (items) => `[${(items as Value[]).map(item).join(",")}]`;
    }
    case "struct": {
      const fields = type.fields.map(
        (field) => [JSON.stringify(field.name), jsonFormatter(field.type)] as const,
      );
      return (values) =>
        `{${fields.map(([key, format], k) => `${key}:${format((values as Value[])[k])}`).join(",")}}`;
    }
    case "map": {
      const [key, value] = [fileFormatter(type.key), jsonFormatter(type.value)];
      return (entries) =>
        `{${(entries as Value[][]).map((entry) => `${JSON.stringify(key(entry[0]))}:${value(entry[1])}`).join(",")}}`;
    }
    default:
      return (value) => JSON.stringify(plain(value));
  }
}

import { formatDecimal } from "../../values/decimal.js";
import { formatDate, formatTime, formatTimestamp } from "../../values/temporal.js";
import { checkChoice } from "../arguments.js";
import type { Batch, Column } from "../columns/column.js";
import { type Reader, reader } from "../columns/values.js";
import { ExecutionError } from "../errors.js";
import { type DataType, type Field, fieldsOf, TICKS_PER_SECOND } from "../types/data-type.js";
import type { Exact, Value } from "../types/value.js";

/** How values that JavaScript has no exact type for come out. */
export interface ValueOptions {
  /** `"auto"`, the default: a `number` where that is exact, else a `bigint`. `"bigint"`: always. */
  readonly int64?: "auto" | "bigint";
  /** `"string"`, the default, keeps every digit. `"number"` gives the nearest double. */
  readonly decimal?: "string" | "number";
  /** `"date"`, the default, gives a `Date`, to the millisecond. `"string"` keeps every digit. */
  readonly temporal?: "date" | "string";
}

const CHOICES = {
  int64: ["auto", "bigint"],
  decimal: ["string", "number"],
  temporal: ["date", "string"],
} as const;

export const VALUE_OPTIONS = Object.keys(CHOICES) as (keyof ValueOptions)[];

export function checkValueOptions(options: ValueOptions = {}): void {
  for (const name of VALUE_OPTIONS) {
    if (options[name] !== undefined) checkChoice(name, options[name], CHOICES[name]);
  }
}

export type Converter = (value: Value) => unknown;

/** Turns the engine's values of a type into plain JavaScript ones. */
export function jsConverter(type: DataType, options: ValueOptions = {}): Converter {
  const convert = presentConverter(type, options) as Converter | undefined;
  return convert ? (value) => (value === null ? null : convert(value)) : (value) => value;
}

function presentConverter(
  type: DataType,
  options: ValueOptions,
): ((value: never) => unknown) | undefined {
  const asText = options.temporal === "string";
  switch (type.kind) {
    case "int":
      return type.bits === 64 && options.int64 === "bigint" ? BigInt : undefined;
    case "binary":
      // A copy, since the caller may change it.
      return (bytes: Uint8Array) => new Uint8Array(bytes);
    case "decimal": {
      const text = (value: Exact): string => formatDecimal(value, type.scale);
      return options.decimal === "number" ? (value: Exact) => Number(text(value)) : text;
    }
    case "date": {
      const msPerTick = type.unit === "day" ? 86_400_000 : 1;
      if (!asText) return (value: Exact) => toDate(Number(value) * msPerTick);
      return (value: Exact) => formatDate(Math.floor((Number(value) * msPerTick) / 86_400_000));
    }
    case "time":
      return (value: Exact) => formatTime(value, type.unit);
    case "timestamp":
      if (asText) return (value: Exact) => formatTimestamp(value, type.unit, type.timezone);
      return (value: Exact) => toDate(floorToMilliseconds(value, TICKS_PER_SECOND[type.unit]));
    case "list": {
      const item = jsConverter(type.item, options);
      return (items: Value[]) => items.map((value) => item(value));
    }
    case "map": {
      const [key, value] = [jsConverter(type.key, options), jsConverter(type.value, options)];
      return (pairs: Value[][]) => new Map(pairs.map((pair) => [key(pair[0]), value(pair[1])]));
    }
    case "struct":
    case "interval": {
      const fields = fieldsOf(type);
      const parts = fields.map((field) => jsConverter(field.type, options));
      return (values: Value[]) =>
        Object.fromEntries(fields.map((field, k) => [field.name, parts[k](values[k])]));
    }
    default:
      return undefined;
  }
}

function floorToMilliseconds(ticks: Exact, perSecond: number): number {
  if (perSecond <= 1000) return Number(ticks) * (1000 / perSecond);
  const perMs = BigInt(perSecond / 1000);
  const value = BigInt(ticks);
  return Number(value / perMs - (value % perMs < 0n ? 1n : 0n));
}

function toDate(milliseconds: number): Date {
  const date = new Date(milliseconds);
  if (!Number.isNaN(date.getTime())) return date;
  throw new ExecutionError(
    `${milliseconds} ms from 1970 is outside the range of a JavaScript Date. Pass { temporal: "string" }.`,
  );
}

export function jsReader(column: Column, options?: ValueOptions): (row: number) => unknown {
  const read: Reader = reader(column);
  const convert = jsConverter(column.type, options);
  return (row) => convert(read(row));
}

export function toJsValues(column: Column, options?: ValueOptions): unknown[] {
  const read = jsReader(column, options);
  return Array.from({ length: column.length }, (_, row) => read(row));
}

/** One object a row. The field names must differ. */
export function toJsRows(
  fields: readonly Field[],
  { columns, length }: Batch,
  options?: ValueOptions,
): Record<string, unknown>[] {
  // Copying a template gives all rows one shape, and makes `__proto__` an ordinary key.
  const template = Object.fromEntries(fields.map((field) => [field.name, null]));
  const rows = Array.from({ length }, (): Record<string, unknown> => ({ ...template }));
  fields.forEach(({ name }, k) => {
    const read = jsReader(columns[k], options);
    for (let row = 0; row < length; row++) rows[row][name] = read(row);
  });
  return rows;
}

import type { Batch, Column } from "../../columns/column.js";
import { compactList } from "../../columns/take.js";
import { reader } from "../../columns/values.js";
import { bigAt } from "../../columns/column.js";
import { quote } from "../../errors.js";
import { Evidence } from "../../sources/csv/evidence.js";
import { inferColumn } from "../../sources/csv/infer.js";
import { csvSettings } from "../../sources/csv/options.js";
import { excerpt } from "../../sources/files/input-file.js";
import type { DataType, Field } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { WriteContext } from "../encoder.js";
import { nullsMarker } from "./encode.js";
import { type CsvStyle, fileFormatter } from "./spelling.js";

// CSV and JSON state no types, so some values would be read back as others. These checks say so.

/** A Float64 keeps any number of this many digits. */
const FLOAT_DIGITS = 15;
/** A column that has this many numbers or dates, and no text, is taken to have no more. */
const ENOUGH_VALUES = 2000;

/** The columns that hold a column's values, at any depth. */
export function* leavesOf(column: Column): Generator<Column> {
  if (column.layout === "list") yield* leavesOf(compactList(column).items);
  else if (column.layout !== "struct") yield column;
  else for (const field of column.fields) yield* leavesOf(field);
}

/** Tells of a column that needs its type given. Nothing is said of what is only printed. */
export function warnOfChange({ name, type }: Field, change: string, context: WriteContext): void {
  if (context.path === "") return;
  context.warn(
    `type of ${name}`,
    `Column ${quote(name)} ${change}. To get it back as it is, read with types: { ${quote(name)}: ${quote(typeName(type))} }.`,
  );
}

/** Tells of a decimal that would be rounded on the way through a Float64. */
export function checkDigits(column: Column, field: Field, context: WriteContext): void {
  const { type, valid } = column;
  if (type.kind !== "decimal" || type.scale <= 0 || type.precision <= FLOAT_DIGITS) return;
  if (column.layout !== "number" && column.layout !== "big") return;
  for (let row = 0; row < column.length; row++) {
    const value = column.layout === "big" ? bigAt(column.values, row) : column.values[row];
    if (Math.abs(Number(value)) < 10 ** FLOAT_DIGITS || (valid !== null && !valid[row])) continue;
    if (String(value).replace(/^-|0+$/g, "").length <= FLOAT_DIGITS) continue;
    const change = `has ${fileFormatter(type)(value)}, which has more digits than a Float64 keeps`;
    return warnOfChange(field, change, context);
  }
}

/** Tells of a float that JSON cannot spell, at any depth. */
export function checkFinite(column: Column, { name }: Field, context: WriteContext): void {
  for (const leaf of leavesOf(column)) {
    if (leaf.layout !== "number" || leaf.type.kind !== "float") continue;
    const { type, values, valid } = leaf;
    for (let row = 0; row < values.length; row++) {
      if (Number.isFinite(values[row]) || (valid !== null && !valid[row])) continue;
      return context.warn(
        "not finite",
        `Column ${quote(name)} has ${fileFormatter(type)(values[row])}, which JSON lacks. Such values are written as null.`,
      );
    }
  }
}

/** Tells of a number that is spelled as null is. Text that is gets quotes, which numbers cannot use. */
export function checkNullValue(
  column: Column,
  { name }: Field,
  nullValue: string,
  context: WriteContext,
): void {
  if (column.layout !== "number" || !/^-?\d/.test(nullValue)) return;
  const { type, values, valid } = column;
  const value = Number(type.kind === "decimal" ? nullValue.replace(".", "") : nullValue);
  const isThere = values.some((each, row) => each === value && valid?.[row] !== 0);
  if (!isThere || fileFormatter(type)(value) !== nullValue) return;
  context.warn(
    "null value",
    `Column ${quote(name)} has ${nullValue}, which nullValue also stands for. Set another nullValue.`,
  );
}

export function hasMap(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((field) => hasMap(field.type));
  return type.kind === "map" || (type.kind === "list" && hasMap(type.item));
}

/** Looks for rows of nulls in a CSV file that a reader could not tell from something else. */
export class NullRows {
  private readonly marker: number;
  private isFound = false;
  private hasMarkerValues = false;

  constructor(private readonly context: WriteContext) {
    this.marker = nullsMarker(context.fields);
  }

  add({ columns, length }: Batch): void {
    const marker = columns[this.marker];
    this.hasMarkerValues ||= marker && (marker.valid?.includes(1) ?? length > 0);
    if (this.isFound || this.hasMarkerValues || !columns.every(({ valid }) => valid)) return;
    for (let row = 0; row < length; row++)
      this.isFound ||= columns.every(({ valid }) => !valid?.[row]);
  }

  warn(): void {
    const { context, marker } = this;
    if (!this.isFound || this.hasMarkerValues) return;
    if (marker >= 0) {
      const change = 'has only nulls, so the "" that marks a row of nulls reads as text';
      warnOfChange(context.fields[marker], change, context);
    } else if (context.fields.length > 1) {
      context.warn(
        "nulls",
        "A row is all nulls, which looks like an empty row. To keep it, read with keepEmptyRows: true.",
      );
    }
  }
}

/** Shows the text columns of a CSV file to the reader's own detection. */
export class TextColumns {
  private readonly settings = csvSettings({ normalizeText: false });
  private readonly columns: { position: number; evidence: Evidence; example?: string }[];

  constructor(
    private readonly style: CsvStyle,
    private readonly context: WriteContext,
  ) {
    this.columns = context.fields.flatMap(({ type }, position) =>
      type.kind === "utf8" || type.kind === "binary"
        ? [{ position, evidence: new Evidence(this.settings) }]
        : [],
    );
  }

  add({ columns, length }: Batch): void {
    for (const each of this.columns) {
      const { counts } = each.evidence;
      const column = columns[each.position];
      const [read, format] = [reader(column), fileFormatter(column.type)];
      for (let row = 0; row < length && counts.text + counts.code === 0; row++) {
        const values = counts.number + counts.date + counts.boolean;
        if (values >= ENOUGH_VALUES) break;
        if (column.valid !== null && !column.valid[row]) continue;
        const text = format(read(row));
        each.evidence.add(text);
        if (values === 0) each.example = text;
      }
    }
  }

  warn(): void {
    const { settings, context } = this;
    const habits = {
      decimal: undefined,
      dateOrders: new Map(),
      delimiter: this.style.delimiter,
      isComplete: false,
      suspects: new Set<string>(),
    };
    for (const { position, evidence, example = "" } of this.columns) {
      const field = context.fields[position];
      const { type } = inferColumn(field.name, evidence, undefined, habits, settings).spec;
      if (type.kind !== "utf8")
        warnOfChange(
          field,
          `has text such as ${excerpt(example)}, which reads as ${typeName(type)}`,
          context,
        );
    }
  }
}

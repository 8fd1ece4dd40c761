import { checkOptions, isPlainObject } from "../arguments.js";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { checkValueOptions, VALUE_OPTIONS, type ValueOptions } from "../convert/to-js.js";
import { describeValue, ExecutionError, listNames, PlanError, quote, suggest } from "../errors.js";
import { type DataType, type Field, fieldsOf } from "../types/data-type.js";
import { sameType, typeName } from "../types/type-name.js";

/** The columns that rows of the type `Row` come from. `df.toRows` holds a frame to them. */
export class RowType<Row> {
  /** Only for its type: `typeof sales.row`. It has no value. */
  declare readonly row: Row;
  /** @internal */
  readonly fields: readonly Field[];
  /** @internal */
  readonly options: ValueOptions;

  /** @internal */
  constructor(fields: readonly Field[], options: ValueOptions) {
    this.fields = fields;
    this.options = options;
  }

  /** @internal Where each field is among `actual`. Names every one that is missing or differs. */
  positionsIn(actual: readonly Field[]): number[] {
    const names = actual.map(({ name }) => name);
    const problems = this.fields.flatMap(({ name, type }) => {
      const found = actual[names.indexOf(name)];
      if (!found) return `There is no column ${quote(name)}.${suggest(name, names)}`;
      return sameType(found.type, type)
        ? []
        : `${quote(name)} is ${typeName(found.type)}, not ${typeName(type)}.`;
    });
    if (problems.length === 0) return this.fields.map(({ name }) => names.indexOf(name));
    throw new PlanError(
      `The frame does not fit the row type. ${problems.join(" ")} Its columns are ${listNames(names)}.`,
    );
  }

  /** @internal An Int64 is typed as a `number`, which only its value can prove wrong. */
  checkNumbers(rows: readonly Record<string, unknown>[]): void {
    if (this.options.int64 === "bigint") return;
    for (const { name } of this.fields.filter(({ type }) => typeName(type).includes("Int64"))) {
      if (!rows.some((row) => holdsBigint(row[name]))) continue;
      throw new ExecutionError(
        `${quote(name)} has an integer that a number cannot hold. Give the row type { int64: "bigint" }, as fusebook types --bigint does.`,
      );
    }
  }
}

/**
 * Ties the type `Row` to columns, for `df.toRows`. `fusebook types FILE` writes both for a file.
 *
 * @example const sale = rowType<{ city: string; units: number }>({ city: "Utf8", units: "Int64" })
 */
export function rowType<Row extends object>(
  columns: { readonly [Name in keyof Row]-?: TypeLike },
  options: ValueOptions = {},
): RowType<Row> {
  if (!isPlainObject(columns)) {
    throw new PlanError(
      `rowType takes an object of columns and their types, but got ${describeValue(columns)}.`,
    );
  }
  checkOptions("rowType", options, VALUE_OPTIONS);
  checkValueOptions(options);
  const fields = Object.entries(columns).map(([name, type]) => ({
    name,
    type: resolveType(type as TypeLike),
  }));
  return new RowType(fields, { ...options });
}

/** The TypeScript for what `toArray` makes of a value of this type. */
export function scriptType(type: DataType, int64: ValueOptions["int64"] = "auto"): string {
  const inner = (each: DataType): string => scriptType(each, int64);
  return type.kind === "null" ? "null" : `${presentType(type, int64 === "bigint", inner)} | null`;
}

function presentType(
  type: DataType,
  hasBigints: boolean,
  inner: (type: DataType) => string,
): string {
  switch (type.kind) {
    case "int":
      return hasBigints && type.bits === 64 ? "bigint" : "number";
    case "float":
      return "number";
    case "duration":
      return "number | bigint";
    case "boolean":
      return "boolean";
    case "binary":
      return "Uint8Array";
    case "date":
    case "timestamp":
      return "Date";
    case "list":
      return `(${inner(type.item)})[]`;
    case "map":
      return `Map<${inner(type.key)}, ${inner(type.value)}>`;
    case "struct":
    case "interval":
      return `{ ${fieldsOf(type)
        .map((field) => `${JSON.stringify(field.name)}: ${inner(field.type)}`)
        .join("; ")} }`;
    default:
      return "string";
  }
}

function holdsBigint(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "bigint";
  return (value instanceof Map ? [...value] : Object.values(value)).some(holdsBigint);
}

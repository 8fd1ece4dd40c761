import { PlanError } from "../errors.js";

export type TimeUnit = "s" | "ms" | "us" | "ns";

export type IntType = Readonly<{ kind: "int"; bits: 8 | 16 | 32 | 64; signed: boolean }>;
export type FloatType = Readonly<{ kind: "float"; bits: 16 | 32 | 64 }>;
/** Decimal128 up to 38 digits, and Decimal256 beyond. */
export type DecimalType = Readonly<{ kind: "decimal"; precision: number; scale: number }>;
export type DateType = Readonly<{ kind: "date"; unit: "day" | "ms" }>;
export type TimeType = Readonly<{ kind: "time"; unit: TimeUnit }>;
export type TimestampType = Readonly<{
  kind: "timestamp";
  unit: TimeUnit;
  timezone: string | null;
}>;
export type DurationType = Readonly<{ kind: "duration"; unit: TimeUnit }>;
export type ListType = Readonly<{ kind: "list"; item: DataType }>;
export type StructType = Readonly<{ kind: "struct"; fields: readonly Field[] }>;
export type MapType = Readonly<{ kind: "map"; key: DataType; value: DataType }>;

/**
 * A logical type. Arrow's encodings (dictionary, large, view, fixed size) are not types here:
 * they are read as the plain type. Every type admits null.
 */
export type DataType =
  | Readonly<{ kind: "null" }>
  | Readonly<{ kind: "boolean" }>
  | Readonly<{ kind: "utf8" }>
  | Readonly<{ kind: "binary" }>
  | Readonly<{ kind: "interval" }>
  | IntType
  | FloatType
  | DecimalType
  | DateType
  | TimeType
  | TimestampType
  | DurationType
  | ListType
  | StructType
  | MapType;

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

const { freeze } = Object;

export const NULL: DataType = freeze({ kind: "null" });
export const BOOLEAN: DataType = freeze({ kind: "boolean" });
export const UTF8: DataType = freeze({ kind: "utf8" });
export const BINARY: DataType = freeze({ kind: "binary" });
/** Months, days and nanoseconds. */
export const INTERVAL: DataType = freeze({ kind: "interval" });
export const INT8 = intType(8, true);
export const INT16 = intType(16, true);
export const INT32 = intType(32, true);
export const INT64 = intType(64, true);
export const UINT8 = intType(8, false);
export const UINT16 = intType(16, false);
export const UINT32 = intType(32, false);
export const UINT64 = intType(64, false);
export const FLOAT16: FloatType = freeze({ kind: "float", bits: 16 });
export const FLOAT32: FloatType = freeze({ kind: "float", bits: 32 });
export const FLOAT64: FloatType = freeze({ kind: "float", bits: 64 });
export const DATE32: DateType = freeze({ kind: "date", unit: "day" });
export const DATE64: DateType = freeze({ kind: "date", unit: "ms" });

export const TICKS_PER_SECOND = freeze({ s: 1, ms: 1e3, us: 1e6, ns: 1e9 });

export function intType(bits: IntType["bits"], signed: boolean): IntType {
  return freeze({ kind: "int", bits, signed });
}

export function decimalType(precision: number, scale: number): DecimalType {
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  if (!whole || precision < 1 || precision > 76 || scale > precision || scale < -128) {
    throw new PlanError(
      `Decimal(${precision}, ${scale}) is not a type: the precision must be 1 to 76, and the scale at most the precision.`,
    );
  }
  return freeze({ kind: "decimal", precision, scale });
}

export function timeType(unit: TimeUnit): TimeType {
  return freeze({ kind: "time", unit });
}

export function timestampType(unit: TimeUnit, timezone: string | null = null): TimestampType {
  return freeze({ kind: "timestamp", unit, timezone });
}

export function durationType(unit: TimeUnit): DurationType {
  return freeze({ kind: "duration", unit });
}

export function listType(item: DataType): ListType {
  return freeze({ kind: "list", item });
}

export function structType(fields: readonly Field[]): StructType {
  return freeze({
    kind: "struct",
    fields: freeze(fields.map(({ name, type }) => ({ name, type }))),
  });
}

export function mapType(key: DataType, value: DataType): MapType {
  return freeze({ kind: "map", key, value });
}

/** The type of a list's items, or of a map's entries. */
export function itemType(type: ListType | MapType): DataType {
  if (type.kind === "list") return type.item;
  return structType([
    { name: "key", type: type.key },
    { name: "value", type: type.value },
  ]);
}

const INTERVAL_FIELDS: readonly Field[] = [
  { name: "months", type: INT32 },
  { name: "days", type: INT32 },
  { name: "nanoseconds", type: INT64 },
];

/** The fields of a struct, or the three parts that an interval is stored as. */
export function fieldsOf(type: DataType): readonly Field[] {
  return type.kind === "struct" ? type.fields : type.kind === "interval" ? INTERVAL_FIELDS : [];
}

export function isNumeric(type: DataType): type is IntType | FloatType | DecimalType {
  return type.kind === "int" || type.kind === "float" || type.kind === "decimal";
}

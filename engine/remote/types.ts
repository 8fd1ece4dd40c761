import { quote, UnsupportedError } from "../errors.js";
import * as t from "../types/data-type.js";
import type { DataType, Field } from "../types/data-type.js";
import type { SparkType } from "./protocol.js";

/** The session's zone, and so that of every instant that comes from Spark. */
export const TIME_ZONE = "UTC";

const PLAIN_TYPES = new Map<string, DataType>(
  Object.entries({
    null: t.NULL,
    binary: t.BINARY,
    boolean: t.BOOLEAN,
    byte: t.INT8,
    short: t.INT16,
    integer: t.INT32,
    long: t.INT64,
    float: t.FLOAT32,
    double: t.FLOAT64,
    char: t.UTF8,
    varChar: t.UTF8,
    date: t.DATE32,
    timestamp: t.timestampType("us", TIME_ZONE),
    timestampNtz: t.timestampType("us"),
    dayTimeInterval: t.durationType("us"),
  }),
);

/** The fields of a struct. `column` is the table's column that it is in, if it is not the table. */
export function fieldsFromSpark({ struct }: SparkType, column?: string): Field[] {
  return (struct?.fields ?? []).map(({ name = "", dataType }) => ({
    name,
    type: fromSpark(dataType, column ?? name),
  }));
}

function fromSpark(type: SparkType, column: string): DataType {
  const { decimal, string, array, map } = type;
  if (decimal) return t.decimalType(decimal.precision ?? 10, decimal.scale ?? 0);
  if (array) return t.listType(fromSpark(array.elementType, column));
  if (map) return t.mapType(fromSpark(map.keyType, column), fromSpark(map.valueType, column));
  if (type.struct) return t.structType(fieldsFromSpark(type, column));
  if (string && (string.collation ?? "UTF8_BINARY") === "UTF8_BINARY") return t.UTF8;
  const plain = PLAIN_TYPES.get(Object.keys(type)[0]);
  if (plain) return plain;
  const what = string
    ? `the collation ${string.collation}`
    : "a Spark type, such as VARIANT or a month interval,";
  throw new UnsupportedError(
    `The column ${quote(column)} has ${what} that Fusebook lacks. Cast it or leave it out in a query for ctx.sparkSql.`,
  );
}

/** The Arrow type in which Spark takes and gives values of a type. */
export function wireType(type: DataType): DataType {
  return mapLeaves(type, (leaf) => {
    if (leaf.kind === "int" && !leaf.signed) {
      return leaf.bits === 64
        ? t.decimalType(20, 0)
        : t.intType((leaf.bits * 2) as 16 | 32 | 64, true);
    }
    if (leaf.kind === "timestamp") return t.timestampType("us", leaf.timezone && TIME_ZONE);
    return leaf.kind === "duration" ? t.durationType("us") : leaf;
  });
}

/** The type with `map` applied to each part that is not a list, a struct or a map. */
export function mapLeaves(type: DataType, map: (leaf: DataType) => DataType): DataType {
  switch (type.kind) {
    case "list":
      return t.listType(mapLeaves(type.item, map));
    case "map":
      return t.mapType(mapLeaves(type.key, map), mapLeaves(type.value, map));
    case "struct":
      return t.structType(
        type.fields.map((field) => ({ ...field, type: mapLeaves(field.type, map) })),
      );
    default:
      return map(type);
  }
}

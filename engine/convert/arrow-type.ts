import * as arrow from "apache-arrow";
import { describeValue, PlanError, quote, UnsupportedError } from "../errors.js";
import * as t from "../types/data-type.js";
import type { DataType, Field, TimeUnit } from "../types/data-type.js";
import { parseType } from "../types/type-name.js";

/** A type: an Arrow one such as `new Int32()`, or its name, such as `"Decimal128(10, 2)"`. */
export type TypeLike = string | arrow.DataType;

/** Indexed by Arrow's `TimeUnit`. */
const UNITS: readonly TimeUnit[] = ["s", "ms", "us", "ns"];
/** Indexed by Arrow's `Precision`. */
const FLOATS = [t.FLOAT16, t.FLOAT32, t.FLOAT64];

export function resolveType(type: TypeLike): DataType {
  if (typeof type === "string") return parseType(type);
  if (typeof type?.typeId === "number") return fromArrowType(type);
  throw new PlanError(
    `Expected a type, such as "Int64" or new Int64() from apache-arrow, but got ${describeValue(type)}.`,
  );
}

export function fromArrowType(type: arrow.DataType): DataType {
  const is = arrow.DataType;
  if (is.isNull(type)) return t.NULL;
  if (is.isBool(type)) return t.BOOLEAN;
  if (is.isInt(type)) return t.intType(type.bitWidth, type.isSigned);
  if (is.isFloat(type)) return FLOATS[type.precision];
  if (is.isDecimal(type)) return t.decimalType(type.precision, type.scale);
  if (is.isUtf8(type) || is.isLargeUtf8(type) || is.isUtf8View(type)) return t.UTF8;
  if (is.isBinary(type) || is.isLargeBinary(type)) return t.BINARY;
  if (is.isBinaryView(type) || is.isFixedSizeBinary(type)) return t.BINARY;
  if (is.isDate(type)) return type.unit === arrow.DateUnit.DAY ? t.DATE32 : t.DATE64;
  if (is.isTime(type)) return t.timeType(UNITS[type.unit]);
  if (is.isTimestamp(type)) return t.timestampType(UNITS[type.unit], type.timezone || null);
  if (is.isDuration(type)) return t.durationType(UNITS[type.unit]);
  if (is.isInterval(type)) return t.INTERVAL;
  if (is.isDictionary(type)) return fromArrowType(type.dictionary);
  if (is.isStruct(type)) return t.structType(fromArrowFields(type.children));
  if (is.isList(type) || is.isLargeList(type) || is.isFixedSizeList(type)) {
    return t.listType(fromArrowType(type.children[0].type));
  }
  if (is.isMap(type)) {
    const [key, value] = fromArrowFields(type.children[0].type.children);
    return t.mapType(key.type, value.type);
  }
  throw new UnsupportedError(`The Arrow type ${String(type)} is not supported.`);
}

export function fromArrowFields(fields: readonly arrow.Field[]): Field[] {
  return fields.map(({ name, type }) => {
    try {
      return { name, type: fromArrowType(type) };
    } catch (error) {
      if (error instanceof Error) error.message = `Column ${quote(name)}: ${error.message}`;
      throw error;
    }
  });
}

export function toArrowType(type: DataType): arrow.DataType {
  switch (type.kind) {
    case "null":
      return new arrow.Null();
    case "boolean":
      return new arrow.Bool();
    case "utf8":
      return new arrow.Utf8();
    case "binary":
      return new arrow.Binary();
    case "interval":
      return new arrow.IntervalMonthDayNano();
    case "int":
      return new arrow[`${type.signed ? "Int" : "Uint"}${type.bits}`]();
    case "float":
      return new arrow[`Float${type.bits}`]();
    case "decimal":
      return new arrow.Decimal(type.scale, type.precision, type.precision > 38 ? 256 : 128);
    case "date":
      return type.unit === "day" ? new arrow.DateDay() : new arrow.DateMillisecond();
    case "time": {
      const unit = UNITS.indexOf(type.unit);
      return new arrow.Time(unit, unit < 2 ? 32 : 64);
    }
    case "timestamp":
      return new arrow.Timestamp(UNITS.indexOf(type.unit), type.timezone);
    case "duration":
      return new arrow.Duration(UNITS.indexOf(type.unit));
    case "list":
      return new arrow.List(toArrowField({ name: "item", type: type.item }));
    case "struct":
      return new arrow.Struct(type.fields.map(toArrowField));
    case "map": {
      const key = new arrow.Field("key", toArrowType(type.key), false);
      const entry = new arrow.Struct([key, toArrowField({ name: "value", type: type.value })]);
      return new arrow.Map_(new arrow.Field("entries", entry, false));
    }
  }
}

function toArrowField({ name, type }: Field): arrow.Field {
  return new arrow.Field(name, toArrowType(type), true);
}

export function toArrowSchema(fields: readonly Field[]): arrow.Schema {
  return new arrow.Schema(fields.map(toArrowField));
}

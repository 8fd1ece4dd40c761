import { DataType, DateUnit, type Field, Precision, Type } from "apache-arrow";
import type { TimeUnitName } from "../../values/temporal.js";

/** Indexed by Arrow's TimeUnit. */
export const unitNames: readonly TimeUnitName[] = ["s", "ms", "us", "ns"];

/** Indexed by Arrow's Precision. */
export const floatBits = {
  [Precision.HALF]: 16,
  [Precision.SINGLE]: 32,
  [Precision.DOUBLE]: 64,
} as const;

const unitLabels = ["s", "ms", "µs", "ns"];
const intervalNames = ["YearMonth", "DayTime", "MonthDayNano"];

/** Types that differ only in width or layout are one family. */
const families = {
  [Type.Null]: "Null",
  [Type.Bool]: "Boolean",
  [Type.Int]: "Int",
  [Type.Float]: "Float",
  [Type.Decimal]: "Decimal",
  [Type.Utf8]: "Utf8",
  [Type.LargeUtf8]: "Utf8",
  [Type.Utf8View]: "Utf8",
  [Type.Binary]: "Binary",
  [Type.LargeBinary]: "Binary",
  [Type.BinaryView]: "Binary",
  [Type.FixedSizeBinary]: "Binary",
  [Type.Date]: "Date",
  [Type.Time]: "Time",
  [Type.Timestamp]: "Timestamp",
  [Type.Duration]: "Duration",
  [Type.Interval]: "Interval",
  [Type.List]: "List",
  [Type.LargeList]: "List",
  [Type.FixedSizeList]: "List",
  [Type.Struct]: "Struct",
  [Type.Map]: "Map",
  [Type.Union]: "Union",
} as const;

/** A group of Arrow types that hold the same kind of value. */
export type TypeFamily = (typeof families)[keyof typeof families];

export const typeFamilies: readonly TypeFamily[] = [...new Set(Object.values(families))];

/** A dictionary belongs to the family of its values. */
export function familyOf(type: DataType): TypeFamily {
  if (DataType.isDictionary(type)) return familyOf(type.dictionary);
  return families[type.typeId as keyof typeof families];
}

export function isNumeric(type: DataType): boolean {
  return ["Int", "Float", "Decimal"].includes(familyOf(type));
}

/** Whether values are points on the calendar. */
export function isTemporal(type: DataType): boolean {
  return ["Date", "Timestamp"].includes(familyOf(type));
}

/** The type in DataFusion's words, such as `Decimal128(10, 2)` or `List(Utf8)`. */
export function typeName(type: DataType): string {
  if (DataType.isBool(type)) return "Boolean";
  if (DataType.isInt(type)) return `${type.isSigned ? "" : "U"}Int${type.bitWidth}`;
  if (DataType.isFloat(type)) return `Float${floatBits[type.precision]}`;
  if (DataType.isDecimal(type)) return `Decimal${type.bitWidth}(${type.precision}, ${type.scale})`;
  if (DataType.isDate(type)) return type.unit === DateUnit.DAY ? "Date32" : "Date64";
  if (DataType.isTime(type)) return `Time${type.bitWidth}(${unitLabels[type.unit]})`;
  if (DataType.isTimestamp(type)) {
    return `Timestamp(${unitLabels[type.unit]}${type.timezone ? `, "${type.timezone}"` : ""})`;
  }
  if (DataType.isDuration(type)) return `Duration(${unitLabels[type.unit]})`;
  if (DataType.isInterval(type)) return `Interval(${intervalNames[type.unit]})`;
  if (DataType.isFixedSizeBinary(type)) return `FixedSizeBinary(${type.byteWidth})`;
  const parameters = nestedParameters(type);
  return Type[type.typeId] + (parameters ? `(${parameters.join(", ")})` : "");
}

function nestedParameters(type: DataType): string[] | undefined {
  const ofField = (field: Field): string => typeName(field.type);
  if (DataType.isDictionary(type)) return [typeName(type.indices), typeName(type.dictionary)];
  if (DataType.isFixedSizeList(type)) return [`${type.listSize} x ${typeName(type.valueType)}`];
  switch (familyOf(type)) {
    case "List":
      return type.children.map(ofField);
    case "Map":
      return type.children[0].type.children.map(ofField);
    case "Struct":
    case "Union":
      return type.children.map((field) => `${field.name}: ${ofField(field)}`);
    default:
      return undefined;
  }
}

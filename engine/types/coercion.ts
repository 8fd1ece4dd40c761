import * as t from "./data-type.js";
import type { DataType, DecimalType, IntType, StructType, TimeUnit } from "./data-type.js";
import { sameType } from "./type-name.js";

type Rule = (a: DataType, b: DataType) => DataType | undefined;

/**
 * The type that holds values of both, for the branches of a CASE or the sides of a union.
 * A number beside a string becomes a string.
 */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  const mixed = (a.kind === "utf8" && t.isNumeric(b)) || (b.kind === "utf8" && t.isNumeric(a));
  return mixed ? t.UTF8 : sharedType(a, b, commonType);
}

/**
 * The type in which two values are compared; also that of `coalesce` and of a list's items.
 * A string beside a number is read as a number.
 */
export function comparisonType(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "utf8" && t.isNumeric(b)) return b;
  if (b.kind === "utf8" && t.isNumeric(a)) return a;
  return sharedType(a, b, comparisonType);
}

function sharedType(a: DataType, b: DataType, inner: Rule): DataType | undefined {
  if (a.kind === "null") return b;
  if (b.kind === "null" || sameType(a, b)) return a;
  if (t.isNumeric(a) && t.isNumeric(b)) return numericType(a, b);
  if (a.kind === "timestamp" && b.kind === "timestamp") {
    return t.timestampType(finerUnit(a.unit, b.unit), a.timezone ?? b.timezone);
  }
  return nestedType(a, b, inner) ?? absorb(a, b) ?? absorb(b, a);
}

/** What `host` becomes when it also has to hold values of `guest`. */
function absorb(host: DataType, guest: DataType): DataType | undefined {
  switch (host.kind) {
    case "binary":
    case "time":
      return guest.kind === "utf8" ? host : undefined;
    case "date":
      if (guest.kind === "date") return t.DATE64;
      if (guest.kind === "int") return guest.signed && guest.bits >= 32 ? host : undefined;
      return guest.kind === "utf8" ? host : undefined;
    case "timestamp":
      if (guest.kind === "utf8") return t.timestampType("ns", host.timezone);
      return guest.kind === "date" ? t.timestampType("ns") : undefined;
    case "duration":
      return guest.kind === "duration" || guest.kind === "interval" ? t.INTERVAL : undefined;
    default:
      return undefined;
  }
}

function nestedType(a: DataType, b: DataType, inner: Rule): DataType | undefined {
  if (a.kind === "list" && b.kind === "list") {
    const item = inner(a.item, b.item);
    return item && t.listType(item);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [inner(a.key, b.key), inner(a.value, b.value)];
    return key && value && t.mapType(key, value);
  }
  return a.kind === "struct" && b.kind === "struct" ? sharedStruct(a, b, inner) : undefined;
}

/** Fields pair up by name, and keep the order of `a`. */
function sharedStruct(a: StructType, b: StructType, inner: Rule): DataType | undefined {
  if (a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.map(({ name, type }) => {
    const other = b.fields.find((field) => field.name === name);
    const shared = other && inner(type, other.type);
    return shared && { name, type: shared };
  });
  return fields.every((field) => field !== undefined) ? t.structType(fields) : undefined;
}

export function finerUnit(a: TimeUnit, b: TimeUnit): TimeUnit {
  return t.TICKS_PER_SECOND[a] >= t.TICKS_PER_SECOND[b] ? a : b;
}

export type NumericType = IntType | t.FloatType | DecimalType;

/** A decimal wins over a float, and a float over an integer. */
export function numericType(a: NumericType, b: NumericType): NumericType {
  if (a.kind === "decimal" || b.kind === "decimal") return widerDecimal(asDecimal(a), asDecimal(b));
  if (a.kind === "float") return b.kind === "float" && b.bits > a.bits ? b : a;
  if (b.kind === "float") return b;
  if (a.signed === b.signed) return a.bits >= b.bits ? a : b;
  const [signed, unsigned] = a.signed ? [a, b] : [b, a];
  if (unsigned.bits === 64) return asDecimal(unsigned);
  return t.intType(Math.max(signed.bits, unsigned.bits * 2) as IntType["bits"], true);
}

const INTEGER_DIGITS = { 8: 3, 16: 5, 32: 10, 64: 20 };
const FLOAT_DECIMALS = {
  16: t.decimalType(6, 3),
  32: t.decimalType(14, 7),
  64: t.decimalType(30, 15),
};

/** The decimal type that a number takes when it meets a decimal. */
export function asDecimal(type: NumericType): DecimalType {
  if (type.kind === "int") return t.decimalType(INTEGER_DIGITS[type.bits], 0);
  return type.kind === "float" ? FLOAT_DECIMALS[type.bits] : type;
}

/** The most digits that a result of these types may have: Decimal128 never grows into Decimal256. */
export function maxPrecision(...types: DecimalType[]): number {
  return types.some((type) => type.precision > 38) ? 76 : 38;
}

function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  const whole = Math.max(a.precision - a.scale, b.precision - b.scale);
  return t.decimalType(Math.min(whole + scale, maxPrecision(a, b)), scale);
}

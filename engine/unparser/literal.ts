import { formatDecimal } from "../../values/decimal.js";
import { formatDate, formatTime, formatTimestamp } from "../../values/temporal.js";
import { showValue } from "../cast/format-value.js";
import * as t from "../types/data-type.js";
import type { DataType } from "../types/data-type.js";
import type { Exact, Value } from "../types/value.js";
import type { Dialect } from "./dialect.js";
import type { Term } from "./term.js";

/** The days from 0001-01-01 to 9999-12-31, outside which engines spell years differently. */
const [FIRST_DAY, LAST_DAY] = [-719_162, 2_932_896];

/** A constant that has its type by itself, wherever it stands. */
export function writeLiteral(dialect: Dialect, type: DataType, value: Value): Term {
  const text = literalText(dialect, type, value);
  return { text, open: text.startsWith("-") };
}

/** A constant beside a value of its own type, where an integer or a string needs no cast. */
export function writeLooseLiteral(dialect: Dialect, type: DataType, value: Value): Term {
  if (typeof value === "string") return { text: dialect.string(value) };
  const plain = type.kind === "int" && value !== null && dialect.hasInteger(type) && type.signed;
  return plain
    ? { text: String(value), open: Number(value) < 0 }
    : writeLiteral(dialect, type, value);
}

function literalText(dialect: Dialect, type: DataType, value: Value): string {
  const fromText = (text: string): string => dialect.cast(dialect.string(text), type);
  if (value === null) {
    return type.kind === "null" && dialect.isNative ? "NULL" : dialect.cast("NULL", type);
  }
  switch (type.kind) {
    case "null":
    case "boolean":
      return value ? "TRUE" : "FALSE";
    case "utf8":
      return dialect.string(value as string);
    case "binary":
      return dialect.binary(Buffer.from(value as Uint8Array).toString("hex"));
    case "int":
      return dialect.number(String(value), type) ?? dialect.cast(String(value), type);
    case "float":
      if (Object.is(value, -0)) return fromText("-0.0");
      if (!Number.isFinite(value)) return fromText(String(value));
      return dialect.number(String(value), type) ?? fromText(String(value));
    case "decimal":
      return fromText(formatDecimal(value as Exact, type.scale));
    case "list":
    case "map":
    case "struct":
      return dialect.cast(nestedText(dialect, type, value as readonly Value[]), type);
    case "interval": {
      const [months, days, nanoseconds] = value as readonly Exact[];
      return fromText(`${months} months ${days} days ${nanoseconds} nanoseconds`);
    }
    default:
      return temporalText(dialect, type, value as Exact);
  }
}

function nestedText(
  dialect: Dialect,
  type: t.ListType | t.MapType | t.StructType,
  parts: readonly Value[],
): string {
  if (type.kind === "list") {
    return dialect.list(parts.map((item) => literalText(dialect, type.item, item)));
  }
  if (type.kind === "struct") {
    const values = type.fields.map((field, k) => literalText(dialect, field.type, parts[k]));
    return dialect.struct(
      type.fields.map((field) => field.name),
      values,
    );
  }
  const [keys, values] = [type.key, type.value].map((part, k) =>
    literalText(
      dialect,
      t.listType(part),
      parts.map((entry) => (entry as readonly Value[])[k]),
    ),
  );
  return dialect.map(keys, values);
}

function temporalText(
  dialect: Dialect,
  type: t.DateType | t.TimeType | t.TimestampType | t.DurationType,
  value: Exact,
): string {
  const refuse = (why: string): never => dialect.refuse(`The value ${showValue(type, value)}`, why);
  const fromText = (text: string): string => dialect.cast(`'${text}'`, type);
  const inRange = (days: number): boolean => days >= FIRST_DAY && days < LAST_DAY + 1;
  if (type.kind === "date" && type.unit === "day" && inRange(Number(value))) {
    return fromText(formatDate(Number(value)));
  }
  if (dialect.isNative && type.kind !== "time") {
    // Only a zoned timestamp reads an integer as it is; from a plain one, it would be shifted.
    return dialect.cast(String(value), type);
  }
  if (type.kind === "date") return dialect.typeName(type) && refuse("Its year is not 1 to 9999.");
  if (dialect.isNative) return fromText(formatTime(value, type.unit));

  const micros = inMicros(value, type.unit) ?? refuse(`${dialect.title} counts in microseconds.`);
  if (type.kind === "duration") return dialect.micros(String(micros));
  if (type.kind === "time") return fromText(formatTime(micros, "us"));
  if (!inRange(Number(micros) / 86_400e6)) refuse("Its year is not 1 to 9999.");
  const clock = formatTimestamp(micros, "us", null).replace("T", " ");
  return fromText(type.timezone === null ? clock : `${clock}+00:00`);
}

/** Undefined if it is not a whole number of them. */
export function inMicros(ticks: Exact, unit: t.TimeUnit): bigint | undefined {
  const [scaled, perSecond] = [BigInt(ticks) * 1_000_000n, BigInt(t.TICKS_PER_SECOND[unit])];
  return scaled % perSecond === 0n ? scaled / perSecond : undefined;
}

import { PlanError, quote, suggest } from "../errors.js";
import * as t from "./data-type.js";
import type { DataType, Field, TimeUnit } from "./data-type.js";

/** A type as DataFusion's `arrow_typeof` spells it. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "null":
      return "Null";
    case "boolean":
      return "Boolean";
    case "utf8":
      return "Utf8";
    case "binary":
      return "Binary";
    case "interval":
      return "Interval(MonthDayNano)";
    case "int":
      return `${type.signed ? "Int" : "UInt"}${type.bits}`;
    case "float":
      return `Float${type.bits}`;
    case "decimal":
      return `Decimal${type.precision > 38 ? 256 : 128}(${type.precision}, ${type.scale})`;
    case "date":
      return type.unit === "day" ? "Date32" : "Date64";
    case "time":
      return `Time${type.unit === "s" || type.unit === "ms" ? 32 : 64}(${unitName(type.unit)})`;
    case "timestamp":
      return `Timestamp(${unitName(type.unit)}${type.timezone === null ? "" : `, ${quote(type.timezone)}`})`;
    case "duration":
      return `Duration(${unitName(type.unit)})`;
    case "list":
      return `List(${typeName(type.item)})`;
    case "struct":
      return `Struct(${type.fields.map((field) => `${quote(field.name)}: ${typeName(field.type)}`).join(", ")})`;
    case "map":
      return `Map(${typeName(type.key)}, ${typeName(type.value)})`;
  }
}

function unitName(unit: TimeUnit): string {
  return unit === "us" ? "µs" : unit;
}

export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeName(a) === typeName(b));
}

const PLAIN = new Map<string, DataType>([
  ...[
    ...[t.NULL, t.BOOLEAN, t.UTF8, t.BINARY, t.DATE32, t.DATE64, t.FLOAT16, t.FLOAT32, t.FLOAT64],
    ...[t.INT8, t.INT16, t.INT32, t.INT64, t.UINT8, t.UINT16, t.UINT32, t.UINT64],
  ].map((type) => [typeName(type).toLowerCase(), type] as const),
  ...["largeutf8", "utf8view", "string", "str"].map((name) => [name, t.UTF8] as const),
  ...["largebinary", "binaryview"].map((name) => [name, t.BINARY] as const),
  ["bool", t.BOOLEAN],
  ["int", t.INT64],
  ["float", t.FLOAT64],
  ["double", t.FLOAT64],
  ["date", t.DATE32],
  ["time", t.timeType("ns")],
  ["timestamp", t.timestampType("ns")],
  ["interval", t.INTERVAL],
]);

const UNITS = new Map<string, TimeUnit>([
  ["s", "s"],
  ["second", "s"],
  ["ms", "ms"],
  ["millisecond", "ms"],
  ["us", "us"],
  ["µs", "us"],
  ["microsecond", "us"],
  ["ns", "ns"],
  ["nanosecond", "ns"],
]);

/** Reads what `typeName` writes, and Arrow's other spellings, in any letter case. */
export function parseType(text: string): DataType {
  const type = parse(text);
  if (type) return type;
  const known = ["Boolean", "Int32", "Int64", "UInt64", "Float32", "Float64", "Utf8", "Date32"];
  throw new PlanError(
    `${quote(text)} is not a type.${suggest(text, known)} Types are written like Int64, Float64, Utf8, Decimal128(10, 2), Timestamp(ms, "UTC") or List(Int64).`,
  );
}

function parse(text: string): DataType | undefined {
  const match = /^\s*(?:nullable |non-null )?(\w+)\s*(?:\((.*)\))?\s*$/s.exec(text);
  if (!match) return undefined;
  const name = match[1].toLowerCase();
  if (match[2] === undefined) return PLAIN.get(name);
  const args = splitArguments(match[2]);
  const unit = UNITS.get(args[0]?.toLowerCase());
  if (/^decimal(32|64|128|256)?$/.test(name) && args.length === 2) {
    if (name !== "decimal256" && Number(args[0]) > 38) return undefined;
    return t.decimalType(Number(args[0]), Number(args[1]));
  }
  if (/^time(32|64)?$/.test(name)) return unit && t.timeType(unit);
  if (/^(large|fixedsize)?list(view)?$/.test(name)) {
    const item = args.map((arg) => parse(arg.replace(/^\d+ x /, ""))).find(Boolean);
    return item && t.listType(item);
  }
  switch (name) {
    case "timestamp":
      return unit && t.timestampType(unit, /"(.*)"/.exec(args[1] ?? "")?.[1] ?? null);
    case "duration":
      return unit && t.durationType(unit);
    case "interval":
      return /^(MonthDayNano|DayTime|YearMonth)$/i.test(args[0]) ? t.INTERVAL : undefined;
    case "fixedsizebinary":
      return t.BINARY;
    case "dictionary":
      return parse(args[1] ?? "");
    case "runendencoded":
      return parseField(args[1] ?? "")?.type;
    case "map": {
      // Arrow writes a map as its entries: `Map("entries": Struct("key": K, "value": V), unsorted)`.
      const entries = args[0]?.startsWith('"') ? parseField(args[0])?.type : undefined;
      const [key, value] = entries ? t.fieldsOf(entries).map(({ type }) => type) : args.map(parse);
      return key && value && t.mapType(key, value);
    }
    case "struct": {
      const fields = args.map(parseField);
      return fields.every((field) => field !== undefined) ? t.structType(fields) : undefined;
    }
    default:
      return undefined;
  }
}

function parseField(text: string): Field | undefined {
  const match = /^("(?:[^"\\]|\\.)*"|\w+)\s*:?\s*(.*)$/s.exec(text);
  const type = match && parse(match[2]);
  if (!type) return undefined;
  return { name: match[1].startsWith('"') ? (JSON.parse(match[1]) as string) : match[1], type };
}

/** Splits at the commas that are outside brackets and quotes. */
function splitArguments(text: string): string[] {
  const args = [""];
  let depth = 0;
  for (const token of text.match(/"(?:[^"\\]|\\.)*"|[^]/g) ?? []) {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (token === "," && depth === 0) args.push("");
    else args[args.length - 1] += token;
  }
  return args.map((arg) => arg.trim()).filter(Boolean);
}

import type { SchemaElement } from "hyparquet";
import { quote, UnsupportedError } from "../../errors.js";
import {
  type DataType,
  DATE32,
  type Field,
  timestampType,
  timeType,
} from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";

const UNITS = { s: "MILLIS", ms: "MILLIS", us: "MICROS", ns: "NANOS" } as const;

/** Parquet has no seconds and no Date64. The Arrow schema in the footer restores them. */
export function storedType(type: DataType): DataType {
  if (type.kind === "timestamp" && type.unit === "s") return timestampType("ms", type.timezone);
  if (type.kind === "time" && type.unit === "s") return timeType("ms");
  return type.kind === "date" ? DATE32 : type;
}

/** The schema, depth first. Every field is optional, except the keys of maps. */
export function schemaElements(fields: readonly Field[]): SchemaElement[] {
  const root = { name: "schema", num_children: fields.length };
  return [root, ...fields.flatMap(({ name, type }) => elements(name, type, name))];
}

function elements(name: string, type: DataType, column: string): SchemaElement[] {
  const self = { name, repetition_type: "OPTIONAL" } as const;
  const group = (kind: "LIST" | "MAP", inner: string, count: number): SchemaElement[] => [
    { ...self, num_children: 1, converted_type: kind, logical_type: { type: kind } },
    { name: inner, repetition_type: "REPEATED", num_children: count },
  ];
  if (type.kind === "list")
    return [...group("LIST", "list", 1), ...elements("element", type.item, column)];
  if (type.kind === "map") {
    const [key, ...inKey] = elements("key", type.key, column);
    return [
      ...group("MAP", "key_value", 2),
      { ...key, repetition_type: "REQUIRED" },
      ...inKey,
      ...elements("value", type.value, column),
    ];
  }
  if (type.kind === "struct" && type.fields.length > 0) {
    return [
      { ...self, num_children: type.fields.length },
      ...type.fields.flatMap((field) => elements(field.name, field.type, column)),
    ];
  }
  const leaf = leafElement(type);
  if (leaf) return [{ ...self, ...leaf }];
  throw new UnsupportedError(
    `Parquet cannot hold ${typeName(type)}, which column ${quote(column)} has. Cast it, or write Arrow.`,
  );
}

/** With the legacy annotation too wherever there is one, as LogicalTypes.md asks even of local times. */
export function leafElement(type: DataType): Omit<SchemaElement, "name"> | undefined {
  switch (type.kind) {
    case "null":
      return { type: "INT32", logical_type: { type: "NULL" } };
    case "boolean":
      return { type: "BOOLEAN" };
    case "utf8":
      return { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
    case "binary":
      return { type: "BYTE_ARRAY" };
    case "int": {
      const { bits, signed } = type;
      const physical = bits === 64 ? "INT64" : "INT32";
      if (signed && bits >= 32) return { type: physical };
      return {
        type: physical,
        converted_type: `${signed ? "INT" : "UINT"}_${bits}`,
        logical_type: { type: "INTEGER", bitWidth: bits, isSigned: signed },
      };
    }
    case "float":
      if (type.bits > 16) return { type: type.bits === 64 ? "DOUBLE" : "FLOAT" };
      return { type: "FIXED_LEN_BYTE_ARRAY", type_length: 2, logical_type: { type: "FLOAT16" } };
    case "decimal": {
      const { precision, scale } = type;
      const decimal = {
        converted_type: "DECIMAL",
        logical_type: { type: "DECIMAL", precision, scale },
        precision,
        scale,
      } as const;
      if (scale < 0) return undefined;
      if (precision <= 18) return { type: precision <= 9 ? "INT32" : "INT64", ...decimal };
      return { type: "FIXED_LEN_BYTE_ARRAY", type_length: precision <= 38 ? 16 : 32, ...decimal };
    }
    case "date":
      return { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    case "time": {
      const unit = UNITS[type.unit];
      return {
        type: unit === "MILLIS" ? "INT32" : "INT64",
        converted_type: unit === "NANOS" ? undefined : `TIME_${unit}`,
        logical_type: { type: "TIME", isAdjustedToUTC: false, unit },
      };
    }
    case "timestamp": {
      const unit = UNITS[type.unit];
      return {
        type: "INT64",
        converted_type: unit === "NANOS" ? undefined : `TIMESTAMP_${unit}`,
        logical_type: { type: "TIMESTAMP", isAdjustedToUTC: type.timezone !== null, unit },
      };
    }
    case "duration":
      return { type: "INT64" };
    default:
      return undefined;
  }
}

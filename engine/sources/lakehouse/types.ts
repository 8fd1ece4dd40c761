import { quote, UnsupportedError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import type { TableColumn } from "./snapshot.js";

/** The names of types that mean the same in both formats. */
const SHARED_TYPES: readonly (readonly [string, DataType])[] = [
  ["boolean", t.BOOLEAN],
  ["long", t.INT64],
  ["float", t.FLOAT32],
  ["double", t.FLOAT64],
  ["string", t.UTF8],
  ["binary", t.BINARY],
  ["date", t.DATE32],
];

/** Gives a column of a primitive type from that type's name in a schema. */
export function primitives(
  own: Readonly<Record<string, DataType>>,
): (name: string, typeName: string) => TableColumn {
  const types = new Map([...SHARED_TYPES, ...Object.entries(own)]);
  return (name, typeName) => {
    const [, precision, scale] = /^decimal\(\s*(\d+)\s*,\s*(\d+)\s*\)$/.exec(typeName) ?? [];
    const type = precision ? t.decimalType(Number(precision), Number(scale)) : types.get(typeName);
    if (type) return { name, type, children: [] };
    throw new UnsupportedError(`The type ${quote(typeName)} of ${quote(name)} is not supported.`);
  };
}

export function nestedColumn(
  name: string,
  kind: "struct" | "list" | "map",
  children: readonly TableColumn[],
): TableColumn {
  const fields = children.map(({ name, type }) => ({ name, type }));
  if (kind === "struct") return { name, type: t.structType(fields), children };
  const [first, second] = fields.map(({ type }) => type);
  return { name, type: kind === "list" ? t.listType(first) : t.mapType(first, second), children };
}

import type { DataType } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Dialect } from "./dialect.js";

/** Engines disagree on where a null inside a list or a struct sorts, and on what it equals. */
export function checkComparable(dialect: Dialect, type: DataType, action: string): DataType {
  const isNested = type.kind === "list" || type.kind === "struct" || type.kind === "map";
  if (dialect.isNative || !isNested) return type;
  return dialect.refuse(`${action} values of the type ${typeName(type)}`);
}

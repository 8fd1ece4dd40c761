import type { DataType } from "./data-type.js";
import { sameType } from "./type-name.js";

/** The type that holds values of both, for the branches of a CASE or the sides of a union. */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "null") return b;
  return b.kind === "null" || sameType(a, b) ? a : undefined;
}

import { isUtf8 } from "node:buffer";
import type { ColumnMetaData, ParquetParsers, SchemaElement } from "hyparquet";
import { toExact, type Value } from "../../types/value.js";
import { asBuffer } from "../files/input-file.js";
import type { Summary } from "../files/pruning.js";
import type { Leaf } from "./schema.js";

const asStored = <T>(value: T): T => value;

/** Keeps hyparquet from turning statistics into dates and strings, which would lose some. */
export const RAW_STATISTICS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  dateFromDays: asStored,
  stringFromBytes: asStored,
  uuidFromBytes: asStored,
};

/** What a row group's statistics prove about a top-level column. */
export function summarise(leaf: Leaf, element: SchemaElement, chunk: ColumnMetaData): Summary {
  const { null_count: nulls, min, max, ...statistics } = chunk.statistics ?? {};
  // The older pair of fields was computed with signed comparison, whatever the type.
  const isSigned =
    /^INT(32|64)$/.test(leaf.physical) && !(leaf.type.kind === "int" && !leaf.type.signed);
  const least = bound(statistics.min_value ?? (isSigned ? min : undefined), leaf, element);
  // NaN is greater than every number, but statistics leave it out.
  const greatest =
    leaf.type.kind === "float"
      ? NaN
      : bound(statistics.max_value ?? (isSigned ? max : undefined), leaf, element);
  return {
    bounds: least === undefined || greatest === undefined ? undefined : [least, greatest],
    mayHaveNulls: nulls !== 0n,
    mayHaveValues: nulls !== chunk.num_values,
  };
}

function bound(
  value: unknown,
  { type, physical }: Leaf,
  element: SchemaElement,
): Value | undefined {
  if (physical === "INT96") return undefined;
  if (value instanceof Uint8Array) {
    return type.kind === "utf8" && isUtf8(value) ? asBuffer(value).toString() : undefined;
  }
  if (typeof value === "bigint") return toExact(value);
  if (typeof value === "boolean") return value;
  if (typeof value !== "number" || Number.isNaN(value)) return undefined;
  if (element.converted_type !== "DECIMAL") return value;
  // hyparquet has divided by the scale, which can be undone while the digits are few.
  const unscaled = Math.round(value * 10 ** (element.scale ?? 0));
  return Math.abs(unscaled) < 2 ** 48 ? unscaled + 0 : undefined;
}

import { isUtf8 } from "node:buffer";
import { util } from "apache-arrow";
import type { ColumnStatistics } from "../../tables/table-source.js";
import { toExact, type Value } from "../../types/value.js";
import { signedBigEndian } from "../files/big-endian.js";
import { asBuffer, viewOf } from "../files/input-file.js";
import type { Summary } from "../files/pruning.js";
import { type Footer, type RowGroup, type StoredStatistics, storedStatistics } from "./footer.js";
import type { Leaf } from "./schema.js";

/** What a row group's statistics prove about a top-level column. */
export function chunkStatistics(footer: Footer, group: RowGroup, leaf: Leaf): ColumnStatistics {
  const statistics = decodeStatistics(leaf, storedStatistics(group, leaf));
  return hasOrder(footer, leaf) ? statistics : { nulls: statistics.nulls };
}

/** Whether a column's bounds can be believed. Arrow's C++ writer misordered decimals before 4.0. */
export function hasOrder({ unordered, writer }: Footer, { index, type, physical }: Leaf): boolean {
  const isMisordered =
    type.kind === "decimal" &&
    physical.endsWith("BYTE_ARRAY") &&
    /^parquet-cpp(-arrow)? version [0-3]\./.test(writer);
  return !isMisordered && !unordered.has(index);
}

export function decodeStatistics(leaf: Leaf, stored: StoredStatistics): ColumnStatistics {
  const { type, physical } = leaf;
  const { 1: signedMax, 2: signedMin, 3: nulls, 4: distinct, 5: greatest, 6: least } = stored;
  const { 7: isMaxExact, 8: isMinExact, 9: nans } = stored;
  // The older pair of fields was computed with signed comparison, whatever the type.
  const isSigned = /^INT(32|64)$/.test(physical) && !(type.kind === "int" && !type.signed);
  const min = bound(leaf, least ?? (isSigned ? signedMin : undefined));
  // NaN is greater than every number, but bounds leave it out.
  const mayHaveNaN = type.kind === "float" && nans !== 0;
  const max = mayHaveNaN ? undefined : bound(leaf, greatest ?? (isSigned ? signedMax : undefined));
  // Writers cut long byte arrays short, and give a float's zero the sign that covers both.
  const isExact = (value: Value | undefined, isSaidToBe: boolean | undefined): boolean =>
    value === undefined ||
    ((isSaidToBe ?? !physical.endsWith("BYTE_ARRAY")) && !(type.kind === "float" && value === 0));
  return {
    nulls: leaf.defined === 0 ? 0 : nulls,
    min,
    max,
    exactBounds: isExact(min, isMinExact) && isExact(max, isMaxExact),
    distinct,
  };
}

/** The same facts of `rows` rows, in the form that filters are tested on. */
export function summarise(
  leaf: Leaf,
  { nulls, min, max }: ColumnStatistics,
  rows: number,
): Summary {
  const greatest = max ?? (leaf.type.kind === "float" ? NaN : undefined);
  return {
    bounds: min === undefined || greatest === undefined ? undefined : [min, greatest],
    mayHaveNulls: nulls !== 0,
    mayHaveValues: nulls !== rows,
  };
}

function bound({ type, physical, width }: Leaf, bytes: Uint8Array | undefined): Value | undefined {
  if (!bytes || type.kind === "null") return undefined;
  if (type.kind === "utf8") return isUtf8(bytes) ? asBuffer(bytes).toString() : undefined;
  if (physical === "BOOLEAN") return bytes.length === 1 ? bytes[0] === 1 : undefined;
  if (physical === "BYTE_ARRAY" ? type.kind === "decimal" && !bytes.length : bytes.length !== width)
    return undefined;
  const view = viewOf(bytes);
  const isUnsigned = type.kind === "int" && !type.signed;
  if (physical === "INT32") return isUnsigned ? view.getUint32(0, true) : view.getInt32(0, true);
  if (physical === "INT64")
    return toExact(isUnsigned ? view.getBigUint64(0, true) : view.getBigInt64(0, true));
  if (type.kind === "decimal") return signedBigEndian(bytes, 0, bytes.length);
  if (type.kind !== "float") return type.kind === "binary" ? new Uint8Array(bytes) : undefined;
  const value =
    width === 2
      ? util.uint16ToFloat64(view.getUint16(0, true))
      : view[width === 4 ? "getFloat32" : "getFloat64"](0, true);
  return Number.isNaN(value) ? undefined : value;
}

import { booleanColumn, type Column, numberColumn } from "../../columns/column.js";
import { fromValues } from "../../columns/values.js";
import { safeRange } from "../../cast/exact.js";
import { TICKS_PER_SECOND } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Block } from "./block.js";
import { type ColumnSpec, fieldParser } from "./column-spec.js";
import { isMissingMarker } from "./numbers.js";

/**
 * Reads the block's selected column. A field that is no value goes to `reject`, and is null.
 * `nullValues` are the user's markers; without any, the usual ones apply where values are not text.
 */
export function decodeColumn(
  block: Block,
  spec: ColumnSpec,
  nullValues: readonly string[] | null,
  reject: (row: number) => void,
): Column {
  const { type } = spec;
  const { length, starts, stops, quoted } = block;
  // Quotes make text of what would be null.
  block.blankOut(markersOf(nullValues), type.kind !== "utf8");
  if (type.kind === "utf8") return block.strings();

  const misses = readPlain(block, spec);
  const values = block.values.slice(0, length);
  const parse = fieldParser(spec);
  let valid: Uint8Array | null = null;
  // The values that a double cannot hold.
  let others: Value[] | undefined = ["null", "binary", "interval"].includes(type.kind)
    ? new Array(length)
    : undefined;
  for (let row = 0, left = misses; left > 0; row++) {
    if (!Number.isNaN(values[row])) continue;
    left--;
    let value: Value | undefined = null;
    if (starts[row] < stops[row] || (quoted[row] && type.kind === "binary")) {
      const text = block.text(row).trim();
      value =
        parse(text) ?? (text === "" || (!nullValues && isMissingMarker(text)) ? null : undefined);
    }
    if (value === undefined) reject(row);
    values[row] = 0;
    if (value === undefined || value === null) (valid ??= new Uint8Array(length).fill(1))[row] = 0;
    else if (typeof value === "number" || typeof value === "boolean") values[row] = Number(value);
    else (others ??= new Array(length))[row] = value;
  }
  if (others)
    return fromValues(
      type,
      Array.from(others, (other, row) => (valid?.[row] === 0 ? null : (other ?? values[row]))),
    );
  return type.kind === "boolean"
    ? booleanColumn(type, new Uint8Array(values), valid)
    : numberColumn(type, values, valid);
}

export function markersOf(nullValues: readonly string[] | null): Buffer[] {
  return (nullValues ?? []).filter(Boolean).map((marker) => Buffer.from(marker));
}

/** Reads the commonest spelling into the block's `values`, and counts the fields left as NaN. */
function readPlain({ kernels, length, values }: Block, { type, decimal }: ColumnSpec): number {
  const point = decimal.charCodeAt(0);
  if (type.kind === "int") return kernels.readIntegers(length, ...safeRange(type));
  if (type.kind === "float" && type.bits === 64) return kernels.readFloats(length, point);
  if (type.kind === "boolean") return kernels.readBooleans(length);
  if (type.kind === "date" && type.unit === "day") return kernels.readDates(length);
  if (type.kind === "decimal" && type.scale >= 0 && type.scale < 16) {
    return kernels.readDecimals(length, point, Number(`1e${type.scale}`), safeRange(type)[1]);
  }
  if (type.kind === "timestamp" && (type.timezone ?? "UTC") === "UTC") {
    return kernels.readTimestamps(length, TICKS_PER_SECOND[type.unit]);
  }
  values.fill(NaN, 0, length);
  return length;
}

import { type Column, type NumberColumn, numberColumn } from "../../../columns/column.js";
import { simplifyValidity } from "../../../columns/validity.js";
import { fromValues } from "../../../columns/values.js";
import type { DataType } from "../../../types/data-type.js";
import { exactRange, roundToFloat16 } from "../../../types/value.js";

/** The values of an argument whose signature makes it a float. */
export function doubles(column: Column): Float64Array {
  return (column as NumberColumn).values;
}

/** A column of what `result` gives for each group, rounded if the type is a narrow float. */
export function numberResults(
  type: DataType,
  groupCount: number,
  result: (group: number) => number | null,
): Column {
  const values = new Float64Array(groupCount);
  const valid = new Uint8Array(groupCount);
  for (let group = 0; group < groupCount; group++) {
    const value = result(group);
    if (value === null) continue;
    values[group] = value;
    valid[group] = 1;
  }
  const narrow = type.kind === "float" && type.bits < 64;
  const rounded = narrow ? values.map(type.bits === 32 ? Math.fround : roundToFloat16) : values;
  return numberColumn(type, rounded, simplifyValidity(valid));
}

/** Like `numberResults`, but an integer type takes the whole part of each result. */
export function truncatedResults(
  type: DataType,
  groupCount: number,
  result: (group: number) => number | null,
): Column {
  if (type.kind !== "int") return numberResults(type, groupCount, result);
  // The greatest 64-bit integers round up, and out of their type, as doubles.
  const [, greatest] = exactRange(type);
  const values = Array.from({ length: groupCount }, (_, group) => {
    const value = result(group);
    if (value === null || value > greatest) return value && greatest;
    return Number.isSafeInteger(Math.trunc(value)) ? Math.trunc(value) : BigInt(value);
  });
  return fromValues(type, values);
}

import { type Column, type NumberColumn, numberColumn } from "../../../columns/column.js";
import { simplifyValidity } from "../../../columns/validity.js";
import type { DataType } from "../../../types/data-type.js";
import { roundToFloat16 } from "../../../types/value.js";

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

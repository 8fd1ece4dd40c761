import { type NumberColumn, numberColumn } from "../../columns/column.js";
import { foldRows } from "../../columns/loops.js";
import { spareArrays } from "../../columns/spare.js";

const spareValues = spareArrays(Float64Array);
const spareGroups = spareArrays(Int32Array);

/** The present values and their groups. If `mayBorrow`, they hold only until the next call. */
export function withoutNulls(
  { type, values, valid, length }: NumberColumn,
  groups: Int32Array,
  mayBorrow: boolean,
): [[NumberColumn], Int32Array] {
  const kept = mayBorrow ? spareValues(length) : new Float64Array(length);
  const keptGroups = mayBorrow ? spareGroups(length) : new Int32Array(length);
  const count = closeUp(length, 0, values, groups, valid as Uint8Array, kept, keptGroups);
  return [[numberColumn(type, kept.subarray(0, count))], keptGroups.subarray(0, count)];
}

const closeUp = foldRows(
  (
    row,
    count,
    values: Float64Array,
    groups: Int32Array,
    valid: Uint8Array,
    kept: Float64Array,
    keptGroups: Int32Array,
  ) => {
    kept[count] = values[row];
    keptGroups[count] = groups[row];
    return count + valid[row];
  },
);

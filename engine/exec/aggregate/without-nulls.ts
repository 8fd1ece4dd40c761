import { type NumberColumn, numberColumn } from "../../columns/column.js";
import { grow } from "../../columns/grow.js";
import { foldRows } from "../../columns/loops.js";

const MAX_KEPT_ROWS = 2 ** 18;

let spareValues: Float64Array = new Float64Array(0);
let spareGroups: Int32Array = new Int32Array(0);

/** The present values and their groups. If `isBrief`, they hold only until the next call. */
export function withoutNulls(
  { type, values, valid, length }: NumberColumn,
  groups: Int32Array,
  isBrief: boolean,
): [[NumberColumn], Int32Array] {
  const reuses = isBrief && length <= MAX_KEPT_ROWS;
  const kept = reuses ? (spareValues = grow(spareValues, length)) : new Float64Array(length);
  const keptGroups = reuses ? (spareGroups = grow(spareGroups, length)) : new Int32Array(length);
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

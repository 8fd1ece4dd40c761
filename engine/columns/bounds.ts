import type { NumberColumn } from "./column.js";
import { eachRow, foldRows } from "./loops.js";

/** Counts the values that are not from `least` to `greatest`, NaN included. */
export const countOutside = foldRows(
  (row, count, values: Float64Array, least: number, greatest: number) =>
    values[row] >= least && values[row] <= greatest ? count : count + 1,
);

/** The least and the greatest value, NaN aside; infinite the wrong way round if there is none. */
export function numberRange({ values, valid }: NumberColumn): [number, number] {
  const range = Float64Array.of(Infinity, -Infinity);
  if (valid) widenByPresent(values.length, values, valid, range);
  else widen(values.length, values, range);
  return [range[0], range[1]];
}

const widen = eachRow((row, values: Float64Array, range: Float64Array) => {
  const value = values[row];
  if (value < range[0]) range[0] = value;
  if (value > range[1]) range[1] = value;
});

const widenByPresent = eachRow(
  (row, values: Float64Array, valid: Uint8Array, range: Float64Array) => {
    const value = values[row];
    if (value < range[0] && valid[row]) range[0] = value;
    if (value > range[1] && valid[row]) range[1] = value;
  },
);

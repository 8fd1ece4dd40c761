import { foldRows } from "./loops.js";

/** Counts the values that are not from `least` to `greatest`, NaN included. */
export const countOutside = foldRows(
  (row, count, values: Float64Array, least: number, greatest: number) =>
    values[row] >= least && values[row] <= greatest ? count : count + 1,
);

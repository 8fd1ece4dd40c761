import { countOutside } from "../../columns/bounds.js";
import type { Column } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import type { SortOrder } from "../../columns/sort.js";
import { spareArrays } from "../../columns/spare.js";
import { splitBig } from "../../columns/split-big.js";

const spareScores = spareArrays(Float64Array);

/**
 * A cheap first look at a sort key: a row with a lower score sorts before one with a higher, in any
 * batch. Equal scores say nothing, and all values of a type that is not a number score the same.
 * The result holds only until the next call.
 */
export function sortScores(key: Column, { descending, nullsFirst }: SortOrder): Float64Array {
  if (key.layout === "number" && key.valid === null && !descending) {
    const hasNaN =
      key.type.kind === "float" && countOutside(key.length, 0, key.values, -Infinity, Infinity) > 0;
    if (!hasNaN) return key.values;
  }
  const scores = spareScores(key.length);
  if (key.layout === "number" || key.layout === "big") {
    copySigned(
      key.length,
      key.layout === "big" ? splitBig(key).near : key.values,
      descending ? -1 : 1,
      scores,
    );
  } else scores.fill(0);
  const { valid } = key;
  const ofNull = nullsFirst ? -Infinity : Infinity;
  if (valid) for (let row = 0; row < scores.length; row++) if (!valid[row]) scores[row] = ofNull;
  return scores;
}

const copySigned = eachRow((row, values: Float64Array, sign: number, scores: Float64Array) => {
  const value = values[row];
  scores[row] = sign * (value === value ? value : Infinity);
});

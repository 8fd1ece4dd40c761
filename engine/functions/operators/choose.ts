import {
  type Column,
  numberColumn,
  type NumberColumn,
  type PooledColumn,
} from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { take } from "../../columns/take.js";
import { simplifyValidity } from "../../columns/validity.js";
import { runKernel } from "../../text/run.js";
import { both, either, flipped, presence } from "./masks.js";

/** The row of `a` where the mask is 1, and that of `b` elsewhere. They have one type. */
export function choose(mask: Uint8Array, a: Column, b: Column): Column {
  if (!mask.includes(0)) return a;
  if (!mask.includes(1)) return b;
  if (a.layout === "number" && b.layout === "number") return chooseNumbers(mask, a, b);
  if (a.layout === "pooled" && b.layout === "pooled" && isSpread(a, b))
    return chooseStrings(mask, a, b);
  const rows = new Int32Array(mask.length);
  for (let i = 0; i < rows.length; i++) rows[i] = i + (mask[i] ^ 1) * rows.length;
  const chosen = take(concat(a.type, [a, b]), rows);
  return { ...chosen, valid: simplifyValidity(chosen.valid) };
}

/** Whether the strings are so many that to join their pools would cost more than to copy them. */
function isSpread(a: PooledColumn, b: PooledColumn): boolean {
  return a.pool !== b.pool && a.pool.size + b.pool.size > a.length;
}

/** Concatenates them, with the side that is not chosen made null. */
function chooseStrings(mask: Uint8Array, a: Column, b: Column): Column {
  const [first, second] = [both(mask, presence(a)), both(flipped(mask), presence(b))];
  const sides = [
    { ...a, valid: first },
    { ...b, valid: second },
  ];
  const valid = simplifyValidity(either(first, second));
  return runKernel({ kernel: "concat", returns: a.type }, sides, mask.length, valid);
}

function chooseNumbers(mask: Uint8Array, a: NumberColumn, b: NumberColumn): Column {
  const [x, y] = [a.values, b.values];
  const values = new Float64Array(mask.length);
  for (let i = 0; i < mask.length; i++) values[i] = mask[i] ? x[i] : y[i];
  const valid = either(both(mask, presence(a)), both(flipped(mask), presence(b)));
  return numberColumn(a.type, values, simplifyValidity(valid));
}

import {
  type Column,
  numberColumn,
  type NumberColumn,
  pooledColumn,
  type PooledColumn,
} from "../../columns/column.js";
import { concat, type Placement, scatter } from "../../columns/combine.js";
import { take } from "../../columns/take.js";
import { simplifyValidity, withNulls } from "../../columns/validity.js";
import { runKernel } from "../../text/run.js";
import type { DataType } from "../../types/data-type.js";
import { both, either, flipped, presence } from "./masks.js";

/** The row of `a` where the mask is 1, and that of `b` elsewhere. They have one type. */
export function choose(mask: Uint8Array, a: Column, b: Column): Column {
  if (!mask.includes(0)) return a;
  if (!mask.includes(1)) return b;
  if (a.layout === "number" && b.layout === "number") return chooseNumbers(mask, a, b);
  if (areSpread([a, b], mask.length))
    return overlay([withNulls(a, mask), withNulls(b, flipped(mask))]);
  const rows = new Int32Array(mask.length);
  for (let i = 0; i < rows.length; i++) rows[i] = i + (mask[i] ^ 1) * rows.length;
  const chosen = take(concat(a.type, [a, b]), rows);
  return { ...chosen, valid: simplifyValidity(chosen.valid) };
}

/** Each part is an argument of the kernel that joins them, so their number multiplies the work. */
const MOST_JOINED = 4;

/** `scatter`, with a quicker way for a few parts of mostly different strings. */
export function assemble(type: DataType, length: number, parts: readonly Placement[]): Column {
  const columns = parts.map(({ column }) => column);
  if (parts.length > MOST_JOINED || !areSpread(columns, length))
    return scatter(type, length, parts);
  return overlay(
    parts.map(({ rows, column }) => {
      const { codes, pool, valid } = column as PooledColumn;
      const [allCodes, present] = [new Int32Array(length), new Uint8Array(length)];
      for (let k = 0; k < rows.length; k++) {
        allCodes[rows[k]] = codes[k];
        present[rows[k]] = valid === null ? 1 : valid[k];
      }
      return pooledColumn(type, allCodes, pool, present);
    }),
  );
}

/** Whether they are strings, so many that to join their pools would cost more than to copy them. */
function areSpread(columns: readonly Column[], length: number): boolean {
  const pools = new Set(
    columns.flatMap((column) => (column.layout === "pooled" ? column.pool : [])),
  );
  return pools.size > 1 && [...pools].reduce((size, pool) => size + pool.size, 0) > length;
}

/** Concatenates string columns of which at most one has a value in each row. */
function overlay(sides: readonly Column[]): Column {
  const [{ type, length }] = sides;
  const valid = simplifyValidity(sides.map(presence).reduce((a, b) => either(a, b)));
  return runKernel({ kernel: "concat", returns: type }, sides, length, valid);
}

function chooseNumbers(mask: Uint8Array, a: NumberColumn, b: NumberColumn): Column {
  const [x, y] = [a.values, b.values];
  const values = new Float64Array(mask.length);
  for (let i = 0; i < mask.length; i++) values[i] = mask[i] ? x[i] : y[i];
  const valid = either(both(mask, presence(a)), both(flipped(mask), presence(b)));
  return numberColumn(a.type, values, simplifyValidity(valid));
}

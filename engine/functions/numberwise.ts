import { settle } from "../cast/conversion.js";
import { numberColumn, type NumberColumn } from "../columns/column.js";
import { eachRow } from "../columns/loops.js";
import { allValid } from "../columns/validity.js";
import type { DataType } from "../types/data-type.js";
import type { Kernel } from "./definition.js";

/**
 * A quick way for a function of up to three whole numbers. `compute` gets doubles, arbitrary ones
 * under a null, and gives NaN where it cannot answer. Such a batch goes to the general kernel.
 * Call this once a function and not once a query, since each call compiles a loop.
 */
export function numberwise(
  compute: (a: number, b: number, c: number) => number,
): (returns: DataType, general: Kernel) => Kernel {
  const loop = eachRow(
    (i, a: Float64Array, b: Float64Array, c: Float64Array, out: Float64Array) => {
      out[i] = compute(a[i], b[i], c[i]);
    },
  );
  return (returns, general) => (args, length) => {
    if (args.some(({ layout }) => layout !== "number")) return general(args, length);
    const [a, b = a, c = a] = (args as NumberColumn[]).map(({ values }) => values);
    const [out, valid] = [new Float64Array(length), allValid(args)];
    loop(length, a, b, c, out);
    return settle(out, valid, -Infinity, Infinity)
      ? numberColumn(returns, out, valid)
      : general(args, length);
  };
}

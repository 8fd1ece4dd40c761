import type { Column, PooledColumn } from "./column.js";
import { take } from "./take.js";
import { allValid, sequence } from "./validity.js";
import { fromValues, reader } from "./values.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

/** The result's type, and the value of each argument that is the same for every row. */
interface RowwiseCall {
  readonly args: readonly { readonly constant: Value | undefined }[];
  readonly returns: DataType;
}

/** Takes one `Value` an argument, narrowed to what the signature guarantees. */
export type RowFunction = (...args: never[]) => Value;

export interface RowwiseOptions {
  /** "propagate", the default: a null argument gives null without a call. "pass": it is passed. */
  readonly nulls?: "propagate" | "pass";
  /** Call for every row, even when arguments repeat. */
  readonly volatile?: boolean;
}

/**
 * A kernel that calls `compute` for each row, for functions whose cost is in the work itself.
 * When the one varying argument is a repetitive string, it is called once a distinct value.
 */
export function rowwise(
  call: RowwiseCall,
  compute: RowFunction,
  options: RowwiseOptions = {},
): (args: readonly Column[], length: number) => Column {
  const apply = compute as (...args: Value[]) => Value;
  const varying = call.args.flatMap((arg, position) =>
    arg.constant === undefined ? position : [],
  );

  const computeRows = (args: readonly Column[], rows: Int32Array): Column => {
    const valid = options.nulls === "pass" ? null : allValid(args);
    const values = call.args.map((arg) => arg.constant ?? null);
    const readers = varying.map((position) => reader(args[position]));
    const results: Value[] = [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (valid !== null && !valid[row]) results.push(null);
      else {
        for (let k = 0; k < varying.length; k++) values[varying[k]] = readers[k](row);
        results.push(apply(...values));
      }
    }
    return fromValues(call.returns, results);
  };

  return (args, length) => {
    const only = varying.length === 1 && !options.volatile ? args[varying[0]] : undefined;
    if (only?.layout !== "pooled" || only.pool.size * 2 > length) {
      return computeRows(args, sequence(length));
    }
    const { firstRows, positions } = distinctCodes(only);
    return take(computeRows(args, firstRows), positions);
  };
}

/** One row for each code in use (and one for null), and where each row's code is among those. */
function distinctCodes({ codes, pool, valid }: PooledColumn): Record<string, Int32Array> {
  const seen = new Int32Array(pool.size + 1);
  const firstRows: number[] = [];
  const positions = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    const code = valid === null || valid[row] ? codes[row] : pool.size;
    positions[row] = (seen[code] ||= firstRows.push(row)) - 1;
  }
  return { firstRows: Int32Array.from(firstRows), positions };
}

import { withTrailingOptions } from "../../arguments.js";
import { concat } from "../../columns/combine.js";
import type { TypeLike } from "../../convert/arrow-type.js";
import { toJsValues } from "../../convert/to-js.js";
import { callWindow } from "../functions/builder.js";
import type { WindowFunction, WindowRows } from "../../functions/definition.js";
import {
  type ColumnLike,
  columnNode,
  type Expr,
  WINDOW_OPTIONS,
  type WindowOptions,
} from "../expr.js";
import { Boundary, type UserFunctionOptions } from "./boundary.js";

/** One partition of a window, in the window's order. Positions count from 0 within it. */
export interface Partition<Args extends readonly unknown[][] = unknown[][]> {
  /** The number of its rows. */
  readonly length: number;
  /** One array an argument, nulls included. */
  readonly args: Args;
  /** The rows of a row's frame, from `start` up to but not including `end`. */
  frame(row: number): [start: number, end: number];
  /** The rows that sort equal to a row, likewise. */
  peers(row: number): [start: number, end: number];
}

/** Call it as a built-in window function, or pass it to `ctx.registerUdwf` to use it in SQL. */
export interface WindowUdf {
  (...args: ColumnLike[] | [...ColumnLike[], WindowOptions]): Expr;
  /** @internal */
  readonly definition: WindowFunction;
}

/** A window function from TypeScript. It is called once a partition, and gives one value a row. */
export function udwf<Args extends readonly unknown[][]>(
  compute: (partition: Partition<Args>) => ArrayLike<unknown>,
  inputTypes: readonly TypeLike[],
  returnType: TypeLike,
  options: UserFunctionOptions = {},
): WindowUdf {
  const boundary = new Boundary("udwf", compute, inputTypes, returnType, options, []);
  const definition = Object.freeze<WindowFunction>({
    kind: "window",
    name: boundary.name,
    signature: (args) => boundary.signature(args),
    evaluate: (rows) =>
      boundary.guard(() => {
        const results = Array.from(partitionsOf(rows, options), (partition) =>
          boundary.toColumn(compute(partition as Partition<never>), partition.length),
        );
        return concat(boundary.returns, results);
      }),
  });
  const build = (...args: unknown[]): Expr => {
    const call = withTrailingOptions<ColumnLike, WindowOptions>(
      boundary.name,
      args,
      WINDOW_OPTIONS,
    );
    return callWindow(definition, call.items.map(columnNode), call.options);
  };
  return Object.assign(build, { definition });
}

function* partitionsOf(rows: WindowRows, options: UserFunctionOptions): Generator<Partition> {
  const args = rows.args.map((arg) => toJsValues(arg, options));
  const ranges: Partial<Record<"frames" | "peers", ReturnType<WindowRows["frames"]>>> = {};
  for (let k = 0; k + 1 < rows.partitions.length; k++) {
    const [first, end] = rows.partitions.subarray(k, k + 2);
    const rangeOf = (kind: "frames" | "peers", row: number): [number, number] => {
      if (!Number.isInteger(row) || row < 0 || row >= end - first) {
        throw new RangeError(`The partition has rows 0 to ${end - first - 1}, and no row ${row}.`);
      }
      const { starts, ends } = (ranges[kind] ??= rows[kind]());
      return [starts[first + row] - first, ends[first + row] - first];
    };
    yield {
      length: end - first,
      args: args.map((values) => values.slice(first, end)),
      frame: (row) => rangeOf("frames", row),
      peers: (row) => rangeOf("peers", row),
    };
  }
}

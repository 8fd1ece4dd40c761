import { checkCount, checkOptions } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import { literal } from "../../expr/node.js";
import type { WindowFunction } from "../../functions/definition.js";
import * as definitions from "../../functions/window/index.js";
import { TILES } from "../../functions/window/ranking.js";
import { INT64 } from "../../types/data-type.js";
import {
  type ColumnLike,
  columnNode,
  type Expr,
  type Operand,
  operandNode,
  WINDOW_OPTIONS,
  type WindowOptions,
} from "../expr.js";
import { callWindow } from "./builder.js";

/** The row's position in its partition, from 1. Rows that tie keep the order of the input. */
export const rowNumber = withoutArguments(definitions.rowNumber);

/** The row's rank in its partition. Rows that tie share one, and leave a gap: 1, 1, 3. */
export const rank = withoutArguments(definitions.rank);

/** The row's rank in its partition. Rows that tie share one, and leave no gap: 1, 1, 2. */
export const denseRank = withoutArguments(definitions.denseRank);

/** The share of the partition's other rows that sort before this one: (rank - 1) / (rows - 1). */
export const percentRank = withoutArguments(definitions.percentRank);

/** The share of the partition's rows that sort before this one or tie with it. */
export const cumeDist = withoutArguments(definitions.cumeDist);

/** Which of `groups` equal parts of its partition the row is in, from 1. Larger parts come first. */
export function ntile(groups: number, options?: WindowOptions): Expr {
  return callWindow(definitions.ntile, [literal(INT64, checkCount(TILES, groups, 1))], options);
}

function withoutArguments(fn: WindowFunction): (options?: WindowOptions) => Expr {
  return (options) => callWindow(fn, [], options);
}

/** What `lag` and `lead` take. */
export interface ShiftOptions extends WindowOptions {
  /** How many rows away to look; 1 by default. A negative number looks the other way. */
  readonly shiftOffset?: number;
  /** The result where the partition has no such row; null by default. */
  readonly defaultValue?: Operand;
}

/** The builder of `lag` or `lead`. */
export interface Shift {
  (value: ColumnLike, options?: ShiftOptions): Expr;
  (value: ColumnLike, shiftOffset: number, options?: Omit<ShiftOptions, "shiftOffset">): Expr;
}

function shifter(fn: WindowFunction): Shift {
  const { name } = fn;
  return (value: ColumnLike, second?: number | ShiftOptions, third?: ShiftOptions) => {
    const positional = typeof second === "number" || third !== undefined;
    const options = positional ? third : second;
    const own = positional ? ["defaultValue"] : ["shiftOffset", "defaultValue"];
    checkOptions(name, options, [...own, ...WINDOW_OPTIONS]);
    const { shiftOffset, defaultValue = null, ...window } = options ?? {};
    const offset = literal(INT64, checkOffset(name, (positional ? second : shiftOffset) ?? 1));
    return callWindow(fn, [columnNode(value), offset, operandNode(defaultValue)], window);
  };
}

function checkOffset(name: string, offset: unknown): number {
  if (typeof offset === "number" && Number.isSafeInteger(offset)) return offset + 0;
  throw new PlanError(
    `The offset of ${name} must be a whole number, but got ${describeValue(offset)}.`,
  );
}

/** The value in an earlier row of the partition: `f.lag("price", { orderBy: "day" })`. */
export const lag = shifter(definitions.lag);

/** The value in a later row of the partition: `f.lead("price", 7, { orderBy: "day" })`. */
export const lead = shifter(definitions.lead);

import type { Column } from "../columns/column.js";
import type { SortOrder } from "../columns/sort.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

// What a function is to the engine. Built-in and user functions, operators too, are all these.

/** What is known of an argument before any row is read. */
export interface Argument {
  readonly type: DataType;
  /** Its value, if it is the same for every row. */
  readonly constant: Value | undefined;
}

/** The types to cast the arguments to, and the type of the result. */
export interface Signature {
  readonly args: readonly DataType[];
  readonly returns: DataType;
}

/** One use of a function, with its arguments already cast as its signature asked. */
export interface Call {
  readonly args: readonly Argument[];
  readonly returns: DataType;
}

/** The session's settings that can change a result or its type. */
export interface Settings {
  readonly timeZone: string | null;
}

export interface EvaluationContext extends Settings {
  /** When the query started, in milliseconds since the epoch. */
  readonly now: number;
}

interface FunctionBase {
  /** As SQL spells it; also the start of a result's default name. */
  readonly name: string;
  /** Other names in SQL. */
  readonly aliases?: readonly string[];
  /** Throws a PlanError that names what is accepted when the arguments do not fit. */
  signature(args: readonly Argument[], settings: Settings): Signature;
  /** A result's default name, from those of the arguments; `name(a,b)` if not given. */
  display?(args: readonly string[]): string;
}

/** Computes one batch. It must not change its arguments. */
export interface Kernel {
  (args: readonly Column[], length: number): Column;
  /** The position of a constant argument that it has read already, and gets as nulls. */
  readonly ignores?: number;
}

export interface ScalarFunction extends FunctionBase {
  readonly kind: "scalar";
  /** Equal arguments may give different results, so calls are never folded, shared or moved. */
  readonly volatile?: boolean;
  /** The result depends on when the query runs, so it is not known while the query is built. */
  readonly readsClock?: boolean;
  /** Ordinary values can make it fail, so it never runs ahead of a filter or a join before it. */
  readonly needsGuard?: boolean;
  /** A null argument always gives null, which lets a filter turn an outer join into an inner one. */
  readonly strict?: boolean;
  /**
   * Its second argument is a lambda over the items of its first, a list. The signature and the
   * kernel see the lambda as the list of its results, with the same offsets as the first argument.
   */
  readonly takesLambda?: boolean;
  /**
   * For functions that need a later argument only on some rows, as `and` and `coalesce` do: given
   * the arguments so far, 1 for each row that needs the next one. An error on another row is not
   * raised, and the kernel finds an arbitrary value there.
   */
  needs?(earlier: readonly Column[]): Uint8Array;
  /** Chooses the loop for this call. Called once for each run of a query. */
  kernel(call: Call, context: EvaluationContext): Kernel;
}

/** The state of one aggregate for all groups, which are numbered from 0. */
export interface Accumulator {
  /** Set if it is done with the arguments' buffers once `update` returns. */
  readonly keepsNoInput?: boolean;
  /** Set if merging the states of any runs of rows gives just what adding them one by one does. */
  readonly isExact?: boolean;
  /** Set if the results for runs of rows, taken as rows themselves, give the result for all of them. */
  readonly resultIsState?: boolean;
  /** Adds each row to the group in `groups`. `groupCount` only ever grows. To keep `groups`, copy it. */
  update(args: readonly Column[], groups: Int32Array, groupCount: number): void;
  /**
   * Adds the state of `other`'s group `from[i]` to group `to[i]`, one pair after another, as if
   * its rows came after those already there. `other` may be this accumulator. Absent when the
   * state grows with the rows, so that merging is no cheaper than adding them again.
   */
  merge?(other: this, from: Int32Array, to: Int32Array, groupCount: number): void;
  /** Its state as plain data that can cross threads. It may share buffers with the state. */
  save?(): unknown;
  /** Gives a fresh accumulator the state that one for the same call saved. */
  load?(saved: unknown): void;
  /** Its state with a row for each group, so that it can be partitioned and spilled. */
  saveColumn?(groupCount: number): Column;
  /** Like `load`, from any rows of such columns. */
  loadColumn?(column: Column): void;
  /** One value a group, including groups that no row reached. Called once. */
  finish(groupCount: number): Column;
  readonly byteSize: number;
}

export interface AggregateCall extends Call {
  /** The ordering that was asked for; rows reach `update` in that order if `order` says so. */
  readonly orderBy: readonly SortOrder[];
}

export interface AggregateFunction extends FunctionBase {
  readonly kind: "aggregate";
  /**
   * "skip": a row with a null argument never reaches `update`.
   * "keep": it does, unless the call asks to ignore nulls.
   */
  readonly nulls: "skip" | "keep";
  /**
   * How `orderBy` matters. "none": not to the result. "all": rows must arrive sorted.
   * "first" and "last": only that row of each group counts, so the others need not be kept.
   */
  readonly order: "none" | "all" | "first" | "last";
  accumulator(call: AggregateCall): Accumulator;
}

/** Sorted rows, divided as a window asks. Each pair of arrays gives a half-open range a row. */
export interface WindowRows {
  readonly length: number;
  readonly args: readonly Column[];
  /** Where each partition starts, and then `length`. */
  readonly partitions: Int32Array;
  /** The rows that sort equal to each row. */
  peers(): { readonly starts: Int32Array; readonly ends: Int32Array };
  frames(): { readonly starts: Int32Array; readonly ends: Int32Array };
}

export interface WindowFunction extends FunctionBase {
  readonly kind: "window";
  /** Whether it can honour a request to ignore nulls. */
  readonly canIgnoreNulls?: boolean;
  evaluate(rows: WindowRows, call: Call & { readonly ignoreNulls: boolean }): Column;
}

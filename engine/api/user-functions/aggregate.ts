import { withTrailingOptions } from "../../arguments.js";
import type { Column } from "../../columns/column.js";
import type { TypeLike } from "../../convert/arrow-type.js";
import { jsReader } from "../../convert/to-js.js";
import { callAggregate } from "../functions/builder.js";
import type { Accumulator, AggregateFunction } from "../../functions/definition.js";
import {
  AGGREGATE_OPTIONS,
  type AggregateOptions,
  type ColumnLike,
  columnNode,
  type Expr,
} from "../expr.js";
import {
  Boundary,
  checkSynchronous,
  type NullOptions,
  type UserFunctionOptions,
} from "./boundary.js";

/** The state of a user aggregate for one group. */
export interface UserAccumulator {
  /** Adds one row. */
  update(...values: never[]): void;
  /**
   * Adds the rows of another state, as if they came after this one's, without changing it or
   * keeping a part of it. Optional: it makes a sliding window's cost independent of its width.
   */
  merge?(other: never): void;
  /** The result. It is also called on a state that has had no rows. */
  evaluate(): unknown;
}

/** Call it as a built-in aggregate, or pass it to `ctx.registerUdaf` to use it in SQL. */
export interface AggregateUdf {
  (...args: ColumnLike[] | [...ColumnLike[], AggregateOptions]): Expr;
  /** @internal */
  readonly definition: AggregateFunction;
}

/**
 * An aggregate from a class, or from a function that makes a new state. It takes `filter`,
 * `distinct` and `orderBy`, and works over a window, as the built-in ones do.
 */
export function udaf(
  state: (new () => UserAccumulator) | (() => UserAccumulator),
  inputTypes: readonly TypeLike[],
  returnType: TypeLike,
  options: UserFunctionOptions & NullOptions = {},
): AggregateUdf {
  const boundary = new Boundary("udaf", state, inputTypes, returnType, options, ["nulls"]);
  // An arrow function has no prototype, and any other function can be called with `new`.
  const create = (): UserState =>
    state.prototype ? Reflect.construct(state, []) : Reflect.apply(state, undefined, []);
  const definition = Object.freeze<AggregateFunction>({
    kind: "aggregate",
    name: boundary.name,
    nulls: boundary.skipsNulls ? "skip" : "keep",
    order: "all",
    signature: (args) => boundary.signature(args),
    accumulator: () =>
      boundary.guard(
        () => new (checkState(create()).merge ? MergingStates : States)(create, boundary),
      ),
  });
  const build = (...args: unknown[]): Expr => {
    const call = withTrailingOptions<ColumnLike, AggregateOptions>(
      boundary.name,
      args,
      AGGREGATE_OPTIONS,
    );
    return callAggregate(definition, call.items.map(columnNode), call.options);
  };
  return Object.assign(build, { definition });
}

interface UserState {
  update(...values: unknown[]): void;
  merge?(other: UserState): void;
  evaluate(): unknown;
}

function checkState(state: UserState): UserState {
  if (typeof state?.update !== "function" || typeof state.evaluate !== "function") {
    throw new Error("Its state needs the methods update and evaluate.");
  }
  for (const method of ["update", "merge", "evaluate"] as const)
    checkSynchronous(`Its ${method}`, state[method]);
  return state;
}

/** A guess, since a JavaScript object cannot be measured. */
const BYTES_A_STATE = 100;

class States implements Accumulator {
  private readonly states: UserState[] = [];

  constructor(
    private readonly create: () => UserState,
    protected readonly boundary: Boundary,
  ) {}

  get byteSize(): number {
    return this.states.length * BYTES_A_STATE;
  }

  update(args: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.boundary.guard(() => {
      const states = this.upTo(groupCount);
      const readers = args.map((arg) => jsReader(arg, this.boundary.options));
      groups.forEach((group, row) => states[group].update(...readers.map((read) => read(row))));
    });
  }

  finish(groupCount: number): Column {
    const { boundary } = this;
    return boundary.guard(() =>
      boundary.toColumn(
        this.upTo(groupCount).map((state) => state.evaluate()),
        groupCount,
      ),
    );
  }

  protected upTo(groupCount: number): UserState[] {
    while (this.states.length < groupCount) this.states.push(this.create());
    return this.states;
  }
}

class MergingStates extends States {
  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.boundary.guard(() => {
      const states = this.upTo(groupCount);
      from.forEach((group, i) => states[to[i]].merge?.(other.upTo(group + 1)[group]));
    });
  }
}

import { type Batch, type Column, totalByteSize } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { columnsAt, materialize, type Rows, selectRows } from "../../columns/rows.js";
import { sequence } from "../../columns/validity.js";
import type { Accumulator } from "../../functions/definition.js";
import type { DataType } from "../../types/data-type.js";
import { accumulate, type AggregateInput, type CompiledAggregate } from "./call.js";
import { mergeStates, saveStates } from "./states.js";

/** Groups with their states as plain data, which is the cheapest way for a few of them to cross threads. */
export interface Partial {
  readonly keys: Batch;
  readonly states: readonly unknown[];
}

/** Groups in order of first appearance, and the state of each aggregate. */
export class GroupTable {
  /** Each group's first row: its keys, and any further columns that came with them. */
  readonly firsts: Batch[] = [];
  private readonly states: readonly Accumulator[];
  private readonly encoder: RowEncoder;
  private readonly keyPositions: number[];
  private firstsBytes = 0;
  private zeros = new Int32Array(0);

  constructor(
    types: readonly DataType[],
    private readonly calls: readonly CompiledAggregate[],
  ) {
    this.encoder = new RowEncoder(types);
    this.keyPositions = [...types.keys()];
    this.states = calls.map((call) => call.create());
    // Without keys there is one group, even if no row comes.
    if (types.length === 0) this.firsts.push({ length: 1, columns: [] });
  }

  get size(): number {
    return this.keyPositions.length === 0 ? 1 : this.encoder.size;
  }

  get byteSize(): number {
    const held = this.encoder.byteSize + this.firstsBytes;
    return this.states.reduce((total, state) => total + state.byteSize, held);
  }

  /** `keys` may have further columns, which are only kept. */
  add(keys: Rows, inputs: readonly AggregateInput[]): void {
    const groups = this.assign(keys);
    this.states.forEach((state, k) => accumulate(state, inputs[k], groups, this.size));
  }

  /** Adds groups that have no rows yet. */
  seed(keys: Batch): void {
    this.assign(keys);
  }

  toPartial(): Partial {
    return { keys: this.allFirsts(), states: this.states.map((state) => state.save?.()) };
  }

  /** Adds another table's groups, as if its rows came after those already here. */
  mergePartial({ keys, states }: Partial): void {
    const [from, to] = [sequence(keys.length), this.assign(keys)];
    this.load(states).forEach((other, k) => this.states[k].merge?.(other, from, to, this.size));
  }

  /** A row for each group: its keys, and then a column for each state. The table is then spent. */
  toStateRows(): Batch {
    return this.stateRows(this.allFirsts(), this.states);
  }

  /** Like `toStateRows`, of another table. */
  stateRowsOf({ keys, states }: Partial): Batch {
    return this.stateRows(keys, this.load(states));
  }

  /** Like `mergePartial`, for state rows. A group may come more than once. */
  mergeStateRows(keys: Rows, saved: readonly Column[]): void {
    const groups = this.assign(keys);
    this.states.forEach((state, k) =>
      mergeStates(this.calls[k], state, saved[k], groups, this.size),
    );
  }

  /** One column an aggregate. */
  async finish(pause: () => Promise<void>): Promise<Column[]> {
    const results: Column[] = [];
    for (const state of this.states) {
      await pause();
      results.push(state.finish(this.size));
    }
    return results;
  }

  allFirsts(): Batch {
    return [...coalesce(this.firsts, Infinity)][0];
  }

  private load(saved: readonly unknown[]): Accumulator[] {
    return this.calls.map((call, k) => {
      const state = call.create();
      state.load?.(saved[k]);
      return state;
    });
  }

  private stateRows({ length, columns }: Batch, states: readonly Accumulator[]): Batch {
    return {
      length,
      columns: [...columns, ...states.map((state, k) => saveStates(this.calls[k], state, length))],
    };
  }

  private assign(keys: Rows): Int32Array {
    if (this.keyPositions.length === 0) {
      if (this.zeros.length < keys.length) this.zeros = new Int32Array(keys.length);
      return this.zeros.subarray(0, keys.length);
    }
    const { ids, firstRows } = this.encoder.add(columnsAt(keys, this.keyPositions), keys.length);
    if (firstRows.length > 0) {
      const found = materialize(
        firstRows.length === keys.length ? keys : selectRows(keys, firstRows),
      );
      this.firsts.push(found);
      this.firstsBytes += totalByteSize(found.columns);
    }
    return ids;
  }
}

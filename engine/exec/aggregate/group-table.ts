import { type Batch, type Column, totalByteSize } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { takeBatch } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import type { Accumulator } from "../../functions/definition.js";
import type { DataType } from "../../types/data-type.js";
import { accumulate, type AggregateInput } from "./call.js";

/** The groups of one grouping set, in order of first appearance, and the state of each aggregate. */
export class GroupTable {
  /** Each group's first row: its keys, and any further columns that came with them. */
  readonly firsts: Batch[] = [];
  private readonly encoder: RowEncoder;
  private firstsBytes = 0;
  private zeros = new Int32Array(0);

  constructor(
    private readonly types: readonly DataType[],
    readonly states: readonly Accumulator[],
  ) {
    this.encoder = new RowEncoder(types);
    // Without keys there is one group, even if no row comes.
    if (types.length === 0) this.firsts.push({ length: 1, columns: [] });
  }

  get size(): number {
    return this.types.length === 0 ? 1 : this.encoder.size;
  }

  get byteSize(): number {
    const held = this.encoder.byteSize + this.firstsBytes;
    return this.states.reduce((total, state) => total + state.byteSize, held);
  }

  /** `keys` may have further columns, which are only kept. */
  add(keys: Batch, inputs: readonly AggregateInput[]): void {
    const groups = this.assign(keys);
    this.states.forEach((state, k) => accumulate(state, inputs[k], groups, this.size));
  }

  expect(groups: number): void {
    this.encoder.expect(groups);
  }

  /** Adds groups that have no rows yet. */
  seed(keys: Batch): void {
    this.assign(keys);
  }

  /** Adds another table's groups, as if its rows came after those already here. */
  merge(keys: Batch, states: readonly Accumulator[]): void {
    const [from, to] = [sequence(keys.length), this.assign(keys)];
    this.states.forEach((state, k) => state.merge?.(states[k], from, to, this.size));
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

  private assign(keys: Batch): Int32Array {
    if (this.types.length === 0) {
      if (this.zeros.length < keys.length) this.zeros = new Int32Array(keys.length);
      return this.zeros.subarray(0, keys.length);
    }
    const { ids, firstRows } = this.encoder.add(keys.columns, keys.length);
    if (firstRows.length > 0) {
      const found = firstRows.length === keys.length ? keys : takeBatch(keys, firstRows);
      this.firsts.push(found);
      this.firstsBytes += totalByteSize(found.columns);
    }
    return ids;
  }
}

import { type Batch, type Column, totalByteSize } from "../../columns/column.js";
import { concatBatches } from "../../columns/combine.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { splitBatch, takeBatch } from "../../columns/take.js";
import { constantColumn } from "../../columns/values.js";
import { compile } from "../../expr/compile.js";
import type { Accumulator } from "../../functions/definition.js";
import { type AggregatePlan, idsOf } from "../../plan/plan.js";
import { type DataType, INT32 } from "../../types/data-type.js";
import type { BatchStream, OperatorContext } from "../context.js";
import { accumulate, type AggregateInput, compileAggregate } from "./call.js";

/** Groups come out in order of first appearance, one grouping set after another. */
export async function* runAggregate(plan: AggregatePlan, context: OperatorContext): BatchStream {
  const layout = idsOf(plan.input);
  const keys = plan.keys.map((key) => compile(key, layout, context));
  const calls = plan.aggregates.map((node) => compileAggregate(node, layout, context));
  const sets = plan.groupingSets ?? [keys.map((_, position) => position)];
  const tables = sets.map((set) => {
    const states = calls.map((call) => call.create());
    return new GroupTable(
      set.map((position) => keys[position].type),
      states,
    );
  });

  for await (const batch of context.run(plan.input)) {
    const keyColumns = keys.map((key) => key.evaluate(batch));
    const inputs = calls.map((call) => call.read(batch));
    tables.forEach((table, number) => {
      const columns = sets[number].map((position) => keyColumns[position]);
      table.add({ length: batch.length, columns }, inputs);
    });
    context.memory.resize(tables.reduce((total, table) => total + table.byteSize, 0));
  }

  for (const [number, table] of tables.entries()) {
    const { length, columns: found } = table.keys();
    const columns: Column[] = keys.map(
      ({ type }, position) =>
        found[sets[number].indexOf(position)] ?? constantColumn(type, null, length),
    );
    for (const state of table.states) {
      await context.pause();
      columns.push(state.finish(length));
    }
    if (plan.groupingSets) columns.push(constantColumn(INT32, number, length));
    yield* splitBatch({ length, columns }, context.batchSize);
  }
}

/** Grouping without aggregates. A new row goes out at once, so a preview need not read all. */
export async function* runDistinct(plan: AggregatePlan, context: OperatorContext): BatchStream {
  const layout = idsOf(plan.input);
  const keys = plan.keys.map((key) => compile(key, layout, context));
  const seen = new RowEncoder(keys.map((key) => key.type));
  for await (const batch of context.run(plan.input)) {
    const { length } = batch;
    const columns = keys.map((key) => key.evaluate(batch));
    const { firstRows } = seen.add(columns, length);
    context.memory.resize(seen.byteSize);
    yield takeBatch({ length, columns }, firstRows);
  }
}

/** The groups of one grouping set: their keys, and the state of each aggregate. */
class GroupTable {
  private readonly encoder: RowEncoder;
  private readonly newKeys: Batch[] = [];
  private keyBytes = 0;

  constructor(
    private readonly types: readonly DataType[],
    readonly states: readonly Accumulator[],
  ) {
    this.encoder = new RowEncoder(types);
    // Without keys there is one group, even if no row comes.
    if (types.length === 0) this.assign({ length: 1, columns: [] });
  }

  get byteSize(): number {
    const held = this.encoder.byteSize + this.keyBytes;
    return this.states.reduce((total, state) => total + state.byteSize, held);
  }

  add(keys: Batch, inputs: readonly AggregateInput[]): void {
    const groups = this.types.length === 0 ? new Int32Array(keys.length) : this.assign(keys);
    this.states.forEach((state, k) => accumulate(state, inputs[k], groups, this.encoder.size));
  }

  keys(): Batch {
    return concatBatches(this.types, this.newKeys);
  }

  private assign(keys: Batch): Int32Array {
    const { ids, firstRows } = this.encoder.add(keys.columns, keys.length);
    if (firstRows.length > 0) {
      const found = takeBatch(keys, firstRows);
      this.newKeys.push(found);
      this.keyBytes += totalByteSize(found.columns);
    }
    return ids;
  }
}

import type { Batch, Column } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { slice } from "../../columns/take.js";
import { constantColumn } from "../../columns/values.js";
import { typeOf } from "../../expr/node.js";
import { type AggregatePlan, idsOf } from "../../plan/plan.js";
import { INT32 } from "../../types/data-type.js";
import type { BatchStream, StepContext } from "../context.js";
import { type Keyed, keyed } from "../keyed.js";
import type { Part } from "../parallel/lane.js";
import { type AggregateInput, compileAggregate, type CompiledAggregate } from "./call.js";
import { GroupTable } from "./group-table.js";

/** A task hands over its groups at this many, so that its memory is bounded. */
export const MAX_PARTIAL_GROUPS = 2 ** 18;

/** An aggregation made ready to run. Grouping sets are named by their number. */
export class Grouping {
  readonly keyed: Keyed;
  readonly sets: readonly (readonly number[])[];
  private readonly calls: CompiledAggregate[];

  constructor(
    readonly plan: AggregatePlan,
    private readonly context: StepContext,
  ) {
    this.keyed = keyed(plan.keys, plan.input, context);
    this.sets = plan.groupingSets ?? [plan.keys.map((_, position) => position)];
    this.calls = plan.aggregates.map((node) => compileAggregate(node, idsOf(plan.input), context));
  }

  newTable(set: number): GroupTable {
    const types = this.sets[set].map((position) => typeOf(this.plan.keys[position]));
    return new GroupTable(
      types,
      this.calls.map((call) => call.create()),
    );
  }

  /** A set's keys, from a batch that `keyed` has extended. */
  keysOf(set: number, extended: Batch): Batch {
    const keys = this.keyed.keysOf(extended);
    return { length: extended.length, columns: this.sets[set].map((position) => keys[position]) };
  }

  inputsOf(batch: Batch): AggregateInput[] {
    return this.calls.map((call) => call.read(batch, true));
  }

  /** Adds a batch of the input to each set's table. */
  add(tables: readonly GroupTable[], batch: Batch): void {
    const extended = this.keyed.extend(batch);
    const inputs = this.inputsOf(batch);
    tables.forEach((table, set) => table.add(this.keysOf(set, extended), inputs));
  }

  /** A set's result in the plan's columns, and after them any that came with the keys. */
  async *results(set: number, table: GroupTable, pause: () => Promise<void>): BatchStream {
    const { keys, groupingSets } = this.plan;
    const positions = this.sets[set];
    const results = await table.finish(pause);
    let start = 0;
    for (const { length, columns: found } of coalesce(table.firsts, this.context.batchSize)) {
      const columns: Column[] = keys.map(
        (key, position) =>
          found[positions.indexOf(position)] ?? constantColumn(typeOf(key), null, length),
      );
      for (const result of results) columns.push(slice(result, start, start + length));
      if (groupingSets) columns.push(constantColumn(INT32, set, length));
      start += length;
      yield { length, columns: [...columns, ...found.slice(positions.length)] };
    }
  }

  /** The groups of some rows, with their states as plain data. For a plan with one set. */
  async *partials(batches: BatchStream, seed: Batch | undefined): AsyncGenerator<Part> {
    let table: GroupTable | undefined;
    const handOver = ({ firsts, states }: GroupTable): Part => ({
      batch: [...coalesce(firsts, Infinity)][0],
      extra: states.map((state) => state.save?.()),
    });
    for await (const batch of batches) {
      if (!table) {
        table = this.newTable(0);
        if (seed) table.seed(seed);
      }
      this.add([table], batch);
      if (table.size < MAX_PARTIAL_GROUPS) continue;
      yield handOver(table);
      table = undefined;
    }
    if (table) yield handOver(table);
  }

  mergePartial(table: GroupTable, { batch, extra }: Part): void {
    const states = this.calls.map((call) => call.create());
    states.forEach((state, k) => state.load?.((extra as unknown[])[k]));
    table.merge(batch, states);
  }
}

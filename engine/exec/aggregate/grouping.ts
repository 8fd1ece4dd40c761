import type { Batch, Column } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import type { Rows } from "../../columns/rows.js";
import { slice, splitBatch } from "../../columns/take.js";
import { constantColumn } from "../../columns/values.js";
import type { Layout } from "../../expr/compile.js";
import type { AggregateNode } from "../../expr/node.js";
import { type DataType, INT32 } from "../../types/data-type.js";
import type { BatchStream } from "../context.js";
import type { ThreadContext } from "../parallel/stage.js";
import { pickColumns } from "../steps.js";
import { type AggregateInput, compileAggregate, type CompiledAggregate } from "./call.js";
import { GroupTable } from "./group-table.js";

/** An aggregation as plain data. Grouping sets are named by their number. */
export interface GroupingSpec {
  /** Of the input, with its keys as columns. */
  readonly layout: Layout;
  /** Where the keys are in it. */
  readonly keys: readonly number[];
  readonly keyTypes: readonly DataType[];
  readonly aggregates: readonly AggregateNode[];
  /** The keys of each set. */
  readonly sets: readonly (readonly number[])[];
  /** Whether the result says which set a row is of. */
  readonly namesSets: boolean;
}

/** An aggregation made ready to run on one thread. */
export class Grouping {
  readonly calls: readonly CompiledAggregate[];

  constructor(
    readonly spec: GroupingSpec,
    private readonly context: ThreadContext,
  ) {
    this.calls = spec.aggregates.map((node) => compileAggregate(node, spec.layout, context));
  }

  newTable(set: number): GroupTable {
    return new GroupTable(
      this.spec.sets[set].map((key) => this.spec.keyTypes[key]),
      this.calls,
    );
  }

  keyPositions(set: number): number[] {
    return this.spec.sets[set].map((key) => this.spec.keys[key]);
  }

  keysOf(set: number, rows: Rows): Rows {
    return pickColumns(rows, this.keyPositions(set));
  }

  inputsOf(rows: Rows): AggregateInput[] {
    return this.calls.map((call) => call.read(rows, true));
  }

  /** A set's result in the plan's columns, and after them any that came with the keys. */
  async *results(set: number, table: GroupTable): BatchStream {
    const { batchSize, pause } = this.context;
    const results = await table.finish(pause);
    let start = 0;
    for (const firsts of coalesce(table.firsts, batchSize)) {
      const own = results.map((result) => slice(result, start, start + firsts.length));
      start += firsts.length;
      yield* splitBatch(this.resultRows(set, firsts, own), batchSize);
    }
  }

  resultRows(set: number, { length, columns: found }: Batch, results: readonly Column[]): Batch {
    const { sets, keyTypes, namesSets } = this.spec;
    const keys = keyTypes.map(
      (type, key) => found[sets[set].indexOf(key)] ?? constantColumn(type, null, length),
    );
    const name = namesSets ? [constantColumn(INT32, set, length)] : [];
    return { length, columns: [...keys, ...results, ...name, ...found.slice(sets[set].length)] };
  }
}

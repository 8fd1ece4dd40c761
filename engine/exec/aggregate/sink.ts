import { type Batch, totalByteSize } from "../../columns/column.js";
import { materialize, type Rows } from "../../columns/rows.js";
import { splitBatch } from "../../columns/take.js";
import type { Sink, Sinks } from "../context.js";
import type { Output } from "../parallel/protocol.js";
import { openStage, Routine, type Stage } from "../parallel/stage.js";
import type { Block } from "../store/blocks.js";
import type { AggregateInput } from "./call.js";
import type { GroupTable, Partial } from "./group-table.js";
import { Grouping, type GroupingSpec } from "./grouping.js";
import { statesOfRows } from "./states.js";

// The first phase of an aggregation, which runs on every thread.

/** If this share of a task's rows start a group, a table of its own is not worth keeping. */
const NEARLY_ALL = 0.9;

/** How one grouping set takes the rows of a task. */
export interface SetSetup {
  /**
   * "rows" leaves them as they are, for states that must see them one by one. "runs" aggregates all
   * of them. "adaptive" may give that up, and so is only for states that do not depend on the runs.
   */
  readonly method: "rows" | "runs" | "adaptive";
  /** Becomes 1 once the groups are too many for one table. From then on tasks write to the stores. */
  readonly isPartitioned: Int32Array;
  readonly stateWriter: Stage<Sinks<Block>>;
  readonly rowWriter: Stage<Sinks<Block>>;
  /** Groups that each task starts with. */
  readonly seed: Batch | undefined;
}

export interface SinkSetup {
  readonly spec: GroupingSpec;
  readonly sets: readonly SetSetup[];
  /** A task hands over its groups at this many, or this many bytes, so that its memory is bounded. */
  readonly maxGroups: number;
  readonly maxBytes: number;
  /** How many rows a task tries before it gives up its table. */
  readonly trialRows: number;
  readonly blockRows: number;
}

export type Consumed = Output & { readonly set: number } & (
    | { readonly kind: "rows"; readonly batch: Batch }
    | { readonly kind: "partial"; readonly partial: Partial; readonly rows: number }
    | { readonly kind: "row block" | "state block"; readonly block: Block }
  );

export const aggregateSink = new Routine(
  import.meta.url,
  "aggregateSink",
  (setup: SinkSetup, context): Sinks<Consumed> => {
    const grouping = new Grouping(setup.spec, context);
    const writers = setup.sets.map(({ stateWriter, rowWriter }) =>
      [stateWriter, rowWriter].map((writer) => openStage(writer, context)),
    );
    return (task) => {
      const sinks = writers.map(
        ([states, rows], set) => new SetSink(grouping, setup, set, states(task), rows(task)),
      );
      return {
        *add(rows) {
          let [inputs, batch]: [AggregateInput[]?, Batch?] = [];
          for (const sink of sinks) {
            if (sink.takesRows) yield* sink.addRows((batch ??= materialize(rows)));
            else yield* sink.aggregate(rows, (inputs ??= grouping.inputsOf(rows)));
          }
        },
        *flush() {
          for (const sink of sinks) yield* sink.flush();
        },
      };
    };
  },
);

class SetSink {
  readonly takesRows: boolean;
  private readonly own: SetSetup;
  private table: GroupTable | undefined;
  private rows = 0;
  private hasGivenUp = false;

  constructor(
    private readonly grouping: Grouping,
    private readonly setup: SinkSetup,
    private readonly set: number,
    private readonly stateWriter: Sink<Block>,
    private readonly rowWriter: Sink<Block>,
  ) {
    this.own = setup.sets[set];
    this.takesRows = this.own.method === "rows";
  }

  private get isPartitioned(): boolean {
    return Atomics.load(this.own.isPartitioned, 0) === 1;
  }

  *addRows(batch: Batch): Iterable<Consumed> {
    if (this.isPartitioned) yield* this.tagged("row block", this.rowWriter.add(batch));
    else yield { kind: "rows", set: this.set, batch, bytes: totalByteSize(batch.columns) };
  }

  *aggregate(rows: Rows, inputs: readonly AggregateInput[]): Iterable<Consumed> {
    const { grouping, setup, own } = this;
    const keys = grouping.keysOf(this.set, rows);
    if (this.hasGivenUp) {
      const states = grouping.calls.map((call, k) => statesOfRows(call, inputs[k], rows.length));
      return yield* this.writeStates({
        length: rows.length,
        columns: [...keys.columns, ...states],
      });
    }
    if (!this.table) {
      this.table = grouping.newTable(this.set);
      if (own.seed) this.table.seed(own.seed);
    }
    const { table } = this;
    table.add(keys, inputs);
    this.rows += rows.length;
    if (own.method === "adaptive" && keys.columns.length > 0) {
      const trial = this.isPartitioned ? setup.trialRows / 16 : setup.trialRows;
      this.hasGivenUp = this.rows >= trial && table.size > this.rows * NEARLY_ALL;
      if (this.hasGivenUp) Atomics.store(own.isPartitioned, 0, 1);
      if (this.hasGivenUp || table.byteSize > setup.maxBytes) return yield* this.handOver();
    }
    if (table.size >= setup.maxGroups) yield* this.handOver();
  }

  *flush(): Iterable<Consumed> {
    yield* this.handOver();
    yield* this.tagged("state block", this.stateWriter.flush());
    yield* this.tagged("row block", this.rowWriter.flush());
  }

  private *handOver(): Iterable<Consumed> {
    const { table, rows, set } = this;
    [this.table, this.rows] = [undefined, 0];
    if (!table) return;
    if (!this.isPartitioned)
      return yield { kind: "partial", set, partial: table.toPartial(), rows };
    for (const batch of splitBatch(table.toStateRows(), this.setup.blockRows))
      yield* this.writeStates(batch);
  }

  private writeStates(rows: Rows): Iterable<Consumed> {
    return this.tagged("state block", this.stateWriter.add(rows));
  }

  private *tagged(kind: "row block" | "state block", blocks: Iterable<Block>): Iterable<Consumed> {
    for (const block of blocks) yield { kind, set: this.set, block };
  }
}

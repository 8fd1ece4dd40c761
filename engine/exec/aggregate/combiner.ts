import { type Batch, totalByteSize } from "../../columns/column.js";
import { splitBatch } from "../../columns/take.js";
import type { OperatorContext, Sink } from "../context.js";
import { hasRoom, Reservation } from "../memory.js";
import { openStage } from "../parallel/stage.js";
import type { Block } from "../store/blocks.js";
import { RowStore, type Size } from "../store/row-store.js";
import { byHash } from "../store/split.js";
import type { GroupTable } from "./group-table.js";
import type { Grouping } from "./grouping.js";
import type { Consumed, SetSetup } from "./sink.js";

/** One table may grow while the query holds less than this share of its limit. */
const TABLE_SHARE = 0.3;

/** A store, and this thread's own writer to it. */
class Destination {
  private writer: Sink<Block> | undefined;

  constructor(
    readonly store: RowStore,
    private readonly context: OperatorContext,
  ) {}

  write(rows: Batch): void {
    const { store, context } = this;
    this.writer ??= openStage(store.writer, context)(0);
    for (const batch of splitBatch(rows, context.sizes.blockRows))
      for (const block of this.writer.add(batch)) store.add(block);
  }

  flush(): void {
    for (const block of this.writer?.flush() ?? []) this.store.add(block);
  }
}

export interface CombinerOptions {
  /** Whether the states can be saved, so that a table that grows too large can be moved to the stores. */
  readonly isMergeable: boolean;
  /** One table takes at most this many groups. */
  readonly maxGroups: number;
  readonly maxWaitingRows: number;
  readonly numbersRows: boolean;
  readonly input: Size;
}

/**
 * Takes what the tasks make of one grouping set, in order. It keeps one table for as long as that is
 * small, and then moves to stores that are partitioned by key: first the states so far, and then all
 * further states or rows. A group sees the same additions in the same order either way.
 */
export class Combiner {
  /** Undefined once the groups are in the stores. */
  table: GroupTable | undefined;
  private readonly isPartitioned = new Int32Array(new SharedArrayBuffer(4));
  private readonly states: Destination;
  private readonly rows: Destination;
  private readonly memory: Reservation;
  private readonly hasKeys: boolean;
  /** Rows for states that cannot be saved wait here, until it is clear whether they are few. */
  private waiting: Batch[] = [];
  private waitingRows = 0;

  constructor(
    private readonly grouping: Grouping,
    readonly set: number,
    private readonly options: CombinerOptions,
    private readonly context: OperatorContext,
  ) {
    const keys = grouping.keyPositions(set);
    [this.states, this.rows] = [[...keys.keys()], keys].map(
      (own) =>
        new Destination(
          new RowStore(context, byHash(own, options.input, context), options.numbersRows),
          context,
        ),
    );
    this.table = grouping.newTable(set);
    this.memory = new Reservation(context.account);
    this.hasKeys = keys.length > 0;
  }

  get writers(): Pick<SetSetup, "isPartitioned" | "stateWriter" | "rowWriter"> {
    return {
      isPartitioned: this.isPartitioned,
      stateWriter: this.states.store.writer,
      rowWriter: this.rows.store.writer,
    };
  }

  accept(output: Consumed): void {
    if (output.kind === "rows") return this.addRows(output.batch);
    if (output.kind === "partial") {
      if (!this.table)
        return this.states.write(this.grouping.newTable(this.set).stateRowsOf(output.partial));
      this.table.mergePartial(output.partial);
      return this.checkSize(this.table);
    }
    this.partition();
    const destination = output.kind === "row block" ? this.rows : this.states;
    destination.flush();
    destination.store.add(output.block);
  }

  /** Starts from a table of the first rows. */
  adopt(table: GroupTable): void {
    this.checkSize((this.table = table));
  }

  /** A hint that about this many groups will come. */
  expect(groups: number): void {
    if (groups > this.options.maxGroups * 2) this.partition();
  }

  addRows(batch: Batch): void {
    const { table, context } = this;
    if (!table) return this.rows.write(batch);
    if (this.options.isMergeable || !this.hasKeys) {
      table.add(this.grouping.keysOf(this.set, batch), this.grouping.inputsOf(batch));
      return this.checkSize(table);
    }
    this.waiting.push(batch);
    this.waitingRows += batch.length;
    const bytes = totalByteSize(batch.columns);
    if (
      this.waitingRows > this.options.maxWaitingRows ||
      !hasRoom(context.account, bytes, TABLE_SHARE / 4)
    )
      this.partition();
    else this.memory.grow(bytes);
  }

  partition(): void {
    const { table, states, rows } = this;
    if (!table || !this.hasKeys) return;
    Atomics.store(this.isPartitioned, 0, 1);
    this.table = undefined;
    this.memory.resize(0);
    if (table.size > 0) states.write(table.toStateRows());
    for (const batch of this.waiting.splice(0)) rows.write(batch);
  }

  /** Ends the input, and gives the table, or else the store of states and that of rows. */
  async finish(): Promise<GroupTable | [RowStore, RowStore]> {
    const { table, states, rows, grouping } = this;
    if (table) {
      for (const batch of this.waiting.splice(0)) {
        table.add(grouping.keysOf(this.set, batch), grouping.inputsOf(batch));
        this.memory.resize(table.byteSize);
        await this.context.pause();
      }
      return table;
    }
    states.flush();
    rows.flush();
    // Where there are both, the states are of earlier rows.
    if (this.options.numbersRows) rows.store.shiftPositions(states.store.nextPosition);
    return [states.store, rows.store];
  }

  release(): void {
    this.table = undefined;
    this.memory.resize(0);
  }

  private checkSize(table: GroupTable): void {
    const { account, spillDirectory } = this.context;
    const bytes = table.byteSize;
    this.memory.resize(0);
    const isTooLarge =
      spillDirectory !== null && table.size > 1 && !hasRoom(account, bytes, TABLE_SHARE);
    if (this.hasKeys && (table.size > this.options.maxGroups || isTooLarge)) this.partition();
    else this.memory.resize(bytes);
  }
}

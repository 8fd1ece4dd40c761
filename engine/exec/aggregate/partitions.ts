import type { NumberColumn } from "../../columns/column.js";
import { columnAt, type Rows, selectRows } from "../../columns/rows.js";
import { rowsWhere } from "../../columns/validity.js";
import type { Source } from "../context.js";
import { type Account, Reservation } from "../memory.js";
import { Routine } from "../parallel/stage.js";
import { readBatches, type Span, type Stored } from "../store/blocks.js";
import { Grouping, type GroupingSpec } from "./grouping.js";

export interface PartitionSetup {
  readonly spec: GroupingSpec;
  readonly set: number;
  readonly states: Stored;
  readonly rows: Stored;
  /** Whether stored rows end with their position. A group then ends with that of its first. */
  readonly isNumbered: boolean;
  /** Groups from before this position have been given already. */
  readonly firstWanted: number;
  readonly account: Account;
}

/** The second phase of an aggregation: whole partitions, each in a table of its own. */
export const partitionAggregator = new Routine(
  import.meta.url,
  "partitionAggregator",
  (setup: PartitionSetup, context): Source<Span> => {
    const { set, isNumbered, firstWanted } = setup;
    const grouping = new Grouping(setup.spec, context);
    const keyCount = setup.spec.sets[set].length;
    const numbered = (keys: Rows, { columns }: Rows): Rows =>
      isNumbered ? { length: keys.length, columns: [...keys.columns, ...columns.slice(-1)] } : keys;
    return async function* (span) {
      const table = grouping.newTable(set);
      const memory = new Reservation(setup.account);
      try {
        for (const batch of readBatches(setup.states, span, context.batchSize)) {
          const keys = { length: batch.length, columns: batch.columns.slice(0, keyCount) };
          table.mergeStateRows(numbered(keys, batch), batch.columns.slice(keyCount));
          memory.resize(table.byteSize);
          await context.pause();
        }
        for (const batch of readBatches(setup.rows, span, context.batchSize)) {
          table.add(numbered(grouping.keysOf(set, batch), batch), grouping.inputsOf(batch));
          memory.resize(table.byteSize);
          await context.pause();
        }
        for await (const batch of grouping.results(set, table))
          yield firstWanted > 0 ? from(batch, firstWanted) : batch;
      } finally {
        memory.resize(0);
      }
    };
  },
);

function from(rows: Rows, first: number): Rows {
  const { values } = columnAt(rows, rows.columns.length - 1) as NumberColumn;
  const isWanted = new Uint8Array(rows.length);
  for (let row = 0; row < isWanted.length; row++) isWanted[row] = +(values[row] >= first);
  return selectRows(rows, rowsWhere(isWanted));
}

import { type Batch, booleanColumn } from "../../columns/column.js";
import { concatBatches, takeOrNull } from "../../columns/combine.js";
import { splitBatch, takeBatch, takeInts } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { compile, type Evaluator } from "../../expr/compile.js";
import { referencedIds } from "../../expr/traverse.js";
import { idsOf, type JoinPlan, type Plan } from "../../plan/plan.js";
import { BOOLEAN } from "../../types/data-type.js";
import { type BatchStream, materialize, type OperatorContext } from "../context.js";
import { rowFilter } from "../streaming.js";
import { JoinTable, type Pairs } from "./table.js";

type Side = "left" | "right";

/**
 * Holds one side and streams the other past it. Rows come in the streamed side's order, and then
 * the held side's rows that an outer join keeps without a match.
 */
export async function* runJoin(plan: JoinPlan, context: OperatorContext): BatchStream {
  const held = await materialize(plan[plan.build], context);
  const join = new Join(plan, held, context);
  const isTest = plan.how === "semi" || plan.how === "anti" || plan.how === "mark";
  yield* isTest ? join.testLeftRows() : join.combineRows();
}

class Join {
  private readonly streamed: Side;
  private readonly table: JoinTable;
  private readonly probeKeys: Evaluator[];
  /** 1 for each held row that has had a match. */
  private readonly heldMatched: Uint8Array;
  private readonly filterPairs: (batch: Batch, pairs: Pairs) => Pairs;

  constructor(
    private readonly plan: JoinPlan,
    private readonly held: Batch,
    private readonly context: OperatorContext,
  ) {
    this.streamed = plan.build === "left" ? "right" : "left";
    const keysOf = (side: Side): Evaluator[] =>
      plan.keys.map((key) => compile(key[side], idsOf(plan[side]), context));
    const columns = keysOf(plan.build).map((key) => key.evaluate(held));
    const nullsEqual = plan.keys.map((key) => key.nullsEqual);
    this.table = new JoinTable({ length: held.length, columns }, nullsEqual);
    this.probeKeys = keysOf(this.streamed);
    this.heldMatched = new Uint8Array(held.length);
    context.memory.grow(this.table.byteSize);

    const filterIds = [...referencedIds(plan.filter ? [plan.filter] : [])];
    const gather = this.gatherer(filterIds);
    const passing = rowFilter(plan.filter, filterIds, context);
    this.filterPairs = (batch, pairs) => {
      const rows = pairs.probe.length > 0 ? passing(gather(batch, pairs)) : null;
      return rows
        ? { probe: takeInts(pairs.probe, rows), build: takeInts(pairs.build, rows) }
        : pairs;
    };
  }

  /** Inner and outer joins. */
  async *combineRows(): BatchStream {
    const { plan, context, heldMatched } = this;
    const keeps = (side: Side): boolean =>
      plan.how === side || plan.how === "full" || (plan.how === "single" && side === "left");
    const gather = this.gatherer(idsOf(plan));
    if (this.held.length === 0 && !keeps(this.streamed)) return;

    for await (const batch of context.run(plan[this.streamed])) {
      const matched = new Uint8Array(batch.length);
      let from = 0;
      for (const candidates of this.table.pairs(this.lookUp(batch), context.batchSize)) {
        let pairs = this.filterPairs(batch, candidates);
        if (plan.how === "single") checkSingle(pairs.probe, matched);
        if (keeps(plan.build)) mark(heldMatched, pairs.build);
        if (keeps(this.streamed)) {
          pairs = withUnmatched(pairs, mark(matched, pairs.probe), from, candidates.finished);
        }
        from = candidates.finished;
        yield gather(batch, pairs);
      }
    }

    if (!keeps(plan.build)) return;
    const lonely = rowsWhere(heldMatched, 0);
    const none = emptyBatch(plan[this.streamed]);
    for (let start = 0; start < lonely.length; start += context.batchSize) {
      const build = lonely.subarray(start, start + context.batchSize);
      yield gather(none, { probe: new Int32Array(build.length).fill(-1), build });
    }
  }

  /** Semi, anti and mark joins, which only ask whether each left row has a match. */
  async *testLeftRows(): BatchStream {
    const { plan, context, table, heldMatched } = this;
    const keyMatched = new Uint8Array(table.keyCount);
    for await (const batch of context.run(plan[this.streamed])) {
      const ids = this.lookUp(batch);
      const matched = new Uint8Array(batch.length);
      if (plan.filter) await this.markFiltered(batch, ids, matched);
      else markKeys(ids, matched, keyMatched);
      if (plan.build === "right") yield this.tested(batch, matched);
    }
    if (plan.build === "right") return;
    if (!plan.filter) table.keyIds.forEach((id, row) => (heldMatched[row] = keyMatched[id]));
    yield* splitBatch(this.tested(this.held, heldMatched), context.batchSize);
  }

  private async markFiltered(batch: Batch, ids: Int32Array, matched: Uint8Array): Promise<void> {
    for (const candidates of this.table.pairs(ids, this.context.batchSize)) {
      const { probe, build } = this.filterPairs(batch, candidates);
      if (this.plan.build === "left") mark(this.heldMatched, build);
      else {
        mark(matched, probe);
        // One match settles a row.
        for (const row of probe) ids[row] = -1;
      }
      await this.context.pause();
    }
  }

  private tested(left: Batch, matched: Uint8Array): Batch {
    const { how } = this.plan;
    const layout = idsOf(this.plan.left);
    const columns = idsOf(this.plan).map(
      (id) => left.columns[layout.indexOf(id)] ?? booleanColumn(BOOLEAN, matched),
    );
    const all = { length: left.length, columns };
    return how === "mark" ? all : takeBatch(all, rowsWhere(matched, how === "semi" ? 1 : 0));
  }

  private lookUp(batch: Batch): Int32Array {
    const keys = this.probeKeys.map((key) => key.evaluate(batch));
    return this.table.lookUp(keys, batch.length);
  }

  /** Builds the given columns, of either side, for some pairs. */
  private gatherer(ids: readonly number[]): (batch: Batch, pairs: Pairs) => Batch {
    const [probeIds, buildIds] = [
      idsOf(this.plan[this.streamed]),
      idsOf(this.plan[this.plan.build]),
    ];
    const positions = ids.map((id) => [probeIds.indexOf(id), buildIds.indexOf(id)]);
    return (batch, { probe, build }) => ({
      length: probe.length,
      columns: positions.map(([inProbe, inBuild]) =>
        inProbe >= 0
          ? takeOrNull(batch.columns[inProbe], probe)
          : takeOrNull(this.held.columns[inBuild], build),
      ),
    });
  }
}

function emptyBatch({ columns }: Plan): Batch {
  return concatBatches(
    columns.map((column) => column.type),
    [],
  );
}

function mark(flags: Uint8Array, rows: Int32Array): Uint8Array {
  for (let i = 0; i < rows.length; i++) flags[rows[i]] = 1;
  return flags;
}

function markKeys(ids: Int32Array, rows: Uint8Array, keys: Uint8Array): void {
  for (let row = 0; row < ids.length; row++) if (ids[row] >= 0) rows[row] = keys[ids[row]] = 1;
}

function checkSingle(rows: Int32Array, matched: Uint8Array): void {
  if (!rows.some((row, i) => matched[row] === 1 || rows[i - 1] === row)) return;
  throw new ExecutionError(
    "A subquery that is used as a value gave more than one row. Aggregate it, or add LIMIT 1.",
  );
}

/** Adds, in its place, a pair with no build row for each unmatched row from `from` up to `to`. */
function withUnmatched(pairs: Pairs, matched: Uint8Array, from: number, to: number): Pairs {
  const probe = new Int32Array(pairs.probe.length + to - from);
  const build = new Int32Array(probe.length);
  let count = 0;
  // Row `to` may have given some of its pairs already.
  for (let row = from, next = 0; row <= to; row++) {
    if (row < to && !matched[row]) {
      probe[count] = row;
      build[count++] = -1;
    }
    for (; next < pairs.probe.length && pairs.probe[next] === row; next++) {
      probe[count] = row;
      build[count++] = pairs.build[next];
    }
  }
  return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
}

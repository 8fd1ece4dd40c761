import { type Batch, booleanColumn } from "../../columns/column.js";
import { concatBatches, takeOrNull } from "../../columns/combine.js";
import { foldRows } from "../../columns/loops.js";
import { splitBatch, take, takeBatch, takeBytes, takeInts } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { compile, type Evaluator } from "../../expr/compile.js";
import { referencedIds } from "../../expr/traverse.js";
import { idsOf, type JoinPlan, type Plan } from "../../plan/plan.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Step, StepContext } from "../context.js";
import { rowFilter } from "../streaming.js";
import { JoinTable, type Pairs } from "./table.js";

type Side = "left" | "right";

const NO_ROWS: Batch = { length: 0, columns: [] };

export function streamedSide(plan: JoinPlan): Side {
  return plan.build === "left" ? "right" : "left";
}

/** Whether all of a join's rows come from `probe`, so that it keeps no record of what has matched. */
export function onlyStreams(plan: JoinPlan): boolean {
  return isTest(plan) ? plan.build === "right" : !keeps(plan, plan.build);
}

/** Semi, anti and mark joins only ask whether each left row has a match. */
function isTest({ how }: JoinPlan): boolean {
  return how === "semi" || how === "anti" || how === "mark";
}

/** Whether that side's rows come out even without a match. */
function keeps({ how }: JoinPlan, side: Side): boolean {
  return how === side || how === "full" || (how === "single" && side === "left");
}

/** The held side of a join, ready for the other to stream past it. */
export class Join {
  readonly table: JoinTable;
  private readonly probeKeys: Evaluator[];
  /** 1 for each held row that has had a match; or, for a test without a filter, each key. */
  private readonly heldMatched: Uint8Array;
  private readonly gather: (batch: Batch, pairs: Pairs) => Batch;
  private readonly filterPairs: (batch: Batch, pairs: Pairs) => Pairs;

  constructor(
    private readonly plan: JoinPlan,
    readonly held: Batch,
    private readonly context: StepContext,
  ) {
    const keysOf = (side: Side): Evaluator[] =>
      plan.keys.map((key) => compile(key[side], idsOf(plan[side]), context));
    const columns = keysOf(plan.build).map((key) => key.evaluate(held));
    const nullsEqual = plan.keys.map((key) => key.nullsEqual);
    this.table = new JoinTable({ length: held.length, columns }, nullsEqual);
    this.probeKeys = keysOf(streamedSide(plan));
    this.heldMatched = new Uint8Array(onlyStreams(plan) ? 0 : held.length);
    this.gather = this.gatherer(idsOf(plan));

    const filterIds = [...referencedIds(plan.filter ? [plan.filter] : [])];
    const gather = this.gatherer(filterIds);
    const passing = rowFilter(plan.filter, filterIds, context);
    this.filterPairs = (batch, pairs) => {
      const rows = plan.filter && pairs.probe.length > 0 ? passing(gather(batch, pairs)) : null;
      return rows
        ? { probe: takeInts(pairs.probe, rows), build: takeInts(pairs.build, rows) }
        : pairs;
    };
  }

  /** Whether the streamed side need not even be read. */
  get isEmpty(): boolean {
    return (
      this.held.length === 0 && !isTest(this.plan) && !keeps(this.plan, streamedSide(this.plan))
    );
  }

  /** The rows that a streamed batch gives, with empty batches between as chances to pause. */
  readonly probe: Step = (batch) => (isTest(this.plan) ? this.test(batch) : this.combine(batch));

  /** The rows that only the end of the streamed side settles. */
  *finish(): Iterable<Batch> {
    const { plan, context, heldMatched } = this;
    if (onlyStreams(plan)) return;
    if (isTest(plan)) {
      const matched = plan.filter ? heldMatched : takeBytes(heldMatched, this.table.keyIds);
      return yield* splitBatch(this.tested(this.held, matched), context.batchSize);
    }
    const lonely = rowsWhere(heldMatched, 0);
    const none = emptyBatch(plan[streamedSide(plan)]);
    for (let start = 0; start < lonely.length; start += context.batchSize) {
      const build = lonely.subarray(start, start + context.batchSize);
      yield this.gather(none, {
        probe: new Int32Array(build.length).fill(-1),
        build,
        padded: "probe",
      });
    }
  }

  /** Inner and outer joins. */
  private *combine(batch: Batch): Iterable<Batch> {
    const { plan, table } = this;
    const ids = this.lookUp(batch);
    const keepsStreamed = keeps(plan, streamedSide(plan));
    if (table.isUnique && !plan.filter) {
      // A key's id is then its row, and a streamed row gives at most one.
      const probe = rowsWithKeys(ids);
      const build = probe.length === ids.length ? ids : takeInts(ids, probe);
      if (keeps(plan, plan.build)) mark(this.heldMatched, build);
      if (build === ids) return yield this.gather(batch, { probe, build, whole: true });
      return yield this.gather(
        batch,
        keepsStreamed ? { probe, build: ids, whole: true, padded: "build" } : { probe, build },
      );
    }
    const matched = new Uint8Array(batch.length);
    let from = 0;
    for (const candidates of table.pairs(ids, this.context.batchSize)) {
      let pairs = this.filterPairs(batch, candidates);
      if (plan.how === "single") checkSingle(pairs.probe, matched);
      if (keeps(plan, plan.build)) mark(this.heldMatched, pairs.build);
      if (keepsStreamed)
        pairs = withUnmatched(pairs, mark(matched, pairs.probe), from, candidates.finished);
      from = candidates.finished;
      yield this.gather(batch, pairs);
    }
  }

  private *test(batch: Batch): Iterable<Batch> {
    const { plan, heldMatched } = this;
    const ids = this.lookUp(batch);
    const matched = new Uint8Array(batch.length);
    if (!plan.filter) {
      if (plan.build === "left") mark(heldMatched, takeInts(ids, rowsWithKeys(ids)));
      else mark(matched, rowsWithKeys(ids));
    } else {
      for (const candidates of this.table.pairs(ids, this.context.batchSize)) {
        const { probe, build } = this.filterPairs(batch, candidates);
        if (plan.build === "left") mark(heldMatched, build);
        else settle(matched, ids, probe);
        yield NO_ROWS;
      }
    }
    if (plan.build === "right") yield this.tested(batch, matched);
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
    const probeIds = idsOf(this.plan[streamedSide(this.plan)]);
    const buildIds = idsOf(this.plan[this.plan.build]);
    const positions = ids.map((id) => [probeIds.indexOf(id), buildIds.indexOf(id)]);
    return (batch, { probe, build, padded, whole }) => ({
      length: build.length,
      columns: positions.map(([inProbe, inBuild]) => {
        if (inProbe < 0)
          return (padded === "build" ? takeOrNull : take)(this.held.columns[inBuild], build);
        const column = batch.columns[inProbe];
        return whole ? column : (padded === "probe" ? takeOrNull : take)(column, probe);
      }),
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

function rowsWithKeys(ids: Int32Array): Int32Array {
  const rows = new Int32Array(ids.length);
  return rows.subarray(0, listKeyed(ids.length, 0, ids, rows));
}

const listKeyed = foldRows((row, count, ids: Int32Array, rows: Int32Array) => {
  rows[count] = row;
  return count + (~ids[row] >>> 31);
});

/** One match settles a row, so it is given no more candidates. */
function settle(matched: Uint8Array, ids: Int32Array, rows: Int32Array): void {
  for (let i = 0; i < rows.length; i++) {
    matched[rows[i]] = 1;
    ids[rows[i]] = -1;
  }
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
  return { probe: probe.subarray(0, count), build: build.subarray(0, count), padded: "build" };
}

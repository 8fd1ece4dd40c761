import type { Batch } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { splitBatch, takeBatch } from "../../columns/take.js";
import { compile } from "../../expr/compile.js";
import { isVolatile } from "../../expr/traverse.js";
import { type AggregatePlan, expressionsOf, idsOf, inputsOf, type Plan } from "../../plan/plan.js";
import type { BatchStream, OperatorContext } from "../context.js";
import { Pipeline } from "../parallel/pipeline.js";
import { isPortable } from "../parallel/portable.js";
import { mustSpill } from "../spill/file.js";
import { limited } from "../streaming.js";
import type { GroupTable } from "./group-table.js";
import { Grouping } from "./grouping.js";
import { aggregateOnDisk } from "./on-disk.js";
import { chooseSplit, likelyGroups, SAMPLE_ROWS } from "./split.js";

/** Groups come out in order of first appearance, one grouping set after another. */
export async function* runAggregate(plan: AggregatePlan, context: OperatorContext): BatchStream {
  const grouping = new Grouping(plan, context);
  const tables = await aggregateInMemory(grouping, context);
  if (!tables) return yield* aggregateOnDisk(grouping, context);
  for (const [set, table] of tables.entries()) {
    for await (const batch of grouping.results(set, table, context.pause))
      yield* splitBatch(batch, context.batchSize);
  }
}

/** Undefined if the groups do not fit. */
async function aggregateInMemory(
  grouping: Grouping,
  context: OperatorContext,
): Promise<GroupTable[] | undefined> {
  const tables = grouping.sets.map((_, set) => grouping.newTable(set));
  const hasKeys = grouping.plan.keys.length > 0;
  for await (const bytes of fill(grouping, tables, context)) {
    if (hasKeys && mustSpill(bytes, context)) return undefined;
    context.memory.resize(bytes);
  }
  return tables;
}

/** Adds all the input, and gives the size of the tables after each addition. */
async function* fill(
  grouping: Grouping,
  tables: GroupTable[],
  context: OperatorContext,
): AsyncGenerator<number> {
  const size = (): number => tables.reduce((total, table) => total + table.byteSize, 0);
  async function* addRows(batches: BatchStream): AsyncGenerator<number> {
    for await (const batch of batches) {
      grouping.add(tables, batch);
      yield size();
    }
  }
  const { plan } = grouping;
  const [table] = tables;
  const merges =
    tables.length === 1 && table.states.every((state) => state.save) && isPortable(plan);
  const pipeline = merges ? Pipeline.of(plan.input, context) : undefined;
  if (!pipeline) return yield* addRows(context.run(plan.input));
  try {
    yield* addRows(pipeline.firstRows(SAMPLE_ROWS));
    const split = chooseSplit(table, pipeline, context.batchSize);
    if (!split) {
      const groups = likelyGroups(table, pipeline);
      // A guess must not be what takes the table past the memory limit.
      if (!mustSpill((groups / table.size) * table.byteSize, context)) table.expect(groups);
      return yield* addRows(pipeline.rows());
    }
    for await (const part of pipeline.parts({ grouping, ...split }, split.piecesATask)) {
      grouping.mergePartial(table, part);
      yield size();
    }
  } finally {
    await pipeline.close();
  }
}

/** Grouping without aggregates. A new row goes out at once, so a preview need not read all. */
export async function* runDistinct(plan: AggregatePlan, context: OperatorContext): BatchStream {
  const given = yield* distinctInMemory(plan, context);
  if (given !== undefined)
    yield* limited(aggregateOnDisk(new Grouping(plan, context), context), given, null);
}

/** If the rows stop fitting, returns how many it has given. */
async function* distinctInMemory(
  plan: AggregatePlan,
  context: OperatorContext,
): AsyncGenerator<Batch, number | undefined> {
  const layout = idsOf(plan.input);
  const keys = plan.keys.map((key) => compile(key, layout, context));
  const seen = new RowEncoder(keys.map((key) => key.type));
  for await (const batch of context.run(plan.input)) {
    const { length } = batch;
    const columns = keys.map((key) => key.evaluate(batch));
    const { firstRows } = seen.add(columns, length);
    yield takeBatch({ length, columns }, firstRows);
    // Going on from disk reads the input again, and counts on its giving the same rows.
    if (mustSpill(seen.byteSize, context) && isRepeatable(plan)) return seen.size;
    context.memory.resize(seen.byteSize);
  }
  return undefined;
}

function isRepeatable(plan: Plan): boolean {
  return !expressionsOf(plan).some(isVolatile) && inputsOf(plan).every(isRepeatable);
}

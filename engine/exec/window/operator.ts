import { type Batch, type Column, totalByteSize } from "../../columns/column.js";
import { concatBatches } from "../../columns/combine.js";
import { slice, take, takeBatch, takeInts } from "../../columns/take.js";
import { compile, type Layout } from "../../expr/compile.js";
import { ExprIdentity } from "../../expr/identity.js";
import {
  type AggregateNode,
  type ExprNode,
  type Frame,
  typeOf,
  type WindowNode,
} from "../../expr/node.js";
import { selectRows } from "../../expr/rows.js";
import { idsOf, type WindowPlan } from "../../plan/plan.js";
import { type BatchStream, materialize, type OperatorContext } from "../context.js";
import { aggregateFrames } from "./aggregate.js";
import { Arrangement, type Ranges, runRanges } from "./arrangement.js";
import { Contenders } from "./contenders.js";
import { frameRanges } from "./frames.js";

/** The result, its order and its frames. */
const WINDOW_BYTES_A_ROW = 32;

/** Rows come out as the first window with a partition or an ordering sorts them. */
export async function* runWindow(plan: WindowPlan, context: OperatorContext): BatchStream {
  const all = await readInput(plan, context);
  if (all.length === 0) return;
  const layout = idsOf(plan.input);
  const arrange = arranger(all, layout, context);
  const leading = plan.windows.find((node) => node.partitionBy.length + node.orderBy.length > 0);
  context.memory.grow(all.length * WINDOW_BYTES_A_ROW * plan.windows.length);
  const { order } = arrange(leading ?? plan.windows[0]);
  const results: Column[] = [];
  for (const node of plan.windows) {
    await context.pause();
    const rows = arrange(node);
    const sorted = await evaluateWindow(node, rows, all, layout, context);
    results.push(
      rows.order === order ? sorted : take(sorted, takeInts(inverse(rows.order), order)),
    );
  }
  for (let start = 0; start < all.length; start += context.batchSize) {
    const { length, columns } = takeBatch(all, order.subarray(start, start + context.batchSize));
    const added = results.map((column) => slice(column, start, start + length));
    yield { length, columns: [...columns, ...added] };
  }
}

/** All the rows, less some of those that the plan does not ask to keep. */
async function readInput(plan: WindowPlan, context: OperatorContext): Promise<Batch> {
  if (plan.keep === undefined) return materialize(plan.input, context);
  const contenders = new Contenders(plan.windows[0], plan.keep, idsOf(plan.input), context);
  const batches: Batch[] = [];
  let held = 0;
  for await (const batch of context.run(plan.input)) {
    const kept = contenders.among(batch);
    if (kept.length > 0) batches.push(kept);
    context.memory.resize((held += totalByteSize(kept.columns)) + contenders.byteSize);
  }
  const types = plan.input.columns.map((column) => column.type);
  return concatBatches(types, batches);
}

/** Sorts once for all the windows that share a partition and an ordering. */
function arranger(
  all: Batch,
  layout: Layout,
  context: OperatorContext,
): (node: WindowNode) => Arrangement {
  const identity = new ExprIdentity();
  const known = new Map<string, Arrangement>();
  const evaluate = (expr: ExprNode): Column => compile(expr, layout, context).evaluate(all);
  return ({ partitionBy, orderBy }) => {
    const key = JSON.stringify([
      partitionBy.map((expr) => identity.of(expr)),
      orderBy.map(({ expr, descending, nullsFirst }) => [
        identity.of(expr),
        descending,
        nullsFirst,
      ]),
    ]);
    let rows = known.get(key);
    if (!rows) {
      const keys = orderBy.map(({ expr }) => evaluate(expr));
      known.set(
        key,
        (rows = new Arrangement(all.length, partitionBy.map(evaluate), keys, orderBy)),
      );
    }
    return rows;
  };
}

/** One value a row, in sorted order. */
async function evaluateWindow(
  node: WindowNode,
  rows: Arrangement,
  all: Batch,
  layout: Layout,
  context: OperatorContext,
): Promise<Column> {
  const { fn } = node;
  const sorted = selectRows(all, rows.order);
  const frame = node.frame as Frame;
  const frames = (): Ranges => frameRanges(frame, rows, context);
  if (fn.kind === "aggregate") {
    const call: AggregateNode = { ...node, kind: "aggregate", fn, orderBy: [] };
    const whole = frame.start.kind === "unbounded" && frame.end.kind === "unbounded";
    return aggregateFrames(call, sorted, { ...frames(), whole }, layout, context);
  }
  const args = node.args.map((arg) => compile(arg, layout, context));
  return fn.evaluate(
    {
      length: rows.length,
      args: args.map((arg) => arg.evaluate(sorted)),
      partitions: rows.partitions,
      peers: () => runRanges(rows.peerGroups),
      frames,
    },
    { args, returns: typeOf(node), ignoreNulls: node.nullTreatment === "ignore" },
  );
}

function inverse(order: Int32Array): Int32Array {
  const positions = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]] = position;
  return positions;
}

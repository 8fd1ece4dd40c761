import type { Batch, Column } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { compile, type Layout } from "../../expr/compile.js";
import { ExprIdentity } from "../../expr/identity.js";
import { type ExprNode, type Frame, typeOf, type WindowNode } from "../../expr/node.js";
import { selectRows } from "../../expr/rows.js";
import { idsOf, type WindowPlan } from "../../plan/plan.js";
import { compileAggregate } from "../aggregate/call.js";
import { type BatchStream, materialize, type OperatorContext } from "../context.js";
import { inOrder } from "../sort.js";
import { aggregateFrames } from "./aggregate.js";
import { Arrangement, type Ranges, runRanges } from "./arrangement.js";
import { frameRanges } from "./frames.js";

/** The result, its order and its frames. */
const WINDOW_BYTES_A_ROW = 32;

/** Rows come out as the first window with a partition or an ordering sorts them. */
export async function* runWindow(plan: WindowPlan, context: OperatorContext): BatchStream {
  const all = await materialize(plan.input, context);
  if (all.length === 0) return;
  const layout = idsOf(plan.input);
  const arrange = arranger(all, layout, context);
  const columns = [...all.columns];
  for (const node of plan.windows) {
    context.memory.grow(all.length * WINDOW_BYTES_A_ROW);
    await context.pause();
    const rows = arrange(node);
    const sorted = await evaluateWindow(node, rows, all, layout, context);
    columns.push(take(sorted, inverse(rows.order)));
  }
  const leading = plan.windows.find((node) => node.partitionBy.length + node.orderBy.length > 0);
  const { order } = arrange(leading ?? plan.windows[0]);
  yield* inOrder({ length: all.length, columns }, order, context.batchSize);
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
  const frames = (): Ranges => frameRanges(node.frame as Frame, rows, context);
  if (fn.kind === "aggregate") {
    const call = compileAggregate({ ...node, kind: "aggregate", fn, orderBy: [] }, layout, context);
    return aggregateFrames(call, call.read(sorted), frames(), context);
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

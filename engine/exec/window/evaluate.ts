import type { Batch, Column } from "../../columns/column.js";
import { columnsAt, selectRows } from "../../columns/rows.js";
import { take, takeInts } from "../../columns/take.js";
import { compile, type Layout } from "../../expr/compile.js";
import { ExprIdentity } from "../../expr/identity.js";
import { type AggregateNode, type Frame, typeOf, type WindowNode } from "../../expr/node.js";
import { aggregateFrames, type WindowContext } from "./aggregate.js";
import { Arrangement, type Ranges, runRanges } from "./arrangement.js";
import { frameRanges } from "./frames.js";

/** The result, its order and its frames. */
const WINDOW_BYTES_A_ROW = 32;

export interface Windows {
  readonly layout: Layout;
  /** Where the partition's keys are, which all the windows share. */
  readonly partitionKeys: readonly number[];
  readonly windows: readonly WindowNode[];
  /** Which of the windows the results are sorted by; -1 leaves them in the rows' order. */
  readonly leading: number;
  /** The rows are in every window's order already. */
  readonly isSorted: boolean;
}

/** One column a window, for whole partitions, and the row that each result belongs to. Null is its own. */
export async function evaluateWindows(
  all: Batch,
  spec: Windows,
  context: WindowContext,
): Promise<{ order: Int32Array | null; results: Column[] }> {
  const { windows, layout, leading, isSorted } = spec;
  const arrange = arranger(all, spec, context);
  context.memory.grow(all.length * WINDOW_BYTES_A_ROW * windows.length);
  const order = leading < 0 || isSorted ? null : arrange(windows[leading]).order;
  const results: Column[] = [];
  for (const node of windows) {
    await context.pause();
    const rows = arrange(node);
    const sorted = await evaluateWindow(node, rows, all, layout, context);
    if (isSorted || rows.order === order) results.push(sorted);
    else
      results.push(
        take(sorted, order ? takeInts(inverse(rows.order), order) : inverse(rows.order)),
      );
  }
  return { order, results };
}

/** Sorts once for all the windows that share an ordering. */
function arranger(
  all: Batch,
  spec: Windows,
  context: WindowContext,
): (node: WindowNode) => Arrangement {
  const identity = new ExprIdentity();
  const known = new Map<string, Arrangement>();
  return ({ orderBy }) => {
    const key = JSON.stringify(
      orderBy.map(({ expr, descending, nullsFirst }) => [
        identity.of(expr),
        descending,
        nullsFirst,
      ]),
    );
    let rows = known.get(key);
    if (!rows) {
      const keys = orderBy.map(({ expr }) => compile(expr, spec.layout, context).evaluate(all));
      rows = new Arrangement(
        all.length,
        columnsAt(all, spec.partitionKeys),
        keys,
        orderBy,
        spec.isSorted,
      );
      known.set(key, rows);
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
  context: WindowContext,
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

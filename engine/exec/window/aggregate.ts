import { byteSize, type Column } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { slice, take, takeInts } from "../../columns/take.js";
import { compile, type Layout } from "../../expr/compile.js";
import { type AggregateNode, typeOf } from "../../expr/node.js";
import type { Rows } from "../../columns/rows.js";
import { distinctSlider } from "../../functions/aggregate/sliders.js";
import type { BuiltinAggregate } from "../../functions/aggregate/traits.js";
import type { Accumulator } from "../../functions/definition.js";
import { compileAggregate } from "../aggregate/call.js";
import type { Reservation } from "../memory.js";
import type { ThreadContext } from "../parallel/stage.js";
import type { Ranges } from "./arrangement.js";
import { byMerging, type Part } from "./by-merging.js";
import { bySliding, mergingSlider, type SliderMaker } from "./by-sliding.js";

/** How many rows, counted once for each frame that holds them, are aggregated in one go. */
const CHUNK_ROWS = 2 ** 16;

export interface WindowContext extends ThreadContext {
  readonly memory: Reservation;
}

/** Each sorted row's frame. */
export interface Frames extends Ranges {
  /** Each is a whole partition, so no two overlap. */
  readonly whole: boolean;
}

/** An aggregate over each row's frame. */
export async function aggregateFrames(
  node: AggregateNode,
  sorted: Rows,
  frames: Frames,
  layout: Layout,
  context: WindowContext,
): Promise<Column> {
  const call = compileAggregate(node, layout, context);
  const { columns, rows } = call.read(sorted);
  const { distinct, frameOfRow } = distinctFrames(withinInput(frames, rows));
  const create = (): Accumulator => call.create();
  const slider = frames.whole ? undefined : sliderFor(node, layout, context);
  const parts = slider
    ? bySliding(slider, columns, distinct)
    : (!frames.whole && create().merge ? byMerging : frameByFrame)(create, columns, distinct);

  const done: Column[] = [];
  for (const { results, workingBytes } of parts) {
    context.memory.grow(byteSize(results) + workingBytes);
    context.memory.grow(-workingBytes);
    done.push(results);
    await context.pause();
  }
  const results = concat(typeOf(node), done);
  if (results.length === frameOfRow.length) return results;
  // Every row gets a copy of its frame's list.
  if (results.layout === "list") {
    context.memory.grow(Math.ceil((byteSize(results) / results.length) * frameOfRow.length));
  }
  return take(results, frameOfRow);
}

/** The function's own slider, or one for a distinct call whose result no order can change. */
function sliderFor(
  node: AggregateNode,
  layout: Layout,
  context: WindowContext,
): SliderMaker | undefined {
  const { slider, idempotent, order }: BuiltinAggregate = node.fn;
  const args = node.args.map((arg) => compile(arg, layout, context));
  const call = { args, returns: typeOf(node), orderBy: [] };
  const own: SliderMaker | undefined = slider && ((rows, count) => slider(rows, count, call));
  if (!node.distinct || idempotent) return own;
  const create = (): Accumulator => node.fn.accumulator(call);
  if (order !== "none" || !(own ?? create().merge)) return undefined;
  return (rows, count) =>
    distinctSlider(own?.(rows, count) ?? mergingSlider(create, rows, count), rows);
}

/** The frames as ranges of the rows that the aggregate's filter and null treatment left. */
function withinInput({ starts, ends }: Ranges, kept: Int32Array | null): Ranges {
  if (kept === null) return { starts, ends };
  const before = new Int32Array(starts.length + 1);
  for (let i = 0; i < kept.length; i++) before[kept[i] + 1] = 1;
  for (let row = 1; row < before.length; row++) before[row] += before[row - 1];
  return { starts: takeInts(before, starts), ends: takeInts(before, ends) };
}

/** Neighbours often share a frame: all of a partition may. Overwrites the ranges. */
function distinctFrames({ starts, ends }: Ranges): { distinct: Ranges; frameOfRow: Int32Array } {
  const frameOfRow = new Int32Array(starts.length);
  let last = 0;
  for (let row = 1; row < starts.length; row++) {
    if (starts[row] !== starts[last] || ends[row] !== ends[last]) {
      starts[++last] = starts[row];
      ends[last] = ends[row];
    }
    frameOfRow[row] = last;
  }
  const distinct = { starts: starts.subarray(0, last + 1), ends: ends.subarray(0, last + 1) };
  return { distinct, frameOfRow };
}

/** Each frame as a group of its own. The cost is the sum of the frames' widths. */
function* frameByFrame(
  create: () => Accumulator,
  columns: readonly Column[],
  { starts, ends }: Ranges,
): Generator<Part> {
  for (let first = 0, last = 0; first < starts.length; first = last) {
    let size = 0;
    let adjacent = true;
    for (; last < starts.length && size < CHUNK_ROWS; last++) {
      adjacent &&= starts[last] === starts[first] + size;
      size += ends[last] - starts[last];
    }
    const rows = new Int32Array(adjacent ? 0 : size);
    const groups = new Int32Array(size);
    for (let frame = first, at = 0; frame < last; frame++) {
      for (let row = starts[frame]; row < ends[frame]; row++, at++) {
        if (!adjacent) rows[at] = row;
        groups[at] = frame - first;
      }
    }
    const state = create();
    const args = columns.map((column) =>
      adjacent ? slice(column, starts[first], starts[first] + size) : take(column, rows),
    );
    if (size > 0) state.update(args, groups, last - first);
    const workingBytes = state.byteSize;
    yield { results: state.finish(last - first), workingBytes };
  }
}

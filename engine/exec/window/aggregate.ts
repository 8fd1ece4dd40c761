import { byteSize, type Column } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { take } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import type { Accumulator } from "../../functions/definition.js";
import type { AggregateInput, CompiledAggregate } from "../aggregate/call.js";
import type { OperatorContext } from "../context.js";
import type { Ranges } from "./arrangement.js";

/** How many rows, counted once for each frame that holds them, are aggregated in one go. */
const CHUNK_ROWS = 1 << 18;

/** An aggregate over each row's frame. */
export async function aggregateFrames(
  call: CompiledAggregate,
  input: AggregateInput,
  frames: Ranges,
  context: OperatorContext,
): Promise<Column> {
  const { distinct, frameOfRow } = distinctFrames(withinInput(frames, input.rows));
  const state = call.create();
  const results =
    state.merge && slides(distinct)
      ? bySliding(call, state, input.columns, distinct, context)
      : await frameByFrame(call, input.columns, distinct, context);
  return take(results, frameOfRow);
}

/** The frames as ranges of the rows that the aggregate's filter and null treatment left. */
function withinInput(frames: Ranges, kept: Int32Array | null): Ranges {
  if (kept === null) return frames;
  const before = new Int32Array(frames.starts.length + 1);
  for (const row of kept) before[row + 1] = 1;
  for (let row = 1; row < before.length; row++) before[row] += before[row - 1];
  return {
    starts: frames.starts.map((row) => before[row]),
    ends: frames.ends.map((row) => before[row]),
  };
}

/** Neighbours often share a frame: all of a partition may. */
function distinctFrames({ starts, ends }: Ranges): { distinct: Ranges; frameOfRow: Int32Array } {
  const distinct = { starts: new Int32Array(starts.length), ends: new Int32Array(starts.length) };
  let last = -1;
  const frameOfRow = starts.map((start, row) => {
    if (row === 0 || start !== starts[row - 1] || ends[row] !== ends[row - 1]) last++;
    distinct.starts[last] = start;
    distinct.ends[last] = ends[row];
    return last;
  });
  const [head, tail] = [distinct.starts, distinct.ends].map((edges) => edges.subarray(0, last + 1));
  return { distinct: { starts: head, ends: tail }, frameOfRow };
}

/** Whether frames overlap, and neither edge ever moves back. */
function slides({ starts, ends }: Ranges): boolean {
  const advances = starts.every(
    (start, i) => i === 0 || (start >= starts[i - 1] && ends[i] >= ends[i - 1]),
  );
  return advances && starts.some((start, i) => i > 0 && start < ends[i - 1]);
}

/**
 * A few merges a row, whatever the width, and nothing is ever subtracted, so floats do not drift.
 * Each frame is split at a pivot: the state from its start to the pivot, built backwards whenever
 * the start passes the pivot, and the state from the pivot to its end, built forwards.
 */
function bySliding(
  call: CompiledAggregate,
  states: Accumulator,
  columns: readonly Column[],
  { starts, ends }: Ranges,
  context: OperatorContext,
): Column {
  // Group `row` holds the row alone, and later the rows from it to the pivot.
  // Group `length + row` holds the rows from the pivot up to and including it.
  const { length } = columns[0];
  const steps = new MergeList(length * 3);
  const answers = new MergeList(starts.length * 2);
  let pivot = 0;
  let reached = 0;
  for (let frame = 0; frame < starts.length; frame++) {
    const start = starts[frame];
    const end = ends[frame];
    if (start >= reached) pivot = reached = start;
    else if (start > pivot) {
      pivot = reached = end;
      for (let row = end - 2; row >= start; row--) steps.push(row + 1, row);
    }
    for (; reached < end; reached++) {
      if (reached > pivot) steps.push(length + reached - 1, length + reached);
      steps.push(reached, length + reached);
    }
    if (start < pivot) answers.push(start, frame);
    if (end > pivot) answers.push(length + end - 1, frame);
  }

  states.update(columns, sequence(length), length * 2);
  steps.apply(states, states, length * 2);
  context.memory.grow(states.byteSize);
  const results = call.create();
  answers.apply(states, results, starts.length);
  context.memory.grow(-states.byteSize);
  return results.finish(starts.length);
}

class MergeList {
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private count = 0;

  constructor(capacity: number) {
    this.from = new Int32Array(capacity);
    this.to = new Int32Array(capacity);
  }

  push(from: number, to: number): void {
    this.from[this.count] = from;
    this.to[this.count++] = to;
  }

  apply(source: Accumulator, target: Accumulator, groupCount: number): void {
    const { from, to, count } = this;
    target.merge?.(source, from.subarray(0, count), to.subarray(0, count), groupCount);
  }
}

/** Each frame as a group of its own. The cost is the sum of the frames' widths. */
async function frameByFrame(
  call: CompiledAggregate,
  columns: readonly Column[],
  { starts, ends }: Ranges,
  context: OperatorContext,
): Promise<Column> {
  const parts: Column[] = [];
  for (let first = 0, last = 0; first < starts.length; first = last) {
    let size = 0;
    for (; last < starts.length && size < CHUNK_ROWS; last++) size += ends[last] - starts[last];
    const rows = new Int32Array(size);
    const groups = new Int32Array(size);
    for (let frame = first, at = 0; frame < last; frame++) {
      for (let row = starts[frame]; row < ends[frame]; row++, at++) {
        rows[at] = row;
        groups[at] = frame - first;
      }
    }
    const state = call.create();
    if (size > 0)
      state.update(
        columns.map((column) => take(column, rows)),
        groups,
        last - first,
      );
    parts.push(state.finish(last - first));
    context.memory.grow(byteSize(parts[parts.length - 1]));
    await context.pause();
  }
  return concat(parts[0].type, parts);
}

import type { Column } from "../../columns/column.js";
import { slice } from "../../columns/take.js";
import type { Accumulator } from "../../functions/definition.js";
import type { Ranges } from "./arrangement.js";
import { MergeList } from "./merge-list.js";

/** A round takes about this many rows, unless its frames are wider. */
const ROUND_ROWS = 2 ** 14;

/** Where the walk over the frames stands between rounds. */
interface Cursor {
  frame: number;
  pivot: number;
  /** The end of the last frame. */
  reached: number;
}

/** Results for some frames, and the memory that computing them took. */
export interface Part {
  readonly results: Column;
  readonly workingBytes: number;
}

/**
 * A few merges a row, whatever the width, and nothing is ever subtracted, so floats do not drift.
 * Each frame is split at a pivot: the state from its start to the pivot, built backwards whenever
 * the start passes the pivot, and the state from the pivot to its end, built forwards.
 * Where rounds end has no effect on which states are merged.
 */
export function* byMerging(
  create: () => Accumulator,
  columns: readonly Column[],
  frames: Ranges,
): Generator<Part> {
  const cursor: Cursor = { frame: 0, pivot: 0, reached: 0 };
  const steps = new MergeList();
  const answers = new MergeList();
  let previous: { states: Accumulator; last: number } | undefined;
  while (cursor.frame < frames.starts.length) {
    const first = cursor.frame;
    const [start, end] = [frames.starts[first], frames.ends[first]];
    // An offset in months, or across a change of the clocks, can move an edge back.
    if (start >= cursor.reached || start < frames.starts[first - 1] || end < cursor.reached) {
      cursor.pivot = cursor.reached = start;
    }
    const base = start === cursor.pivot ? cursor.reached : start;
    const states = create();
    if (previous && base > start) {
      steps.push(previous.last, forward(-1));
      steps.apply(previous.states, states, 1);
    }
    planRound(frames, cursor, base, steps, answers);

    const length = cursor.reached - base;
    const groups = new Int32Array(length);
    for (let row = 0; row < length; row++) groups[row] = backward(row);
    const rows = columns.map((column) => slice(column, base, cursor.reached));
    if (length > 0) states.update(rows, groups, backward(length));
    steps.apply(states, states, backward(length));
    const results = create();
    answers.apply(states, results, cursor.frame - first);
    previous = { states, last: forward(length - 1) };
    const workingBytes = states.byteSize + results.byteSize + length * 44;
    yield { results: results.finish(cursor.frame - first), workingBytes };
  }
}

/** The group that holds a round's row alone, and later the rows from it to the pivot. */
function backward(row: number): number {
  return row * 2 + 1;
}

/** The group that holds the rows from the pivot up to and including a round's row. */
function forward(row: number): number {
  return row * 2 + 2;
}

/** Lists the merges for as many frames as suit a round whose rows begin at `base`. */
function planRound(
  { starts, ends }: Ranges,
  cursor: Cursor,
  base: number,
  steps: MergeList,
  answers: MergeList,
): void {
  const first = cursor.frame;
  let { frame, pivot, reached } = cursor;
  for (; frame < starts.length; frame++) {
    const start = starts[frame];
    const end = ends[frame];
    if (frame > first) {
      if (start < starts[frame - 1] || end < reached || (start > pivot && start < base)) break;
      if (start >= pivot && reached - base >= ROUND_ROWS) break;
    }
    if (start >= reached) pivot = reached = start;
    else if (start > pivot) {
      pivot = reached = end;
      for (let row = end - 2 - base; row >= start - base; row--) {
        steps.push(backward(row + 1), backward(row));
      }
    }
    for (; reached < end; reached++) {
      if (reached > pivot) steps.push(forward(reached - base - 1), forward(reached - base));
      steps.push(backward(reached - base), forward(reached - base));
    }
    if (start < pivot) answers.push(backward(start - base), frame - first);
    if (end > pivot) answers.push(forward(end - 1 - base), frame - first);
  }
  Object.assign(cursor, { frame, pivot, reached });
}

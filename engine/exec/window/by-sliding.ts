import type { Column } from "../../columns/column.js";
import { slice } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import type { Slider } from "../../functions/aggregate/traits.js";
import type { Accumulator } from "../../functions/definition.js";
import type { Ranges } from "./arrangement.js";
import type { Part } from "./by-merging.js";
import { MergeList } from "./merge-list.js";

export type SliderMaker = (args: readonly Column[], frameCount: number) => Slider;

/** A round takes this many rows, or several times its first frame, which it has to fill afresh. */
const ROUND_ROWS = 2 ** 14;
const ROUND_WIDTHS = 8;
/** Sort keys, ranks, counts and a result. */
const SLIDER_BYTES_A_ROW = 48;

/** Lets each row enter and leave a slider. Rounds keep what it indexes small enough for the cache. */
export function* bySliding(
  makeSlider: SliderMaker,
  columns: readonly Column[],
  frames: Ranges,
): Generator<Part> {
  const { starts, ends } = frames;
  for (let first = 0, last = 0; first < starts.length; first = last) {
    const base = starts[first];
    const limit = base + Math.max(ROUND_ROWS, (ends[first] - base) * ROUND_WIDTHS);
    let top = base;
    for (; last < starts.length && starts[last] >= base && ends[last] <= limit; last++) {
      top = Math.max(top, ends[last]);
    }
    const rows = columns.map((column) => slice(column, base, top));
    const slider = makeSlider(rows, last - first);
    follow(slider, starts.subarray(first, last), ends.subarray(first, last));
    yield { results: slider.finish(), workingBytes: (top - base) * SLIDER_BYTES_A_ROW };
  }
}

/** The slider's rows count from the first frame's start. */
function follow(slider: Slider, starts: Int32Array, ends: Int32Array): void {
  const base = starts[0];
  let low = 0;
  let high = 0;
  for (let frame = 0; frame < starts.length; frame++) {
    const start = starts[frame] - base;
    const end = ends[frame] - base;
    while (high < end) slider.add(high++);
    while (low > start) slider.add(--low);
    while (low < start) slider.remove(low++);
    while (high > end) slider.remove(--high);
    slider.emit(frame, start, end);
  }
}

/** How many merges may wait before they are run. */
const MAX_PENDING = 2 ** 16;

/**
 * A slider for an aggregate that can merge, in any order, but cannot take a row out again. A row
 * stays for a run of frames, so it is merged into the few nodes of a segment tree that cover the
 * run; at the end, each node is merged into its children, and the leaves are the frames.
 */
export function mergingSlider(
  create: () => Accumulator,
  args: readonly Column[],
  frameCount: number,
): Slider {
  const { length } = args[0];
  const rows = create();
  if (length > 0) rows.update(args, sequence(length), length);
  const tree = create();
  const nodeCount = frameCount * 2;
  const merges = new MergeList();
  const since = new Int32Array(length).fill(-1);
  let next = 0;

  const remove = (row: number): void => {
    let low = since[row] + frameCount;
    for (let high = next + frameCount; low < high; low >>= 1, high >>= 1) {
      if (low & 1) merges.push(row, low++);
      if (high & 1) merges.push(row, --high);
    }
    since[row] = -1;
    if (merges.length >= MAX_PENDING) merges.apply(rows, tree, nodeCount);
  };
  return {
    add: (row) => (since[row] = next),
    remove,
    emit: () => next++,
    finish() {
      for (let row = 0; row < length; row++) if (since[row] >= 0) remove(row);
      merges.apply(rows, tree, nodeCount);
      for (let node = 2; node < nodeCount; node++) merges.push(node >> 1, node);
      merges.apply(tree, tree, nodeCount);
      const results = create();
      for (let frame = 0; frame < frameCount; frame++) merges.push(frameCount + frame, frame);
      merges.apply(tree, results, frameCount);
      return results.finish(frameCount);
    },
  };
}

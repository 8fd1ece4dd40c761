import type { Column } from "../../../columns/column.js";
import { eachRow } from "../../../columns/loops.js";
import { FLOAT64 } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { PackedState } from "./packed.js";
import { doubles, numberResults } from "./results.js";

// Both keep means and sums of squared deviations from them (Welford's update, and Chan's merge),
// so that values far from zero lose no digits to cancellation.

/** For each group: the count, the mean, and the sum of squared deviations. */
export class Moments extends PackedState implements Accumulator {
  /** `result` is asked only about groups that have rows. */
  constructor(private readonly result: (count: number, squares: number) => number | null) {
    super(3);
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    addValues(groups.length, this.reserve(groupCount), doubles(column), groups);
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    const source = other.state;
    for (let i = 0; i < from.length; i++) {
      const a = to[i] * 3;
      const b = from[i] * 3;
      if (b >= source.length || source[b] === 0) continue;
      const share = source[b] / (state[a] + source[b]);
      const gap = source[b + 1] - state[a + 1];
      state[a + 2] += source[b + 2] + state[a] * share * gap * gap;
      state[a + 1] += gap * share;
      state[a] += source[b];
    }
  }

  finish(groupCount: number): Column {
    const state = this.reserve(groupCount);
    return numberResults(FLOAT64, groupCount, (group) =>
      state[group * 3] === 0 ? null : this.result(state[group * 3], state[group * 3 + 2]),
    );
  }
}

/** A group of pairs. `xx`, `yy` and `xy` are sums of products of deviations from the means. */
export interface PairSummary {
  readonly count: number;
  readonly meanX: number;
  readonly meanY: number;
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

const WIDTH = 6;

/** For each group: the fields of `PairSummary`, in order. The arguments are y, then x. */
export class PairMoments extends PackedState implements Accumulator {
  /** `result` is asked only about groups that have rows. */
  constructor(private readonly result: (pairs: PairSummary) => number | null) {
    super(WIDTH);
  }

  update(args: readonly Column[], groups: Int32Array, groupCount: number): void {
    addPairs(this.reserve(groupCount), doubles(args[0]), doubles(args[1]), groups);
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    const source = other.state;
    for (let i = 0; i < from.length; i++) {
      const a = to[i] * WIDTH;
      const b = from[i] * WIDTH;
      if (b >= source.length || source[b] === 0) continue;
      const share = source[b] / (state[a] + source[b]);
      const weight = state[a] * share;
      const gapX = source[b + 1] - state[a + 1];
      const gapY = source[b + 2] - state[a + 2];
      state[a] += source[b];
      state[a + 1] += gapX * share;
      state[a + 2] += gapY * share;
      state[a + 3] += source[b + 3] + weight * gapX * gapX;
      state[a + 4] += source[b + 4] + weight * gapY * gapY;
      state[a + 5] += source[b + 5] + weight * gapX * gapY;
    }
  }

  finish(groupCount: number): Column {
    const state = this.reserve(groupCount);
    return numberResults(FLOAT64, groupCount, (group) => {
      const at = group * WIDTH;
      if (state[at] === 0) return null;
      return this.result({
        count: state[at],
        meanX: state[at + 1],
        meanY: state[at + 2],
        xx: state[at + 3],
        yy: state[at + 4],
        xy: state[at + 5],
      });
    });
  }
}

const addValues = eachRow((row, state: Float64Array, values: Float64Array, groups: Int32Array) => {
  const at = groups[row] * 3;
  const value = values[row];
  const gap = value - state[at + 1];
  const mean = (state[at + 1] += gap / ++state[at]);
  state[at + 2] += gap * (value - mean);
});

function addPairs(
  state: Float64Array,
  ys: Float64Array,
  xs: Float64Array,
  groups: Int32Array,
): void {
  for (let row = 0; row < groups.length; row++) {
    const at = groups[row] * WIDTH;
    const count = ++state[at];
    const gapX = xs[row] - state[at + 1];
    const gapY = ys[row] - state[at + 2];
    const restX = xs[row] - (state[at + 1] += gapX / count);
    const restY = ys[row] - (state[at + 2] += gapY / count);
    state[at + 3] += gapX * restX;
    state[at + 4] += gapY * restY;
    state[at + 5] += gapX * restY;
  }
}

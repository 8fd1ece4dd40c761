import { grow } from "../../../columns/grow.js";
import { eachRow } from "../../../columns/loops.js";

/** A state of a fixed number of doubles a group, side by side so that a row touches one cache line. */
export abstract class PackedState {
  readonly keepsNoInput = true;
  protected state: Float64Array = new Float64Array(0);

  constructor(private readonly width: number) {}

  get byteSize(): number {
    return this.state.byteLength;
  }

  save(): unknown {
    return this.state;
  }

  load(saved: unknown): void {
    this.state = saved as Float64Array;
  }

  /** The state, with zeros for the groups that are new. */
  protected reserve(groupCount: number): Float64Array {
    return (this.state = grow(this.state, groupCount * this.width));
  }
}

/** The states of some groups, with `absent` for those that the array has not grown to. */
export function takeOr(state: Float64Array, groups: Int32Array, absent: number): Float64Array {
  const taken = new Float64Array(groups.length);
  gatherOr(groups.length, state, groups, absent, taken);
  return taken;
}

const gatherOr = eachRow(
  (i, state: Float64Array, groups: Int32Array, absent: number, taken: Float64Array) => {
    taken[i] = groups[i] < state.length ? state[groups[i]] : absent;
  },
);

/** Merges states of one double a group by adding them. */
export const addStates = eachRow(
  (i, state: Float64Array, source: Float64Array, from: Int32Array, to: Int32Array) => {
    if (from[i] < source.length) state[to[i]] += source[from[i]];
  },
);

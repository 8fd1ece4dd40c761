import type { Column } from "../../../columns/column.js";
import { FLOAT64 } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { PackedState } from "./packed.js";
import { doubles, numberResults } from "./results.js";

/** For each group: the sum and the count. */
export class FloatSums extends PackedState implements Accumulator {
  constructor(private readonly result: (sum: number, count: number) => number) {
    super(2);
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    if (groupCount === 1) addAllToOne(state, doubles(column));
    else addFloats(state, doubles(column), groups);
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    const source = other.state;
    for (let i = 0; i < from.length; i++) {
      const at = from[i] * 2;
      if (at >= source.length) continue;
      state[to[i] * 2] += source[at];
      state[to[i] * 2 + 1] += source[at + 1];
    }
  }

  finish(groupCount: number): Column {
    const state = this.reserve(groupCount);
    return numberResults(FLOAT64, groupCount, (group) => {
      const count = state[group * 2 + 1];
      return count === 0 ? null : this.result(state[group * 2], count);
    });
  }
}

function addFloats(state: Float64Array, values: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    const at = groups[row] * 2;
    state[at] += values[row];
    state[at + 1]++;
  }
}

function addAllToOne(state: Float64Array, values: Float64Array): void {
  let sum = state[0];
  for (let row = 0; row < values.length; row++) sum += values[row];
  state[0] = sum;
  state[1] += values.length;
}

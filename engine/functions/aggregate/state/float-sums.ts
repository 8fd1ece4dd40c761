import type { Column } from "../../../columns/column.js";
import { eachRow, foldRows } from "../../../columns/loops.js";
import { FLOAT64 } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { addStates, PackedState } from "./packed.js";
import { doubles, numberResults } from "./results.js";
import { reserveTotals, totalsColumn } from "./totals.js";

export class FloatSums extends PackedState implements Accumulator {
  constructor() {
    super(1);
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    if (groupCount > 1) addToSums(groups.length, state, doubles(column), groups);
    else if (groups.length > 0) state[0] = total(groups.length, state[0] + 0, doubles(column));
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    addStates(from.length, this.reserve(groupCount), other.state, from, to);
  }

  finish(groupCount: number): Column {
    return totalsColumn(FLOAT64, this.reserve(groupCount).subarray(0, groupCount));
  }

  protected override reserve(groupCount: number): Float64Array {
    return (this.state = reserveTotals(this.state, groupCount));
  }
}

/** For each group: the sum and the count. */
export class FloatMeans extends PackedState implements Accumulator {
  constructor() {
    super(2);
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    if (groupCount > 1) return addToMeans(groups.length, state, doubles(column), groups);
    state[0] = total(groups.length, state[0], doubles(column));
    state[1] += groups.length;
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    mergeMeans(from.length, this.reserve(groupCount), other.state, from, to);
  }

  finish(groupCount: number): Column {
    const state = this.reserve(groupCount);
    return numberResults(FLOAT64, groupCount, (group) => {
      const count = state[group * 2 + 1];
      return count === 0 ? null : state[group * 2] / count;
    });
  }
}

const total = foldRows((row, sum, values: Float64Array) => sum + values[row]);

/** Adding 0 turns a value of -0 into 0. */
const addToSums = eachRow((row, state: Float64Array, values: Float64Array, groups: Int32Array) => {
  state[groups[row]] += values[row] + 0;
});

const addToMeans = eachRow((row, state: Float64Array, values: Float64Array, groups: Int32Array) => {
  const at = groups[row] << 1;
  state[at] += values[row];
  state[at + 1]++;
});

const mergeMeans = eachRow(
  (i, state: Float64Array, source: Float64Array, from: Int32Array, to: Int32Array) => {
    const at = from[i] << 1;
    if (at >= source.length) return;
    state[to[i] << 1] += source[at];
    state[(to[i] << 1) + 1] += source[at + 1];
  },
);

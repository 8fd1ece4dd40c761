import { type Column, numberColumn, structColumn } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { eachRow } from "../../../columns/loops.js";
import { FLOAT64, structType } from "../../../types/data-type.js";
import { doubles } from "./results.js";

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

  saveColumn(groupCount: number): Column {
    const { width } = this;
    const state = this.reserve(groupCount);
    if (width === 1) return numberColumn(FLOAT64, state.subarray(0, groupCount));
    const fields = Array.from({ length: width }, (_, k) => {
      const values = new Float64Array(groupCount);
      copyStrided(groupCount, state.subarray(k), width, values, 1);
      return numberColumn(FLOAT64, values);
    });
    return stateColumn(fields);
  }

  loadColumn(column: Column): void {
    const { width } = this;
    if (column.layout !== "struct") return void (this.state = doubles(column));
    this.state = new Float64Array(column.length * width);
    column.fields.forEach((field, k) =>
      copyStrided(column.length, doubles(field), 1, this.state.subarray(k), width),
    );
  }

  /** The state, with zeros for the groups that are new. */
  protected reserve(groupCount: number): Float64Array {
    return (this.state = grow(this.state, groupCount * this.width));
  }
}

const copyStrided = eachRow(
  (i, source: Float64Array, from: number, target: Float64Array, to: number) => {
    target[i * to] = source[i * from];
  },
);

/** The parts of a state as one column. */
export function stateColumn(fields: readonly Column[]): Column {
  const type = structType(fields.map((field, k) => ({ name: String(k), type: field.type })));
  return structColumn(type, fields[0].length, fields);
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

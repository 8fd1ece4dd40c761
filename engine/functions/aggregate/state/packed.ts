import { grow } from "../../../columns/grow.js";

// The loops over rows, here and in the other states, are functions of typed arrays alone. V8 throws
// away compiled code that has touched a query's own objects once those are collected.

/** A state of a fixed number of doubles a group, side by side so that a row touches one cache line. */
export abstract class PackedState {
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

import { grow } from "../../columns/grow.js";
import type { Accumulator } from "../../functions/definition.js";

/** Merges of one group's state into another's, noted so that they can run in one call. */
export class MergeList {
  length = 0;
  private from = new Int32Array(64);
  private to = new Int32Array(64);

  push(from: number, to: number): void {
    if (this.length === this.from.length) {
      this.from = grow(this.from, this.length + 1);
      this.to = grow(this.to, this.length + 1);
    }
    this.from[this.length] = from;
    this.to[this.length++] = to;
  }

  /** Runs them in order, and is empty afterwards. `groupCount` is the target's. */
  apply(source: Accumulator, target: Accumulator, groupCount: number): void {
    const { from, to, length } = this;
    target.merge?.(source, from.subarray(0, length), to.subarray(0, length), groupCount);
    this.length = 0;
  }
}

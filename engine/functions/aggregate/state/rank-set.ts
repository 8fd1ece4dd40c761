/** A set of numbers below `capacity` that can say which is its kth least: a Fenwick tree. */
export class RankSet {
  size = 0;
  private readonly tree: Int32Array;

  constructor(capacity: number) {
    this.tree = new Int32Array(capacity + 1);
  }

  /** Adds a number that is absent, with 1, or removes one that is present, with -1. */
  change(member: number, by: 1 | -1): void {
    const { tree } = this;
    this.size += by;
    for (let node = member + 1; node < tree.length; node += node & -node) tree[node] += by;
  }

  /** The member with `k` others below it. */
  at(k: number): number {
    const { tree } = this;
    let node = 0;
    for (let step = 1 << (31 - Math.clz32(tree.length)); step > 0; step >>= 1) {
      if (node + step >= tree.length || tree[node + step] > k) continue;
      node += step;
      k -= tree[node];
    }
    return node;
  }
}

/** Values in ascending order with NaN last, each with a positive weight. */
export interface Weighted {
  readonly means: ArrayLike<number>;
  /** Null if every weight is 1. */
  readonly weights: ArrayLike<number> | null;
}

/**
 * Dunning's t-digest: a distribution as a bounded number of weighted centroids, which are small
 * near the ends and large in the middle. Values that are not finite would poison a mean, so they
 * are only weighed. A digest does not change once it is made.
 */
export class TDigest {
  static readonly EMPTY = new TDigest();

  private readonly means: number[] = [];
  private readonly weights: number[] = [];
  /** The weight and the range of the finite values. */
  private weight = 0;
  private min = Infinity;
  private max = -Infinity;
  /** The weights of -Infinity, Infinity and NaN. */
  private below = 0;
  private above = 0;
  private undefinedWeight = 0;

  get byteSize(): number {
    return 160 + this.means.length * 16;
  }

  /** This digest with more values, in about `size` centroids at most. */
  with({ means, weights }: Weighted, size: number): TDigest {
    const next = this.emptyCopy();
    let start = 0;
    let end = means.length;
    for (let i = 0; i < means.length; i++) {
      const weight = weights ? weights[i] : 1;
      if (Number.isFinite(means[i])) next.weight += weight;
      else if (means[i] < 0) [next.below, start] = [next.below + weight, i + 1];
      else if (means[i] > 0) [next.above, end] = [next.above + weight, end - 1];
      else [next.undefinedWeight, end] = [next.undefinedWeight + weight, end - 1];
    }
    if (start < end) {
      next.min = Math.min(next.min, means[start]);
      next.max = Math.max(next.max, means[end - 1]);
    }
    next.compress(this, { means, weights }, start, end, size);
    return next;
  }

  merged(other: TDigest, size: number): TDigest {
    if (this === TDigest.EMPTY) return other;
    if (other === TDigest.EMPTY) return this;
    const next = this.with({ means: other.means, weights: other.weights }, size);
    next.min = Math.min(next.min, other.min);
    next.max = Math.max(next.max, other.max);
    next.below += other.below;
    next.above += other.above;
    next.undefinedWeight += other.undefinedWeight;
    return next;
  }

  /** The value with `fraction` of the weight below it, or null if there is no weight. */
  quantile(fraction: number): number | null {
    const { below, weight, above, undefinedWeight } = this;
    const total = below + weight + above + undefinedWeight;
    if (total === 0) return null;
    const rank = fraction * total - below;
    if (weight > 0 && rank >= 0 && (rank < weight || above + undefinedWeight === 0)) {
      return this.finiteAt(rank);
    }
    if (rank < 0 || below === total) return -Infinity;
    return rank < weight + above || undefinedWeight === 0 ? Infinity : NaN;
  }

  /** As DataFusion does: along the slope between a centroid's neighbours, and never past them. */
  private finiteAt(rank: number): number {
    const { means, weights } = this;
    if (rank <= 0) return this.min;
    if (rank >= this.weight) return this.max;
    const last = means.length - 1;
    let at = 0;
    let before = 0;
    while (at < last && rank >= before + weights[at]) before += weights[at++];
    const [left, right] = [Math.max(at - 1, 0), Math.min(at + 1, last)];
    const slope =
      right - left === 2 ? means[right] / 2 - means[left] / 2 : means[right] - means[left];
    const offset = (rank - before) / weights[at] - 0.5;
    const value = offset === 0 ? means[at] : means[at] + offset * slope;
    const least = at === 0 ? this.min : means[left];
    return Math.min(Math.max(value, least), at === last ? this.max : means[right]);
  }

  /** Walks both sorted lists as one, and starts a centroid whenever the last has had its share. */
  private compress(old: TDigest, added: Weighted, start: number, end: number, size: number): void {
    const { means, weights } = this;
    // DataFusion's digest of weighted values gives its first centroid no share, and so does this.
    const lag = added.weights ? 1 : 0;
    let passed = 0;
    let limit = -1;
    for (let i = 0, j = start; i < old.means.length || j < end;) {
      const isOld = j === end || (i < old.means.length && old.means[i] < added.means[j]);
      const mean = isOld ? old.means[i] : added.means[j];
      const weight = isOld ? old.weights[i] : added.weights ? added.weights[j] : 1;
      if (isOld) i++;
      else j++;
      passed += weight;
      if (passed <= limit) {
        const at = means.length - 1;
        const share = weight / (weights[at] += weight);
        if (mean !== means[at]) means[at] = means[at] * (1 - share) + mean * share;
      } else {
        means.push(mean);
        weights.push(weight);
        limit = shareUpTo(Math.max(means.length - lag, 1) / size) * this.weight;
      }
    }
  }

  private emptyCopy(): TDigest {
    const copy = new TDigest();
    copy.weight = this.weight;
    copy.min = this.min;
    copy.max = this.max;
    copy.below = this.below;
    copy.above = this.above;
    copy.undefinedWeight = this.undefinedWeight;
    return copy;
  }
}

/** The share of the weight that this share of the centroids may hold: an S of two parabolas. */
function shareUpTo(centroids: number): number {
  if (centroids >= 1) return Infinity;
  return centroids < 0.5 ? 2 * centroids * centroids : 1 - 2 * (1 - centroids) * (1 - centroids);
}

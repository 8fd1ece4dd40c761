/** Values in ascending order with NaN last, each with a positive weight. */
export interface Weighted {
  readonly means: Float64Array;
  /** Null if every weight is 1. */
  readonly weights: Float64Array | null;
}

/**
 * Dunning's t-digest: a distribution as a bounded number of weighted centroids, which are small
 * near the ends and large in the middle. Values that are not finite would poison a mean, so they
 * are only weighed. A digest does not change once it is made.
 */
export class TDigest {
  static readonly EMPTY = new TDigest();

  private means: number[] = [];
  private weights: number[] = [];
  /** The weight and the range of the finite values. */
  private weight = 0;
  private min = Infinity;
  private max = -Infinity;
  /** The weights of -Infinity, Infinity and NaN. */
  private below = 0;
  private above = 0;
  private undefinedWeight = 0;

  get byteSize(): number {
    return this === TDigest.EMPTY ? 0 : 240 + this.means.length * 16;
  }

  /** This digest with more values, in about `size` centroids at most. */
  with({ means, weights }: Weighted, size: number): TDigest {
    const next = this.emptyCopy();
    let start = 0;
    let end = means.length;
    for (; start < end && means[start] === -Infinity; start++) next.below += weights?.[start] ?? 1;
    for (; end > start && !Number.isFinite(means[end - 1]); end--) {
      if (means[end - 1] > 0) next.above += weights?.[end - 1] ?? 1;
      else next.undefinedWeight += weights?.[end - 1] ?? 1;
    }
    if (weights) for (let i = start; i < end; i++) next.weight += weights[i];
    else next.weight += end - start;
    if (start < end) {
      next.min = Math.min(next.min, means[start]);
      next.max = Math.max(next.max, means[end - 1]);
    }
    const [values, valueWeights] = [
      means.subarray(start, end),
      weights && weights.subarray(start, end),
    ];
    [next.means, next.weights] = compress(
      this.means,
      this.weights,
      values,
      valueWeights,
      next.weight,
      size,
    );
    return next;
  }

  merged(other: TDigest, size: number): TDigest {
    if (this === TDigest.EMPTY) return other;
    if (other === TDigest.EMPTY) return this;
    const next = this.with(
      { means: new Float64Array(other.means), weights: new Float64Array(other.weights) },
      size,
    );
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

  private finiteAt(rank: number): number {
    const { means, weights } = this;
    if (rank <= 0) return this.min;
    if (rank >= this.weight) return this.max;
    let at = 0;
    let before = 0;
    while (at < means.length - 1 && rank >= before + weights[at]) before += weights[at++];
    const share = (rank - before) / weights[at];
    const value = withinCentroid(means[at - 1] ?? NaN, means[at], means[at + 1] ?? NaN, share);
    return Math.min(Math.max(value, this.min), this.max);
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

/** Walks both sorted lists as one, and starts a centroid whenever the last has had its share. */
function compress(
  oldMeans: readonly number[],
  oldWeights: readonly number[],
  values: Float64Array,
  valueWeights: Float64Array | null,
  total: number,
  size: number,
): [means: number[], weights: number[]] {
  const means: number[] = [];
  const weights: number[] = [];
  // DataFusion's digest of weighted values gives its first centroid no share, and so does this.
  const lag = valueWeights ? 1 : 0;
  let passed = 0;
  let limit = -1;
  // The open centroid: its first value, its weight, and its weighted distances from that value.
  let first = 0;
  let held = 0;
  let excess = 0;
  for (let i = 0, j = 0; i < oldMeans.length || j < values.length;) {
    const isOld = j === values.length || (i < oldMeans.length && oldMeans[i] < values[j]);
    const mean = isOld ? oldMeans[i] : values[j];
    const weight = isOld ? oldWeights[i] : valueWeights ? valueWeights[j] : 1;
    if (isOld) i++;
    else j++;
    passed += weight;
    const widened = excess + (mean - first) * weight;
    if (passed <= limit && widened < Infinity) {
      excess = widened;
      held += weight;
      continue;
    }
    if (held > 0) {
      means.push(first + excess / held);
      weights.push(held);
    }
    first = mean;
    held = weight;
    excess = 0;
    limit = shareUpTo(Math.max(means.length + 1 - lag, 1) / size) * total;
  }
  if (held > 0) {
    means.push(first + excess / held);
    weights.push(held);
  }
  return [means, weights];
}

/**
 * The value `share` of the way through a centroid's weight. As in DataFusion, it lies along the
 * slope between the neighbours, and never past them. A neighbour that is not finite is absent.
 */
export function withinCentroid(left: number, mean: number, right: number, share: number): number {
  if (share === 0.5) return mean;
  const [hasLeft, hasRight] = [Number.isFinite(left), Number.isFinite(right)];
  const slope =
    hasLeft && hasRight
      ? right / 2 - left / 2
      : (hasRight ? right : mean) - (hasLeft ? left : mean);
  const value = mean + (share - 0.5) * slope;
  return hasLeft && value < left ? left : hasRight && value > right ? right : value;
}

/** The share of the weight that this share of the centroids may hold: an S of two parabolas. */
function shareUpTo(centroids: number): number {
  if (centroids >= 1) return Infinity;
  return centroids < 0.5 ? 2 * centroids * centroids : 1 - 2 * (1 - centroids) * (1 - centroids);
}

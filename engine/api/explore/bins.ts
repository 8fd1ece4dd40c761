/** Bins of one width, side by side. */
export interface BinLayout {
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

/** What kind of number is being binned. */
export interface Grain {
  /** The gap between neighbouring values: 1 for integers, a day for dates, 0 for floats. */
  readonly gap: number;
  /** Whether they are milliseconds, whose round widths are seconds, minutes, hours and days. */
  readonly time: boolean;
}

const mostRoundBins = 20;
const [second, minute, hour, day] = [1000, 60_000, 3_600_000, 86_400_000];
const clockSteps = [
  ...[second, minute].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((count) => count * hour),
];
const monthSteps = [1, 3, 6, ...[1, 2, 5, 10, 20, 50, 100].map((years) => 12 * years)];

/** Exactly `count` bins from `low` to `high`. A single value gets a range around it. */
export function equalBins(low: number, high: number, count: number): BinLayout {
  const step = high / count - low / count;
  if (step / 2 > 0) return { start: low, step, count };
  const width = Math.max(1, Math.abs(low) * 1e-6);
  return { start: low - width / 2, step: width / count, count };
}

/** The narrowest bins of a round width, of which no more than `most` cover the values. */
export function roundBins(
  low: number,
  high: number,
  { gap, time }: Grain,
  most = mostRoundBins,
): BinLayout {
  const narrowest = Math.max(gap, high / most - low / most);
  for (const step of narrowest > 0 ? roundSteps(narrowest, time) : []) {
    const first = Math.floor(low / step);
    // Whole values on the last edge start a bin of their own, or that bin would hold one too many.
    const count = (gap > 0 ? Math.floor(high / step) + 1 : Math.ceil(high / step)) - first;
    const fits =
      count >= 1 && count <= most && Number.isFinite(Math.abs(first * step) + count * step);
    if (fits) return { start: first * step, step, count };
  }
  return equalBins(low, high, low === high ? 1 : most);
}

/**
 * The edges of up to `most` bins of whole months or years, for a span of time that is too long for
 * bins of days. Undefined for a shorter span, or one of thousands of years.
 */
export function calendarEdges(
  low: number,
  high: number,
  most = mostRoundBins,
): number[] | undefined {
  if (high - low < 190 * day) return undefined;
  const [first, last] = [low, high].map((time) => {
    const date = new Date(Math.floor(time));
    return 12 * date.getUTCFullYear() + date.getUTCMonth();
  });
  for (const step of monthSteps) {
    const start = Math.floor(first / step);
    const length = Math.floor(last / step) - start + 2;
    if (!(length <= most + 1)) continue;
    const edges = Array.from({ length }, (_, at) =>
      new Date(0).setUTCFullYear(0, (start + at) * step),
    );
    return edges.some(Number.isNaN) ? undefined : edges;
  }
  return undefined;
}

function roundSteps(least: number, time: boolean): number[] {
  const decades = (unit: number, from: number): number[] => {
    const power = Math.floor(Math.log10(from / unit));
    return [1, 2, 5, 10, 20].map((digit) => Number(`${digit}e${power}`) * unit);
  };
  const steps = time
    ? [...decades(1, Math.min(least, 100)), ...clockSteps, ...decades(day, Math.max(least, day))]
    : decades(1, least);
  return steps.filter((step) => step >= least);
}

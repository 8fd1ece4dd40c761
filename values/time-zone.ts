type OffsetLookup = (epochSeconds: number) => number;

/** A stretch of time in which a zone's offset changes at most once. */
interface Span {
  readonly before: number;
  readonly after: number;
  readonly changeAt: number;
}

/** No zone has changed its offset and changed it back within two days. */
const spanSeconds = 2 * 86_400;
const maxCachedSpans = 100_000;
/** Intl reads a Date, which reaches 8.64e15 ms from the epoch. */
const maxSeconds = 8.64e12;

const lookups = new Map<string, OffsetLookup>();

/** Seconds that `zone` is ahead of UTC at an instant. It is an IANA name, or such as `+05:30`. */
export function zoneOffsetSeconds(zone: string, epochSeconds: number): number {
  let lookup = lookups.get(zone);
  if (!lookup) lookups.set(zone, (lookup = createLookup(zone)));
  return lookup(epochSeconds);
}

function createLookup(zone: string): OffsetLookup {
  const fixed = zone === "UTC" || zone === "Z" ? 0 : parseOffset(zone);
  return fixed === undefined ? cacheBySpan(intlLookup(zone)) : () => fixed;
}

function parseOffset(text: string): number | undefined {
  const match = /^([+-])([01]\d|2[0-3])(?::?([0-5]\d))?(?::([0-5]\d))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, hours, minutes = 0, seconds = 0] = match;
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === "-" ? 0 - size : size;
}

function intlLookup(timeZone: string): OffsetLookup {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch (cause) {
    throw new RangeError(
      `Unknown time zone ${JSON.stringify(timeZone)}. ` +
        `Use an IANA name such as "Europe/Paris", or an offset such as "+01:00".`,
      { cause },
    );
  }
  return (seconds) => {
    const text = format.format(Math.max(-maxSeconds, Math.min(maxSeconds, seconds)) * 1000);
    return parseOffset(text.slice(text.indexOf("GMT") + 3)) ?? 0;
  };
}

function cacheBySpan(exact: OffsetLookup): OffsetLookup {
  const spans = new Map<number, Span>();
  return (seconds) => {
    const index = Math.floor(seconds / spanSeconds);
    let span = spans.get(index);
    if (!span) {
      if (spans.size >= maxCachedSpans) spans.clear();
      spans.set(index, (span = measureSpan(exact, index * spanSeconds)));
    }
    return seconds < span.changeAt ? span.before : span.after;
  };
}

function measureSpan(exact: OffsetLookup, start: number): Span {
  let [low, high] = [start, start + spanSeconds];
  const [before, after] = [exact(low), exact(high)];
  // Past the range of Date the two offsets are equal, so the halves are always exact integers.
  while (before !== after && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (exact(middle) === before) low = middle;
    else high = middle;
  }
  return { before, after, changeAt: high };
}

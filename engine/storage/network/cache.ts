import type { ObjectInfo, Service } from "../services/service.js";
import type { ByteRange } from "../store.js";

/** Larger ranges are fetched in parts, side by side. */
const MOST_A_REQUEST = 2 ** 22;
/** A read that nothing foresaw takes this much at least, since the next is likely to follow it. */
const LEAST_A_READ = 2 ** 14;
const REQUESTS_AT_ONCE = 32;
/** Bytes that have been read are kept up to the first size, and those still to be read to the second. */
const [KEPT_BYTES, MOST_BYTES] = [2 ** 27, 2 ** 30];
const READING_MS = 5000;
/** A failed request is not made again this soon, unless a read has met its error. */
const FAILURE_MS = 250;
const IDLE_MS = 30_000;

interface Span {
  readonly start: number;
  readonly end: number;
  /** Of the call that asked for it. If that is stopped, others that wait must ask again. */
  readonly signal: AbortSignal;
  bytes: Promise<Uint8Array>;
  remove(): void;
  /** Lets a span that waits for its turn go at once. */
  hurry?: () => void;
  failedAt?: number;
  /** When it is taken to have been read: at once if its end was, else a while after its last read. */
  doneAt?: number;
}

/** The ranges that have been fetched, or are on their way, for all threads. */
export class RangeCache {
  private readonly objects = new Map<string, CachedObject>();
  /** Those that have arrived, the oldest first. */
  private readonly held = new Set<Span>();
  private readonly queue = new Set<() => void>();
  private size = 0;
  private active = 0;
  private readonly idle = setTimeout(() => {
    this.shrink(0, () => true);
    this.objects.clear();
  }, IDLE_MS);

  /** `name` must differ for each version of an object. */
  of(name: string, object: ObjectInfo, service: Service): CachedObject {
    this.idle.refresh();
    if (!this.objects.has(name)) this.objects.set(name, new CachedObject(this, object, service));
    return this.objects.get(name) as CachedObject;
  }

  async inTurn(span: Span, request: () => Promise<Uint8Array>): Promise<Uint8Array> {
    await new Promise<void>((resolve) => {
      const start = (): void => {
        this.queue.delete(start);
        span.hurry = undefined;
        this.active++;
        resolve();
      };
      span.hurry = start;
      if (this.active < REQUESTS_AT_ONCE) start();
      else this.queue.add(start);
    });
    try {
      return await request();
    } finally {
      const [next] = this.queue;
      if (--this.active < REQUESTS_AT_ONCE) next?.();
      this.idle.refresh();
      this.shrink(KEPT_BYTES, ({ doneAt = Infinity }) => doneAt < performance.now());
      this.shrink(MOST_BYTES, () => true);
      this.held.add(span);
      this.size += span.end - span.start;
    }
  }

  drop(span: Span): void {
    if (this.held.delete(span)) this.size -= span.end - span.start;
    span.remove();
  }

  private shrink(size: number, mayGo: (span: Span) => boolean): void {
    for (const span of this.held) {
      if (this.size <= size) return;
      if (mayGo(span)) this.drop(span);
    }
  }
}

class CachedObject {
  /** In order, and none overlaps another. */
  private spans: Span[] = [];

  constructor(
    private readonly cache: RangeCache,
    private readonly object: ObjectInfo,
    private readonly service: Service,
  ) {}

  /** A failure stays in its span, for the read that it was fetched for. */
  async fetch(ranges: readonly ByteRange[], signal: AbortSignal): Promise<void> {
    this.dropFailures(FAILURE_MS);
    const spans = merged(ranges).flatMap(([start, end]) => this.cover(start, end, signal));
    await Promise.allSettled(spans.map(({ bytes }) => bytes));
  }

  async read({ start, length }: ByteRange, window: Uint8Array, signal: AbortSignal): Promise<void> {
    const end = start + Math.min(length, window.length);
    for (let at = start; at < end;) {
      const known = this.spans.find((span) => span.start <= at && at < span.end);
      const upTo = known ? start + length : Math.max(start + length, at + LEAST_A_READ);
      const [span] = this.cover(at, upTo, signal);
      span.hurry?.();
      try {
        const bytes = (await span.bytes).subarray(at - span.start, end - span.start);
        window.set(bytes, at - start);
        at += bytes.length;
        span.doneAt = at === span.end ? 0 : performance.now() + READING_MS;
      } catch (error) {
        this.cache.drop(span);
        this.dropFailures(0);
        if (signal.aborted || !span.signal.aborted) throw error;
      }
    }
  }

  private dropFailures(ageMs: number): void {
    for (const span of this.spans)
      if (performance.now() - (span.failedAt ?? Infinity) >= ageMs) this.cache.drop(span);
  }

  private remove(span: Span): void {
    this.spans = this.spans.filter((each) => each !== span);
  }

  /** The spans that hold a range, with requests made for what was missing. */
  private cover(start: number, wantedEnd: number, signal: AbortSignal): Span[] {
    const end = Math.min(wantedEnd, this.object.size);
    const covering: Span[] = [];
    let k = this.spans.findLastIndex((span) => span.end <= start) + 1;
    for (let at = Math.max(start, 0); at < end; at = this.spans[k++].end) {
      const next = this.spans.at(k);
      if (!next || next.start > at) {
        const gap = Math.min(end, next?.start ?? end) - at;
        const length = Math.ceil(gap / Math.ceil(gap / MOST_A_REQUEST));
        this.spans.splice(k, 0, this.request({ start: at, length }, signal));
      }
      covering.push(this.spans[k]);
    }
    return covering;
  }

  private request(range: ByteRange, signal: AbortSignal): Span {
    const span = { start: range.start, end: range.start + range.length, signal } as Span;
    span.remove = () => this.remove(span);
    span.bytes = this.cache.inTurn(span, () => this.service.read(this.object, range, signal));
    span.bytes.catch(() => {
      span.failedAt = performance.now();
      if (signal.aborted) this.cache.drop(span);
    });
    return span;
  }
}

/** Joins ranges whose gap is small beside them, so that fewer requests cost few more bytes. */
function merged(ranges: readonly ByteRange[]): [start: number, end: number][] {
  const joined: [number, number][] = [];
  for (const { start, length } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start - last[1] <= Math.max(1024, length / 8))
      last[1] = Math.max(last[1], start + length);
    else joined.push([start, start + length]);
  }
  return joined;
}

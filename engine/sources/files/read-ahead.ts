import { setMaxListeners } from "node:events";
import { followReads, prefetch } from "../../storage/read.js";
import type { ByteRange, InputFile } from "../../storage/store.js";
import type { Piece } from "../../tables/table-source.js";

// The formats read synchronously. Over a network, a scan fetches what they will read before they
// do, so that requests overlap and all waiting can be stopped by the query's signal.

/** A piece of a file, with the bytes that it will read if those are known. */
export interface FilePiece extends Piece {
  readonly ranges?: readonly ByteRange[];
  /** The rest of its bytes, if `ranges` are indexes that tell which those are. */
  readonly laterRanges?: () => readonly ByteRange[];
}

type Pieces = AsyncIterable<[InputFile, FilePiece]>;

const FILES_AHEAD = 16;
const [PIECES_AHEAD, BYTES_AHEAD] = [128, 2 ** 26];
/** A file that is read in order is fetched in steps of this size. */
const STEP_BYTES = 2 ** 22;
/** A preview reads only the start of each range. */
const PREVIEW_BYTES = 2 ** 20;
const PREVIEW_ROWS = 10_000;

/** The fetching of one scan. It does nothing for local files. */
export class ReadAhead {
  private readonly stop = new AbortController();
  private readonly onAbort = (): void => this.stop.abort();
  private stream:
    { file: InputFile; read: { end: number }; here: number; asked: number } | undefined;

  /** `limit` is the scan's, if it has one. */
  constructor(
    private readonly signal: AbortSignal | undefined,
    private readonly limit: number | null = null,
  ) {
    setMaxListeners(0, this.stop.signal);
    signal?.addEventListener("abort", this.onAbort);
  }

  /** Gives each item once the bytes that open its file are here. */
  async *opened<Item extends { readonly file: InputFile }>(
    items: readonly Item[],
    opening: (file: InputFile) => readonly ByteRange[],
  ): AsyncGenerator<Item> {
    const fetches: Promise<void>[] = [];
    for (const [k, item] of items.entries()) {
      this.stream = undefined;
      if (item.file.remote) {
        const ahead = this.limit === null ? FILES_AHEAD : k;
        for (const { file } of items.slice(fetches.length, k + 1 + Math.min(ahead, FILES_AHEAD)))
          fetches.push(prefetch(file, opening(file), this.stop.signal));
        await fetches[k];
      }
      this.signal?.throwIfAborted();
      yield item;
    }
  }

  /** Gives each piece once its ranges are here. Those of the next few are on their way by then. */
  async *pieces(source: Pieces): AsyncGenerator<Piece> {
    for await (const [, { reader, input }] of this.fetched(withLaterRanges(this.fetched(source))))
      yield { reader, input };
  }

  private async *fetched(source: Pieces): Pieces {
    const queue: { item: [InputFile, FilePiece]; size: number; fetched: Promise<void> }[] = [];
    const isPreview = this.limit !== null && this.limit <= PREVIEW_ROWS;
    let [bytes, failure]: [number, { error: unknown }?] = [0];
    const next = async (): Promise<[InputFile, FilePiece]> => {
      const { item, size, fetched } = queue.shift() as (typeof queue)[0];
      bytes -= size;
      await fetched;
      this.signal?.throwIfAborted();
      return item;
    };
    try {
      for await (const item of source) {
        const [file, { ranges }] = item;
        if (!file.remote && queue.length === 0) {
          yield item;
          continue;
        }
        const wanted = (ranges ?? []).map(({ start, length }) => ({
          start,
          length: isPreview ? Math.min(length, PREVIEW_BYTES) : length,
        }));
        const size = wanted.reduce((total, { length }) => total + length, 0);
        queue.push({ item, size, fetched: prefetch(file, wanted, this.stop.signal) });
        bytes += size;
        const most = !ranges || this.limit !== null ? 0 : PIECES_AHEAD;
        while (queue.length > most || (bytes > BYTES_AHEAD && queue.length > 1)) yield await next();
      }
    } catch (error) {
      // An error in a later file waits for its turn.
      failure = { error };
    }
    while (queue.length > 0) yield await next();
    if (failure) throw failure.error;
  }

  /** From now on `keepUp` fetches what follows this thread's reads of a remote file. */
  follow(file: InputFile): void {
    if (file.remote)
      this.stream = { file, read: followReads(file, this.stop.signal), here: 0, asked: 0 };
  }

  /** Waits for the bytes that come next. The further a file has been read, the more are fetched. */
  async keepUp(): Promise<void> {
    const { stream } = this;
    if (!stream) return;
    const { file, read } = stream;
    const fetch = (start: number, end: number): Promise<void> =>
      prefetch(file, [{ start, length: end - start }], this.stop.signal);
    const needed = Math.min(file.size, read.end + Math.min(read.end * 4 + 2 ** 16, STEP_BYTES));
    const ahead = read.end + Math.min(read.end * 4, BYTES_AHEAD / 2);
    const upTo = Math.min(file.size, Math.floor(ahead / STEP_BYTES) * STEP_BYTES);
    if (upTo > stream.asked) void fetch(Math.max(read.end, stream.asked), (stream.asked = upTo));
    if (needed > stream.here) await fetch(read.end, (stream.here = needed));
    this.signal?.throwIfAborted();
  }

  /** Drops the requests that are still out. */
  close(): void {
    this.signal?.removeEventListener("abort", this.onAbort);
    this.stop.abort();
  }
}

async function* withLaterRanges(source: Pieces): Pieces {
  for await (const [file, piece] of source) {
    let ranges: readonly ByteRange[] | undefined;
    try {
      ranges = file.remote && piece.laterRanges?.();
    } catch {
      // The piece's reader meets the same fault, and names the file.
    }
    yield [file, { ...piece, ranges }];
  }
}

/** How much of its end to fetch to open a file. A footer grows with its file, and a request is dear. */
export function tailOf(size: number, least: number): ByteRange {
  const length = Math.max(least, Math.min(Math.floor(size / 4096), 2 ** 20));
  return { start: size - length, length };
}

import type { ByteRange } from "../../storage/store.js";
import { type Arena, Region, type Span } from "../../wasm/arena.js";
import { decompressWithin } from "../codecs/index.js";
import { type InputFile, readInto } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import type { Chunk } from "./footer.js";
import { ThriftReader } from "./thrift.js";
import type { Workbench } from "./workbench.js";

/** The struct of parquet.thrift, as a tuple: a field's position is its number there. */
export type PageHeader = [
  _: unknown,
  kind: number,
  size: number,
  storedSize: number,
  checksum: unknown,
  data?: [_: unknown, entries: number, encoding: number, levelEncoding: number],
  index?: unknown,
  dictionary?: [_: unknown, entries: number],
  dataV2?: [
    _: unknown,
    entries: number,
    nulls: unknown,
    rows: unknown,
    encoding: number,
    definitionsSize: number,
    repetitionsSize: number,
    isCompressed?: boolean,
  ],
];

export interface Page {
  readonly header: PageHeader;
  /** Where its body is in the file. */
  readonly start: number;
}

/** How much of a chunk is read at a time, unless a page is larger. */
const WINDOW_BYTES = 2 ** 18;
const USUAL_HEADER_BYTES = 256;

/** Walks a chunk's pages. Only those whose bodies are asked for are decompressed. */
export class Pages {
  /** Where the next header is in the file. */
  position: number;
  private readonly arena: Arena;
  private readonly spare: Region;
  private readonly window: Region;
  /** The part of the file that is in the window. */
  private held = { start: 0, end: 0, at: 0 };

  /** `ranges` are the parts of the chunk that are expected to be read; no window runs past one. */
  constructor(
    private readonly file: InputFile,
    private readonly chunk: Chunk,
    private readonly ranges: readonly ByteRange[],
    { arena, spare }: Workbench,
  ) {
    this.arena = arena;
    this.spare = spare;
    this.position = chunk.start;
    this.window = new Region(arena);
  }

  /** A header does not state its own length, so a longer look is taken if it does not fit. */
  next(): Page {
    const { position } = this;
    const left = this.file.size - position;
    for (let length = Math.min(USUAL_HEADER_BYTES, this.expected(position) || Infinity); ;) {
      const at = this.fetch(position, Math.min(length, left));
      const reader = new ThriftReader(this.arena.view(at, this.held.end - position));
      let header: PageHeader;
      try {
        header = reader.struct();
      } catch (error) {
        if (length >= Math.min(left, 2 ** 24)) throw error;
        length *= 64;
        continue;
      }
      const [, , size, storedSize] = header;
      if (!(size >= 0 && storedSize >= 0)) throw new RangeError("a page has no size");
      checkBlockSize(Math.max(size, storedSize));
      this.position += reader.at + storedSize;
      return { header, start: position + reader.at };
    }
  }

  /** The page's body as it is in the file. It holds until this reads again. */
  stored({ header, start }: Page): Span {
    const at = this.fetch(start, header[3]);
    return { at, end: at + header[3] };
  }

  /** The `size` bytes that were compressed to `stored`. They are in `region` if `lasts`. */
  unpacked(stored: Span, size: number, region: Region, lasts = false): Span {
    const { codec } = this.chunk;
    if (codec === "none" && !lasts) return stored;
    const at = region.reserve(size);
    const output = { at, end: at + size };
    decompressWithin(this.arena, codec, stored, output, this.spare);
    return output;
  }

  /** The address of at least `length` bytes of the file from `start`. */
  private fetch(start: number, length: number): number {
    const { held, arena } = this;
    const isHeld = start >= held.start && start <= held.end;
    const from = held.at + start - held.start;
    if (isHeld && start + length <= held.end) return from;
    // With the next header, which would otherwise take a read of its own.
    const ahead = Math.max(length + USUAL_HEADER_BYTES, WINDOW_BYTES);
    const size = Math.max(length, Math.min(ahead, this.expected(start)));
    const [at, kept] = [this.window.reserve(size), isHeld ? held.end - start : 0];
    arena.bytes.copyWithin(at, from, from + kept);
    readInto(this.file, start + kept, arena.view(at + kept, size - kept));
    this.held = { start, end: start + size, at };
    return at;
  }

  /** How many bytes from `position` on are expected to be read. */
  private expected(position: number): number {
    const range = this.ranges.find(({ start, length }) => position < start + length);
    if (!range || position < range.start) return 0;
    return Math.max(0, Math.min(range.start + range.length, this.file.size) - position);
  }
}

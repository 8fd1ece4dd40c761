import { Encodings } from "hyparquet/src/constants.js";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { type Column, numberColumn } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { withNulls } from "../../columns/validity.js";
import { constantColumn } from "../../columns/values.js";
import { UnsupportedError } from "../../errors.js";
import type { Decompressor } from "../codecs/index.js";
import { type InputFile, readBytes, viewOf } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import { Cursor } from "./bit-packing.js";
import { readHybrid, readThrough } from "./loops.js";
import type { Chunk } from "./footer.js";
import { readValues } from "./values.js";

/** Entries of a stored column: one for each value, null and empty list. */
export interface Entries {
  /** Null wherever an entry is no value. */
  readonly column: Column;
  /** Null when they are all the greatest. */
  readonly definitions: Int32Array | null;
  /** Null outside lists. */
  readonly repetitions: Int32Array | null;
}

/** Rows of a top-level column, none of them null, that have not been looked up yet. */
export interface Coded {
  readonly dictionary: Column;
  readonly codes: Int32Array;
}

/** A Thrift struct, whose fields are known by their numbers in parquet.thrift. */
type Struct = Readonly<Record<`field_${number}`, number>>;

const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
/** The least that is read at a time. A preview reads no more of a column than this, or one page. */
const WINDOW_BYTES = 2 ** 19;

/** Decodes a chunk's pages in turn. */
export class Pages {
  /** Whether to leave pages as `Coded` where they can be. */
  defers = false;
  private position: number;
  private window: Uint8Array = new Uint8Array(0);
  private remaining: number;
  private dictionary: Column | undefined;

  constructor(
    private readonly file: InputFile,
    private readonly chunk: Chunk,
    private readonly decompress: Decompressor,
  ) {
    this.position = chunk.start;
    this.remaining = chunk.entries;
  }

  next(): Entries | Coded | undefined {
    while (this.remaining > 0) {
      const header = this.readHeader();
      const { field_1: kind, field_2: size, field_3: storedSize } = header as Struct;
      checkBlockSize(Math.max(size, storedSize));
      const stored = this.peek(storedSize).subarray(0, storedSize);
      this.advance(storedSize);
      if (kind === DICTIONARY_PAGE) {
        const cursor = new Cursor(this.decompress(stored, size));
        this.dictionary = readValues(
          cursor,
          "PLAIN",
          this.chunk.leaf,
          (header.field_7 as Struct).field_1,
        );
      } else if (kind === DATA_PAGE) return this.readPage(header.field_5 as Struct, stored, size);
      else if (kind === DATA_PAGE_V2)
        return this.readPageV2(header.field_8 as Struct, stored, size);
    }
    return undefined;
  }

  private readPage(header: Struct, stored: Uint8Array, size: number): Entries | Coded {
    const { field_1: count, field_2: encoding, field_3: levelEncoding } = header;
    const { defined, depth } = this.chunk.leaf;
    if (defined > 0 && Encodings[levelEncoding] === "BIT_PACKED") {
      throw new UnsupportedError("Parquet's obsolete BIT_PACKED levels are not supported.");
    }
    const cursor = new Cursor(this.decompress(stored, size));
    const repetitions = depth > 0 ? cursor.takePrefixed() : undefined;
    return this.decode(
      count,
      encoding,
      repetitions,
      defined > 0 ? cursor.takePrefixed() : undefined,
      cursor,
    );
  }

  /** Its levels are never compressed. */
  private readPageV2(header: Struct, stored: Uint8Array, size: number): Entries | Coded {
    const cursor = new Cursor(stored);
    const [repetitions, definitions] = [cursor.take(header.field_6), cursor.take(header.field_5)];
    const [valuesSize, rest] = [size - cursor.at, cursor.take()];
    const values = (header.field_7 ?? true) ? this.decompress(rest, valuesSize) : rest;
    return this.decode(
      header.field_1,
      header.field_4,
      repetitions,
      definitions,
      new Cursor(values),
    );
  }

  private decode(
    count: number,
    encodingId: number,
    repeats: Uint8Array | undefined,
    defines: Uint8Array | undefined,
    cursor: Cursor,
  ): Entries | Coded {
    const { leaf } = this.chunk;
    if (!(count >= 0 && count <= this.remaining))
      throw new RangeError("a page has too many values");
    checkBlockSize(count * 4);
    this.remaining -= count;
    const repetitions = repeats && leaf.depth > 0 ? readLevels(repeats, leaf.depth, count) : null;
    const hasGaps = defines && leaf.defined > 0 && !isOneRun(defines, leaf.defined, count);
    const definitions = hasGaps ? readLevels(defines, leaf.defined, count) : null;
    const { valid, present } = definitions
      ? presence(definitions, leaf.defined)
      : { valid: null, present: count };
    if (present === 0 || leaf.type.kind === "null") {
      return { column: constantColumn(leaf.type, null, count), definitions, repetitions };
    }
    const encoding = Encodings[encodingId];
    const isCoded = encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY";
    if (isCoded && this.defers && !definitions && !repetitions) {
      const [dictionary, runs, width] = this.indexes(cursor);
      return { dictionary, codes: readHybrid(runs, width, count, dictionary.length) };
    }
    const values = isCoded
      ? this.lookUp(cursor, present)
      : readValues(cursor, encoding, leaf, present);
    return {
      column: valid ? withNulls(take(values, ranks(valid)), valid) : values,
      definitions,
      repetitions,
    };
  }

  private indexes(cursor: Cursor): [dictionary: Column, runs: Uint8Array, width: number] {
    if (!this.dictionary) throw new Error("a dictionary page is missing");
    const [width] = cursor.take(1);
    return [this.dictionary, cursor.take(), width];
  }

  private lookUp(cursor: Cursor, count: number): Column {
    const [dictionary, runs, width] = this.indexes(cursor);
    if (dictionary.layout === "number")
      return numberColumn(dictionary.type, readThrough(dictionary.values, runs, width, count));
    return decoded({ dictionary, codes: readHybrid(runs, width, count, dictionary.length) });
  }

  /** A header does not state its own length, so a longer look is taken if it does not fit. */
  private readHeader(): Record<`field_${number}`, unknown> {
    const left = this.file.size - this.position;
    for (let length = 256; ; length *= 64) {
      const reader = { view: viewOf(this.peek(Math.min(length, left))), offset: 0 };
      try {
        const header = deserializeTCompactProtocol(reader);
        this.advance(reader.offset);
        return header;
      } catch (error) {
        if (length >= Math.min(left, 2 ** 24)) throw error;
      }
    }
  }

  /** At least `length` bytes from the current position. */
  private peek(length: number): Uint8Array {
    if (this.window.length < length || length < 0) {
      const inChunk = this.chunk.start + this.chunk.length - this.position;
      const wanted = Math.min(Math.max(length, WINDOW_BYTES), inChunk) + 256;
      const ahead = Math.min(wanted, this.file.size - this.position);
      this.window = readBytes(
        this.file,
        this.position,
        length < 0 ? length : Math.max(length, ahead),
      );
    }
    return this.window;
  }

  private advance(length: number): void {
    this.position += length;
    this.window = this.window.subarray(length);
  }
}

export function decoded({ dictionary, codes }: Coded): Column {
  // A dictionary of strings is in row order, so its indexes are already codes.
  return dictionary.layout === "pooled"
    ? { ...dictionary, length: codes.length, codes }
    : take(dictionary, codes);
}

function readLevels(bytes: Uint8Array, greatest: number, count: number): Int32Array {
  return readHybrid(bytes, 32 - Math.clz32(greatest), count, greatest + 1);
}

/** The usual way in which a nullable column says that it has no nulls. */
function isOneRun(bytes: Uint8Array, level: number, count: number): boolean {
  if (count === 0) return true;
  const cursor = new Cursor(bytes);
  const header = cursor.varint();
  return header % 2 === 0 && header / 2 >= count && bytes[cursor.at] === level;
}

function presence(
  levels: Int32Array,
  defined: number,
): { valid: Uint8Array | null; present: number } {
  const valid = new Uint8Array(levels.length);
  let present = 0;
  for (let i = 0; i < levels.length; i++) present += valid[i] = (defined - 1 - levels[i]) >>> 31;
  return { valid: present === levels.length ? null : valid, present };
}

/** For each valid row, how many came before it; 0 for the others. */
function ranks(valid: Uint8Array): Int32Array {
  const rows = new Int32Array(valid.length);
  for (let i = 0, rank = 0; i < valid.length; rank += valid[i++]) rows[i] = rank * valid[i];
  return rows;
}

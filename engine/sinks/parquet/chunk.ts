import type { Encoding, ParquetType, SchemaElement } from "hyparquet";
import { Encodings } from "hyparquet/src/constants.js";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
import { unconvertStatistics } from "hyparquet-writer/src/unconvert.js";
import type { NumberColumn, PooledColumn } from "../../columns/column.js";
import { Arena, Region } from "../../wasm/arena.js";
import { type Compression, compress } from "./compression.js";
import { numberValues } from "./numbers.js";
import { leafElement } from "./schema.js";
import type { Shredded } from "./shred.js";
import { stringValues } from "./strings.js";
import type { Bounds, Values } from "./values.js";

/** What the footer says of one stored column of a row group. It is plain data. */
export interface ChunkMetadata {
  readonly path: readonly string[];
  readonly physical: ParquetType;
  readonly encoding: Encoding;
  readonly entries: number;
  readonly size: number;
  readonly plainSize: number;
  /** Of the dictionary page, which comes first; 0 if there is none. */
  readonly dictionarySize: number;
  /** The struct of parquet.thrift. */
  readonly statistics: Readonly<Record<`field_${number}`, unknown>>;
  readonly hasNaN: boolean;
}

const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const PAGE_ENTRIES = 32_768;
const PAGE_BYTES = 2 ** 20;
/** A dictionary is kept only while it is this small, and has at most half as many entries as values. */
const DICTIONARY_ENTRIES = 2 ** 16;
/** Longer bounds are cut short. */
const BOUND_BYTES = 64;

/** Adds the pages of one stored column of a row group to `output`. */
export function encodeChunk(
  leaf: Shredded,
  compression: Compression,
  output: Uint8Array[],
): ChunkMetadata {
  const arena = Arena.acquire();
  try {
    return encodePages(arena, leaf, new PageWriter(arena, compression, output));
  } finally {
    arena.release();
  }
}

function encodePages(arena: Arena, leaf: Shredded, pages: PageWriter): ChunkMetadata {
  const { type, parts, entries, definitions, repetitions, defined, depth } = leaf;
  const values: Values =
    parts[0].layout === "pooled"
      ? stringValues(arena, parts as PooledColumn[])
      : numberValues(arena, type, parts as NumberColumn[]);
  const most = Math.min(DICTIONARY_ENTRIES, values.count >> 1);
  const dictionary = most > 0 ? values.dictionary(most) : undefined;
  // The fields of a header are known by their numbers in parquet.thrift.
  if (dictionary) {
    const { count } = dictionary.entries;
    pages.append(dictionary.entries.plain(0, count));
    pages.finish(DICTIONARY_PAGE, { field_7: { field_1: count, field_2: id("PLAIN") } });
  }
  const dictionarySize = pages.size;
  const encoding = dictionary ? "RLE_DICTIONARY" : "PLAIN";
  const fitting = dictionary ? Infinity : Math.ceil((entries * PAGE_BYTES) / (values.size + 1));
  for (let start = 0, first = 0; start < entries;) {
    let end = Math.min(entries, start + Math.min(PAGE_ENTRIES, fitting));
    while (repetitions && end < entries && repetitions[end] > 0) end++;
    const levels = definitions && definitions.subarray(start, end);
    if (repetitions) pages.appendLevels(repetitions.subarray(start, end), end - start, depth);
    const last = first + pages.appendLevels(levels, end - start, defined);
    if (dictionary)
      pages.appendCodes(dictionary.codes + first * 4, last - first, dictionary.entries.count);
    else pages.append(values.plain(first, last));
    pages.finish(DATA_PAGE, {
      field_5: {
        field_1: end - start,
        field_2: id(encoding),
        field_3: id("RLE"),
        field_4: id("RLE"),
      },
    });
    [start, first] = [end, last];
  }
  const element = { name: "", ...leafElement(type) };
  // A dictionary has each NaN once, so floats are counted where they stand.
  const bounded = type.kind === "float" ? values : (dictionary?.entries ?? values);
  const bounds: Bounds =
    values.count > 0 ? bounded.bounds() : type.kind === "float" ? { nans: 0 } : {};
  return {
    path: leaf.path,
    physical: element.type as ParquetType,
    encoding,
    entries,
    size: pages.size,
    plainSize: pages.plainSize,
    dictionarySize,
    statistics: statisticsOf(element, bounds, entries - values.count),
    hasNaN: Boolean(bounds.nans),
  };
}

function statisticsOf(
  element: SchemaElement,
  { min, max, nans }: Bounds,
  nulls: number,
): ChunkMetadata["statistics"] {
  const isExact = (bound: Bounds["min"]): boolean | undefined =>
    bound === undefined ? undefined : !(bound instanceof Uint8Array && bound.length > BOUND_BYTES);
  const statistics = {
    null_count: BigInt(nulls),
    nan_count: nans === undefined ? undefined : BigInt(nans),
    min_value: min,
    max_value: max,
    is_min_value_exact: isExact(min),
    is_max_value_exact: isExact(max),
  };
  return unconvertStatistics(
    statistics,
    element as Parameters<typeof unconvertStatistics>[1],
    BOUND_BYTES,
  );
}

function id(encoding: Encoding): number {
  return Encodings.indexOf(encoding);
}

/** Builds pages in an arena, one at a time, and compresses them. */
class PageWriter {
  size = 0;
  plainSize = 0;
  private readonly words: Region;
  private body = 0;
  private room = 0;
  private length = 0;

  constructor(
    private readonly arena: Arena,
    private readonly compression: Compression,
    private readonly output: Uint8Array[],
  ) {
    this.words = new Region(arena);
  }

  append(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.arena.bytes.set(bytes, at);
    this.length += bytes.length;
  }

  /** Null stands for levels that are all the greatest. Returns how many are. */
  appendLevels(levels: Uint8Array | Int32Array | null, count: number, greatest: number): number {
    const { arena } = this;
    const words = this.words.reserve(count * 4);
    if (levels) arena.words(words, count).set(levels);
    else arena.words(words, count).fill(greatest);
    const size = this.appendRuns(words, count, greatest, 4);
    new DataView(arena.bytes.buffer).setUint32(this.body + this.length - size - 4, size, true);
    return levels ? arena.kernels.countEqual(words, count, greatest) : count;
  }

  appendCodes(codes: number, count: number, entries: number): void {
    const greatest = Math.max(1, entries - 1);
    const size = this.appendRuns(codes, count, greatest, 1);
    this.arena.bytes[this.body + this.length - size - 1] = bitWidth(greatest);
  }

  finish(kind: number, details: object): void {
    const stored = compress(this.compression, this.arena.view(this.body, this.length));
    const header = new ByteWriter(64);
    const sizes = { field_1: kind, field_2: this.length, field_3: stored.length };
    serializeTCompactProtocol(header, { ...sizes, ...details });
    this.output.push(header.getBytes(), new Uint8Array(stored));
    this.size += header.offset + stored.length;
    this.plainSize += header.offset + this.length;
    this.length = 0;
  }

  /** After a gap of `before` bytes. Returns the size of the runs. */
  private appendRuns(words: number, count: number, greatest: number, before: number): number {
    const width = bitWidth(greatest);
    const at = this.reserve(before + Math.ceil(count / 8) * (width + 4)) + before;
    const size = this.arena.kernels.writeRuns(words, count, width, at) - at;
    this.length += before + size;
    return size;
  }

  /** The address of the page's end, with room for `size` more bytes. */
  private reserve(size: number): number {
    const { arena, body, length } = this;
    if (length + size > this.room) {
      this.room = length + size + Math.min(length + size, PAGE_BYTES);
      this.body = arena.allocate(this.room);
      arena.bytes.copyWithin(this.body, body, body + length);
    }
    return this.body + length;
  }
}

function bitWidth(greatest: number): number {
  return 32 - Math.clz32(greatest);
}

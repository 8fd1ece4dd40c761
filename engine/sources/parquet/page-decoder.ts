import { Encodings } from "hyparquet/src/constants.js";
import { UnsupportedError } from "../../errors.js";
import { Region, type Span } from "../../wasm/arena.js";
import { viewOf } from "../files/input-file.js";
import { Dictionary } from "./dictionary.js";
import { toPlain } from "./encodings.js";
import type { Page, Pages } from "./pages.js";
import type { Leaf } from "./schema.js";
import { strideOf } from "./values.js";
import type { Staging, Workbench } from "./workbench.js";

/** Entries whose nulls and positions are known, and whose values are still where they were stored. */
export interface Staged {
  readonly count: number;
  /** How many are values. */
  readonly present: number;
  /** The address of a byte an entry; 0 if all are values. */
  readonly valid: number;
  /** The address of each entry's position among the values; 0 if they are in order. */
  readonly indexes: number;
  /** The values, as in `Picks`. */
  readonly address: number;
  readonly size: number;
  readonly dictionary: Dictionary | undefined;
  /** Whether the workbench has their definition levels, which are otherwise all the greatest. */
  readonly hasDefinitions: boolean;
}

/** The size of a reader in wasm/assembly/parquet-runs.ts. */
const RUNS_BYTES = 24;
const NO_VALUES = { indexes: 0, address: 0, size: 0, dictionary: undefined };

export function isCoded(encoding: number): boolean {
  return Encodings[encoding] === "RLE_DICTIONARY" || Encodings[encoding] === "PLAIN_DICTIONARY";
}

/** Decodes a chunk's data pages, one at a time and some entries at a time. */
export class PageDecoder {
  /** The chunk's, if it has one. */
  dictionary: Dictionary | undefined;
  private readonly unpacked: Region;
  private readonly plain: Region;
  private readonly repetitions: number;
  private readonly definitions: number;
  private readonly codes: number;
  private bits: Dictionary | undefined;
  private encoding = 0;
  private entries = 0;
  /** The values that are left. A page of nulls may have none at all, so they are opened on demand. */
  private values: Span = { at: 0, end: 0 };
  private source: Dictionary | "plain" | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly leaf: Leaf,
  ) {
    [this.unpacked, this.plain] = [new Region(bench.arena), new Region(bench.arena)];
    this.repetitions = bench.arena.allocate(RUNS_BYTES * 3);
    [this.definitions, this.codes] = [1, 2].map((k) => this.repetitions + k * RUNS_BYTES);
  }

  open(pages: Pages, page: Page): void {
    const { 2: size, 5: first, 8: second } = page.header;
    const { defined, depth } = this.leaf;
    const stored = pages.stored(page);
    this.source = undefined;
    if (first) {
      [, this.entries, this.encoding] = first;
      if (defined > 0 && Encodings[first[3]] === "BIT_PACKED")
        throw new UnsupportedError("Parquet's obsolete BIT_PACKED levels are not supported.");
      this.values = pages.unpacked(stored, size, this.unpacked);
      if (depth > 0) this.openRuns(this.repetitions, this.take(this.length()), depth);
      if (defined > 0) this.openRuns(this.definitions, this.take(this.length()), defined);
    } else if (second) {
      // Its levels are never compressed.
      const [, entries, , , encoding, definitionsSize, repetitionsSize, isPacked = true] = second;
      [this.entries, this.encoding, this.values] = [entries, encoding, stored];
      this.openRuns(this.repetitions, this.take(repetitionsSize), depth);
      this.openRuns(this.definitions, this.take(definitionsSize), defined);
      const valuesSize = size - repetitionsSize - definitionsSize;
      if (isPacked) this.values = pages.unpacked(this.values, valuesSize, this.unpacked);
    }
  }

  /** The next entries. Their repetition levels are left on the workbench. */
  stage(count: number, { indexes, valid, strings }: Staging): Staged {
    const { bench, leaf } = this;
    const { arena } = bench;
    const { defined, depth } = leaf;
    if (depth > 0) this.readRuns(this.repetitions, bench.repetitions, count, depth + 1);
    const hasDefinitions =
      defined > 0 && !arena.kernels.skipRepeated(this.definitions, count, defined);
    let present = count;
    if (hasDefinitions) {
      this.readRuns(this.definitions, bench.definitions, count, defined + 1);
      present = arena.kernels.rankDefined(bench.definitions, count, defined, valid, indexes);
    }
    if (present === 0 || leaf.type.kind === "null")
      return { count, present: 0, valid: 0, ...NO_VALUES, hasDefinitions };
    if (present === count) valid = 0;

    const source = (this.source ??= this.openValues());
    if (source !== "plain") {
      this.readRuns(this.codes, valid ? bench.codes : indexes, present, source.count);
      if (valid) arena.kernels.pickWords(bench.codes, indexes, count, indexes);
      const { address, size } = source;
      return { count, present, valid, indexes, address, size, dictionary: source, hasDefinitions };
    }
    const { at, end } = this.values;
    const isStrings = leaf.physical === "BYTE_ARRAY";
    const size = isStrings
      ? arena.kernels.findStrings(at, end, present, strings) - at
      : present * strideOf(leaf);
    this.take(size);
    return {
      count,
      present,
      valid,
      indexes: valid && indexes,
      address: isStrings ? strings : at,
      size,
      dictionary: undefined,
      hasDefinitions,
    };
  }

  private openValues(): Dictionary | "plain" {
    const { bench, leaf } = this;
    if (isCoded(this.encoding)) {
      if (!this.dictionary) throw new Error("a dictionary page is missing");
      const width = bench.arena.bytes[this.take(1).at];
      if (width > 32) throw new RangeError("a page's indexes are too wide");
      bench.arena.kernels.openRuns(this.codes, this.values.at, this.values.end, width);
      return this.dictionary;
    }
    if (leaf.physical === "BOOLEAN") {
      if (Encodings[this.encoding] === "RLE")
        this.openRuns(this.codes, this.take(this.length()), 1);
      else bench.arena.kernels.openBits(this.codes, this.values.at, this.values.end);
      return (this.bits ??= Dictionary.ofBits(bench, leaf));
    }
    this.values = toPlain(bench, leaf, this.encoding, this.values, this.entries, this.plain);
    return "plain";
  }

  private openRuns(reader: number, { at, end }: Span, greatest: number): void {
    this.bench.arena.kernels.openRuns(reader, at, end, 32 - Math.clz32(greatest));
  }

  private readRuns(reader: number, output: number, count: number, limit: number): void {
    if (!this.bench.arena.kernels.readRuns(reader, output, count, limit))
      throw new RangeError("a page has levels or indexes that are missing or out of range");
  }

  private take(length: number): Span {
    const { at, end } = this.values;
    if (!(length >= 0 && length <= end - at)) throw new RangeError("a page ends early");
    this.values = { at: at + length, end };
    return { at, end: at + length };
  }

  private length(): number {
    return viewOf(this.bench.arena.view(this.take(4).at, 4)).getUint32(0, true);
  }
}

import type { Column } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { simplifyValidity, withNulls } from "../../columns/validity.js";
import { constantColumn } from "../../columns/values.js";
import { Region } from "../../wasm/arena.js";
import type { InputFile } from "../files/input-file.js";
import { Dictionary } from "./dictionary.js";
import type { Chunk } from "./footer.js";
import { isCoded, PageDecoder, type Staged } from "./page-decoder.js";
import type { ChunkPlan } from "./page-index.js";
import { type Page, Pages } from "./pages.js";
import type { Leaf } from "./schema.js";
import { strideOf, toColumn } from "./values.js";
import type { Staging, Workbench } from "./workbench.js";

const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];

/** Some of a window's rows: the address of their positions in it, which ascend. */
export interface Selection {
  readonly rows: number;
  readonly count: number;
}

/**
 * Reads one column of one row group, forwards only. Outside lists an entry is a row. Pages that it
 * is never asked about are passed over whole.
 */
export class ChunkReader {
  readonly leaf: Leaf;
  private readonly pages: Pages;
  private readonly decoder: PageDecoder;
  private readonly locations: ChunkPlan["locations"];
  /** The current page, until it is opened. */
  private unopened: Page | undefined;
  private pageEnd = 0;
  /** The entry that the decoder gives next. */
  private position = 0;
  private staged: Staged | undefined;

  /** With a `staging` of its own, what `stage` gave holds while other readers work. */
  constructor(
    file: InputFile,
    private readonly chunk: Chunk,
    { ranges, locations }: ChunkPlan,
    private readonly bench: Workbench,
    private readonly staging: Staging = bench.staging,
  ) {
    this.leaf = chunk.leaf;
    this.locations = locations;
    this.pages = new Pages(file, chunk, ranges, bench);
    this.decoder = new PageDecoder(bench, chunk.leaf);
  }

  /** How many entries there are from `entry` to the end of its page. It decodes nothing. */
  leftInPage(entry: number): number {
    if (entry >= this.chunk.entries) throw new RangeError("a column has too few rows");
    if (entry >= this.pageEnd && this.locations) this.jump(entry, this.locations);
    while (entry >= this.pageEnd) this.nextPage();
    return this.pageEnd - entry;
  }

  /** The dictionary, if the page that has `entry` is known by its header to hold only codes. */
  dictionaryAt(entry: number): Dictionary | undefined {
    this.leftInPage(entry);
    const { 5: first, 8: second } = this.unopened?.header ?? [];
    const encoding = first?.[2] ?? second?.[4];
    return isCoded(encoding ?? -1) ? this.decoder.dictionary : undefined;
  }

  /** Entries that are all in one page. */
  stage(first: number, count: number): Staged {
    const { decoder, staging, staged, bench } = this;
    if (staged && first === this.position - staged.count) return staged;
    this.leftInPage(first);
    if (this.unopened) decoder.open(this.pages, this.unopened);
    this.unopened = undefined;
    while (this.position < first)
      this.position += decoder.stage(
        Math.min(first - this.position, bench.capacity),
        staging,
      ).count;
    this.position += count;
    return (this.staged = decoder.stage(count, staging));
  }

  /** The `length` rows from `first`, or those of them that are selected. */
  read(first: number, length: number, selection?: Selection): Column {
    const parts: Column[] = [];
    for (let offset = 0, taken = 0; selection ? taken < selection.count : offset < length;) {
      const rows = selection && this.bench.arena.words(selection.rows, selection.count);
      const isStaged = this.staged?.count === length && this.position === first + length;
      if (rows && !isStaged) offset = rows[taken];
      const count = Math.min(length - offset, this.leftInPage(first + offset));
      const start = taken;
      if (rows) taken = countBelow(rows, offset + count);
      const part = selection && { rows: selection.rows + start * 4, count: taken - start };
      parts.push(this.columnOf(this.stage(first + offset, count), part, offset));
      offset += count;
    }
    return concat(this.leaf.type, parts);
  }

  /** The staged entries, or the selected ones, whose positions count from `offset` before the first. */
  columnOf(staged: Staged, selection?: Selection, offset = 0): Column {
    const { bench, leaf } = this;
    const { arena } = bench;
    const { dictionary, size, present } = staged;
    let { address, indexes, valid, count } = staged;
    if (present === 0) return constantColumn(leaf.type, null, selection?.count ?? count);
    if (selection) {
      count = selection.count;
      if (valid) arena.kernels.pickBytes(valid - offset, selection.rows, count, bench.codes);
      if (indexes)
        arena.kernels.pickWords(indexes - offset * 4, selection.rows, count, bench.picked);
      else address -= offset * strideOf(leaf);
      valid &&= bench.codes;
      indexes = indexes ? bench.picked : selection.rows;
    }
    const column = dictionary
      ? dictionary.lookUp(indexes, count)
      : toColumn(bench, leaf, { address, size, indexes, count }, valid);
    const mask = valid ? simplifyValidity(arena.view(valid, count)) : null;
    return withNulls(column, mask && new Uint8Array(mask));
  }

  private jump(row: number, locations: NonNullable<ChunkPlan["locations"]>): void {
    const target = locations.findLast(({ firstRow }) => firstRow <= row);
    if (!target || target.firstRow <= this.pageEnd) return;
    // What comes before the first data page is the dictionary.
    if (this.pages.position < locations[0].start) this.nextPage();
    this.pages.position = target.start;
    this.pageEnd = target.firstRow;
  }

  private nextPage(): void {
    const { pages, bench, chunk } = this;
    const page = pages.next();
    const { 1: kind, 2: size, 5: first, 7: dictionary, 8: second } = page.header;
    if (kind === DICTIONARY_PAGE) {
      const values = pages.unpacked(pages.stored(page), size, new Region(bench.arena), true);
      const count = dictionary?.[1] ?? NaN;
      this.decoder.dictionary = Dictionary.ofPage(bench, chunk.leaf, values, count, chunk.entries);
    } else if (kind === DATA_PAGE || kind === DATA_PAGE_V2) {
      const count = (first ?? second)?.[1] ?? NaN;
      if (!(count >= 0 && this.pageEnd + count <= chunk.entries))
        throw new RangeError("a page has too many values");
      [this.unopened, this.staged, this.position] = [page, undefined, this.pageEnd];
      this.pageEnd += count;
    }
  }
}

/** How many of the ascending rows are less than `end`. */
function countBelow(rows: Int32Array, end: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle] < end) low = middle + 1;
    else high = middle;
  }
  return low;
}

import type { ColumnFilter } from "../../tables/table-source.js";
import type { ChunkReader } from "./chunk-reader.js";
import type { Dictionary } from "./dictionary.js";
import { type ValueTest, valueTest } from "./value-test.js";
import type { Workbench } from "./workbench.js";

/** Which entries of a dictionary pass: the address of a byte for each, and how many. */
interface Verdicts {
  readonly dictionary: Dictionary;
  readonly flags: number;
  readonly passing: number;
}

/**
 * Tests one column's filters on its stored values, so that the rows which fail are never converted,
 * and the other columns' are not even decoded. It is only a saving: rows that it cannot judge stay.
 */
export class RowFilter {
  private readonly wantsNulls: boolean;
  private readonly test: ValueTest | undefined;
  private verdicts: Verdicts | undefined;
  private seen = 0;
  private kept = 0;

  constructor(
    readonly reader: ChunkReader,
    filters: readonly ColumnFilter[],
    private readonly bench: Workbench,
  ) {
    this.wantsNulls = filters.some(({ operator }) => operator === "isNull");
    this.test = valueTest(bench, reader.leaf, filters);
  }

  /** Of the rows that it has seen, how many it kept. */
  get share(): number {
    return (this.kept + 1) / (this.seen + 2);
  }

  /** Whether the page that has `row` holds only codes, none of which passes. */
  rulesOutPage(row: number): boolean {
    const dictionary = this.reader.dictionaryAt(row);
    return !this.wantsNulls && dictionary !== undefined && this.judge(dictionary)?.passing === 0;
  }

  /** Narrows the workbench's selection of `count` of the `length` rows from `first`. */
  narrow(first: number, length: number, count: number): number {
    this.seen += count;
    count = this.select(first, length, count);
    this.kept += count;
    return count;
  }

  private select(first: number, length: number, count: number): number {
    const { arena, selection } = this.bench;
    const staged = this.reader.stage(first, length);
    const { valid, present, dictionary, indexes, address } = staged;
    if (present === 0) return this.wantsNulls ? count : 0;
    if (this.wantsNulls) return valid && arena.kernels.keepFlagged(selection, count, valid, 0);
    if (valid) count = arena.kernels.keepFlagged(selection, count, valid, 1);
    const verdicts = dictionary && this.judge(dictionary);
    if (!verdicts) return this.test?.(address, indexes, selection, count) ?? count;
    if (verdicts.passing === dictionary.count) return count;
    return arena.kernels.keepCoded(selection, count, indexes, verdicts.flags);
  }

  /** A dictionary of more entries than one step takes is quicker to test where it is used. */
  private judge(dictionary: Dictionary): Verdicts | undefined {
    const { arena, capacity, codes } = this.bench;
    const { address, count } = dictionary;
    if (!this.test || count > capacity) return undefined;
    if (this.verdicts?.dictionary === dictionary) return this.verdicts;
    const flags = arena.allocate(count);
    arena.kernels.fillSequence(codes, count);
    const passing = this.test(address, 0, codes, count);
    arena.kernels.flagRows(codes, passing, flags, count);
    return (this.verdicts = { dictionary, flags, passing });
  }
}

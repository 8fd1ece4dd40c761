import type { Column } from "../../columns/column.js";
import { reader } from "../../columns/values.js";
import { rangeTest } from "../files/pruning.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import type { Coded } from "./pages.js";

/** A larger dictionary takes about as long to test as its rows would. */
const MOST_ENTRIES = 8192;

/**
 * Tests filters once for each entry of a dictionary, so that the rows which fail them are never
 * decoded. Like every filter given to a scan this is only a saving: rows that it cannot judge stay.
 */
export class RowFilter {
  private readonly verdicts = new Map<Column, { passes: Uint8Array; share: number }>();

  /** Each filter's `column` is a position among the parts. */
  constructor(private readonly filters: readonly ColumnFilter[]) {}

  /** The rows that may pass; undefined if no filter could be applied. */
  select(parts: readonly (Coded | undefined)[]): Int32Array | undefined {
    const tests = parts.flatMap((part, column) => {
      if (!part || part.dictionary.length > MOST_ENTRIES) return [];
      const verdict = this.verdict(part.dictionary, column);
      return verdict.share < 1 ? [{ ...verdict, codes: part.codes }] : [];
    });
    const [first, ...rest] = tests.sort((a, b) => a.share - b.share);
    if (!first) return undefined;
    return rest.reduce(
      (rows, { codes, passes }) => narrowed(rows, codes, passes),
      passing(first.codes, first.passes),
    );
  }

  private verdict(dictionary: Column, position: number): { passes: Uint8Array; share: number } {
    let verdict = this.verdicts.get(dictionary);
    if (verdict) return verdict;
    const passes = new Uint8Array(dictionary.length).fill(1);
    const read = reader(dictionary);
    let count = passes.length;
    for (const filter of this.filters.filter(({ column }) => column === position)) {
      const test = rangeTest(filter, dictionary.type);
      for (let code = 0; code < passes.length; code++) {
        if (passes[code] === 0 || test(read(code), read(code))) continue;
        passes[code] = 0;
        count--;
      }
    }
    this.verdicts.set(dictionary, (verdict = { passes, share: count / passes.length }));
    return verdict;
  }
}

// No branches, because a filter's outcome is often unpredictable.

function passing(codes: Int32Array, passes: Uint8Array): Int32Array {
  const rows = new Int32Array(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    rows[count] = row;
    count += passes[codes[row]];
  }
  return rows.subarray(0, count);
}

function narrowed(rows: Int32Array, codes: Int32Array, passes: Uint8Array): Int32Array {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = (rows[count] = rows[i]);
    count += passes[codes[row]];
  }
  return rows.subarray(0, count);
}

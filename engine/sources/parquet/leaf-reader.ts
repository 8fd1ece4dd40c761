import { concat } from "../../columns/combine.js";
import { slice } from "../../columns/take.js";
import { type Coded, decoded, type Entries, type Pages } from "./pages.js";
import type { Leaf } from "./schema.js";

/** Gives a stored column's entries a number of rows at a time, wherever its pages end. */
export class LeafReader {
  private page: Entries | Coded | undefined;
  private at = 0;

  constructor(
    readonly leaf: Leaf,
    readonly pages: Pages,
  ) {}

  rowsInPage(): number {
    const page = this.current();
    return page && this.leaf.depth === 0 ? lengthOf(page) - this.at : Infinity;
  }

  /** The next rows, if they are all in one page that is still coded. If not, `read` gives them. */
  readCoded(rows: number): Coded | undefined {
    const page = this.current();
    if (!page || !("codes" in page) || this.at + rows > page.codes.length) return undefined;
    return { dictionary: page.dictionary, codes: page.codes.subarray(this.at, (this.at += rows)) };
  }

  read(rows: number): Entries {
    const parts: Entries[] = [];
    // The last row of a list column may go on into the next page.
    for (let page; (rows > 0 || this.leaf.depth > 0) && (page = this.current());) {
      if ("codes" in page)
        page = this.page = { column: decoded(page), definitions: null, repetitions: null };
      const { column, definitions, repetitions } = page;
      const start = this.at;
      let end = start;
      if (repetitions) {
        for (; end < column.length && (repetitions[end] > 0 || rows > 0); end++)
          if (repetitions[end] === 0) rows--;
      } else {
        end = Math.min(column.length, start + rows);
        rows -= end - start;
      }
      parts.push({
        column: slice(column, start, end),
        definitions: definitions && definitions.subarray(start, end),
        repetitions: repetitions && repetitions.subarray(start, end),
      });
      this.at = end;
      if (end < column.length) break;
    }
    if (rows > 0) throw new RangeError("a column has too few rows");
    return parts.length === 1 ? parts[0] : joined(this.leaf, parts);
  }

  private current(): Entries | Coded | undefined {
    while (!this.page || this.at === lengthOf(this.page)) {
      this.at = 0;
      this.page = this.pages.next();
      if (!this.page) break;
    }
    return this.page;
  }
}

function lengthOf(page: Entries | Coded): number {
  return "codes" in page ? page.codes.length : page.column.length;
}

function joined({ type, defined }: Leaf, parts: readonly Entries[]): Entries {
  const column = concat(
    type,
    parts.map((part) => part.column),
  );
  const levels = (kind: "definitions" | "repetitions"): Int32Array | null => {
    if (parts.every((part) => part[kind] === null)) return null;
    const all = new Int32Array(column.length).fill(defined);
    let at = 0;
    for (const part of parts) {
      all.set(part[kind] ?? [], at);
      at += part.column.length;
    }
    return all;
  };
  return { column, definitions: levels("definitions"), repetitions: levels("repetitions") };
}

import {
  type Batch,
  type Column,
  listColumn,
  structColumn,
  type Validity,
} from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { slice, take } from "../../columns/take.js";
import { rowsWhere, simplifyValidity } from "../../columns/validity.js";
import { decompressor } from "../codecs/index.js";
import type { InputFile } from "../files/input-file.js";
import { type Chunk, type Entries, Pages } from "./pages.js";
import { type Leaf, leavesOf, type SchemaNode } from "./schema.js";

export interface RowGroupPiece {
  readonly file: InputFile;
  readonly rows: number;
  readonly nodes: readonly SchemaNode[];
  /** One for each leaf under `nodes`. */
  readonly chunks: readonly Chunk[];
  readonly batchSize: number;
}

/** Batches end where pages do, to save copying, unless that would make them smaller than this. */
const LEAST_BATCH_ROWS = 2048;

export async function* readPiece({
  file,
  rows,
  nodes,
  chunks,
  batchSize,
}: RowGroupPiece): AsyncGenerator<Batch> {
  const readers: LeafReader[] = [];
  for (const chunk of chunks) {
    readers.push(
      new LeafReader(chunk.leaf, new Pages(file, chunk, await decompressor(chunk.codec))),
    );
  }
  for (let left = rows; left > 0;) {
    const inPages = readers.reduce((least, reader) => Math.min(least, reader.rowsInPage()), left);
    // Even parts, so that a page a little larger than a batch leaves no sliver.
    const even = Math.ceil(inPages / Math.ceil(inPages / batchSize));
    const length = Math.min(left, batchSize, Math.max(LEAST_BATCH_ROWS, even));
    const entries = new Map(readers.map((reader) => [reader.leaf.index, reader.read(length)]));
    yield { length, columns: nodes.map((node) => assemble(node, entries, 0, 0)) };
    left -= length;
  }
}

/** Gives a stored column's entries a number of rows at a time, wherever its pages end. */
class LeafReader {
  private page: Entries | undefined;
  private at = 0;

  constructor(
    readonly leaf: Leaf,
    private readonly pages: Pages,
  ) {}

  rowsInPage(): number {
    const page = this.current();
    return page && !page.repetitions ? page.column.length - this.at : Infinity;
  }

  read(rows: number): Entries {
    const parts: Entries[] = [];
    // The last row of a list column may go on into the next page.
    for (let page; (rows > 0 || this.leaf.depth > 0) && (page = this.current());) {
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

  private current(): Entries | undefined {
    while (!this.page || this.at === this.page.column.length) {
      this.at = 0;
      this.page = this.pages.next();
      if (!this.page) break;
    }
    return this.page;
  }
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

/**
 * Builds a node's column from its leaves. It is inside `depth` lists, and has a row for each entry
 * that starts an item of the innermost: one that repeats no deeper, and is defined up to `exists`.
 */
function assemble(
  node: SchemaNode,
  leaves: ReadonlyMap<number, Entries>,
  depth: number,
  exists: number,
): Column {
  const [first] = leavesOf(node);
  const entries = leaves.get(first.index) as Entries;
  const { column, repetitions } = entries;
  if (node.kind === "leaf" && (depth === 0 || !entries.definitions)) return column;
  const definitions = entries.definitions ?? new Int32Array(column.length).fill(first.defined);
  const isRow = new Uint8Array(column.length);
  for (let i = 0; i < isRow.length; i++) {
    if (definitions[i] >= exists && (repetitions === null || repetitions[i] <= depth)) isRow[i] = 1;
  }
  const rows = rowsWhere(isRow);
  if (node.kind === "leaf") return take(column, rows);

  const valid = definedAt(definitions, rows, node.defined);
  if (node.kind === "struct") {
    const fields = node.children.map((child) => assemble(child, leaves, depth, exists));
    if (fields.some(({ length }) => length !== rows.length))
      throw new RangeError("a struct's fields differ in length");
    return structColumn(node.type, rows.length, fields, valid);
  }
  const offsets = new Int32Array(rows.length + 1);
  for (let i = 0, row = 0, items = 0; i < isRow.length; i++) {
    row += isRow[i];
    if (definitions[i] > node.defined && (repetitions as Int32Array)[i] <= depth + 1) items++;
    offsets[row] = items;
  }
  return listColumn(
    node.type,
    offsets,
    assemble(node.item, leaves, depth + 1, node.defined + 1),
    valid,
  );
}

function definedAt(definitions: Int32Array, rows: Int32Array, level: number): Validity {
  const valid = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) if (definitions[rows[i]] >= level) valid[i] = 1;
  return simplifyValidity(valid);
}

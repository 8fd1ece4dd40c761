import { type Column, listColumn, structColumn, type Validity } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { rowsWhere, simplifyValidity } from "../../columns/validity.js";
import type { Entries } from "./leaf-reader.js";
import { leavesOf, type SchemaNode } from "./schema.js";

/**
 * Builds a node's column from its leaves. It is inside `depth` lists, and has a row for each entry
 * that starts an item of the innermost: one that repeats no deeper, and is defined up to `exists`.
 */
export function assemble(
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

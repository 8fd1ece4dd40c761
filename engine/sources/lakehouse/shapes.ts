import { castColumn } from "../../cast/index.js";
import { type Column, listColumn, structColumn } from "../../columns/column.js";
import { constantColumn } from "../../columns/values.js";
import { ExecutionError, quote } from "../../errors.js";
import { type DataType, fieldsOf, itemType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import type { SchemaNode } from "../parquet/schema.js";
import type { TableColumn } from "./snapshot.js";

// A file keeps the schema of its day. Since then fields may have been added, dropped, renamed,
// moved or widened, at any depth.

/** How to make a table's column from some stored ones. Plain data, so that a piece can carry it. */
export type Shape = { readonly type: DataType } & (
  { readonly constant: Value } | { readonly position: number; readonly children?: readonly Shape[] }
);

export interface StoredField {
  readonly name: string;
  readonly node: SchemaNode;
}

export function shapeOf(
  column: TableColumn,
  stored: readonly StoredField[],
  ifMissing: Value = column.initial ?? null,
): Shape {
  const position = positionOf(column, stored);
  if (position < 0) return { type: column.type, constant: ifMissing };
  return shapeAt(column, stored[position].node, position);
}

function positionOf(
  { id, name, storedNames }: TableColumn,
  stored: readonly StoredField[],
): number {
  if (id !== undefined && stored.some(({ node }) => node.id !== undefined))
    return stored.findIndex(({ node }) => node.id === id);
  if (!storedNames)
    throw new ExecutionError(
      `Its fields have no IDs, and the table finds ${quote(name)} by its ID.`,
    );
  const exact = stored.findIndex((field) => storedNames.includes(field.name));
  if (exact >= 0 || id !== undefined) return exact;
  // Names in a Delta table ignore case.
  const folded = storedNames.map((each) => each.toLowerCase());
  return stored.findIndex((field) => folded.includes(field.name.toLowerCase()));
}

function shapeAt({ name, type, children }: TableColumn, node: SchemaNode, position: number): Shape {
  if (node.kind === "leaf" && (children.length === 0 || node.type.kind === "null"))
    return { type, position };
  if (node.kind === "struct" && type.kind === "struct") {
    const stored = fieldsOf(node.type).map(({ name }, k) => ({ name, node: node.children[k] }));
    return { type, position, children: children.map((child) => shapeOf(child, stored)) };
  }
  if (node.kind === "list" && type.kind === "list")
    return { type, position, children: [shapeAt(children[0], node.item, 0)] };
  if (node.kind === "list" && type.kind === "map" && node.item.kind === "struct") {
    const parts = node.item.children.map((part, k) => shapeAt(children[k], part, k));
    return { type, position, children: [{ type: itemType(type), position: 0, children: parts }] };
  }
  throw new ExecutionError(
    `It has ${quote(name)} as ${typeName(node.type)}, but the table has it as ${typeName(type)}.`,
  );
}

export function conform(shape: Shape, stored: readonly Column[], length: number): Column {
  if ("constant" in shape) return constantColumn(shape.type, shape.constant, length);
  const [{ type, children }, column] = [shape, stored[shape.position]];
  if (children && column.layout === "struct") {
    const fields = children.map((child) => conform(child, column.fields, length));
    return structColumn(type, length, fields, column.valid);
  }
  if (children && column.layout === "list") {
    const { offsets, items, valid } = column;
    return listColumn(type, offsets, conform(children[0], [items], items.length), valid);
  }
  return castColumn(column, type);
}

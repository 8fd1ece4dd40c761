import type { ParquetType, SchemaElement } from "hyparquet";
import { quote, UnsupportedError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { checkNesting } from "../limits.js";

/** A value is present, not null, where an entry's definition level is at least `defined`. */
interface NodeBase {
  readonly type: DataType;
  readonly defined: number;
  /** A field's ID, by which table formats follow it through changes of name. */
  readonly id?: number;
}

/** A column that is stored. */
export interface Leaf extends NodeBase {
  readonly kind: "leaf";
  /** Its position in a row group. */
  readonly index: number;
  readonly physical: ParquetType;
  /** Bytes a value, for the physical types of fixed width. */
  readonly width: number;
  /** The number of lists that it is inside. */
  readonly depth: number;
}

export type SchemaNode =
  | Leaf
  | (NodeBase & { readonly kind: "struct"; readonly children: readonly SchemaNode[] })
  | (NodeBase & { readonly kind: "list"; readonly item: SchemaNode });

interface Tree {
  readonly element: SchemaElement;
  readonly children: readonly Tree[];
  readonly index: number;
}

const WIDTHS: Partial<Record<ParquetType, number>> = {
  INT32: 4,
  INT64: 8,
  INT96: 12,
  FLOAT: 4,
  DOUBLE: 8,
};
const UNITS = { MILLIS: "ms", MICROS: "us", NANOS: "ns" } as const;

/** The top-level columns of a schema, which a file lists depth first. */
export function readSchema(
  elements: readonly SchemaElement[],
): { name: string; node: SchemaNode }[] {
  let [next, leaves] = [0, 0];
  const read = (depth: number): Tree => {
    // A list takes two levels of the schema.
    checkNesting((depth - 1) >> 1);
    const element = elements[next++];
    const children = Array.from({ length: element.num_children ?? 0 }, () => read(depth + 1));
    return { element, children, index: children.length === 0 && element.type ? leaves++ : -1 };
  };
  return read(0).children.map((child) => ({
    name: child.element.name,
    node: fieldNode(child, 0, 0),
  }));
}

export function leavesOf(node: SchemaNode): Leaf[] {
  if (node.kind === "leaf") return [node];
  return node.kind === "list" ? leavesOf(node.item) : node.children.flatMap(leavesOf);
}

/** The node with other children, and the type that follows from theirs. */
export function withChildren(
  node: SchemaNode,
  map: (child: SchemaNode, position: number) => SchemaNode,
): SchemaNode {
  if (node.kind === "leaf") return node;
  if (node.kind === "struct") {
    const children = node.children.map(map);
    const fields = t.fieldsOf(node.type).map(({ name }, k) => ({ name, type: children[k].type }));
    return { ...node, children, type: t.structType(fields) };
  }
  const item = map(node.item, 0);
  if (node.type.kind === "list") return { ...node, item, type: t.listType(item.type) };
  const [key, value] = t.fieldsOf(item.type);
  return { ...node, item, type: t.mapType(key.type, value.type) };
}

function fieldNode(tree: Tree, defined: number, depth: number): SchemaNode {
  const { repetition_type: repetition, field_id: id } = tree.element;
  if (repetition !== "REPEATED")
    return { ...valueNode(tree, defined + (repetition === "REQUIRED" ? 0 : 1), depth), id };
  return { ...listNode(defined, valueNode(tree, defined + 1, depth + 1)), id };
}

function listNode(defined: number, item: SchemaNode): SchemaNode {
  return { kind: "list", type: t.listType(item.type), defined, item };
}

function valueNode({ element, children, index }: Tree, defined: number, depth: number): SchemaNode {
  if (children.length === 0) {
    const physical = element.type;
    if (!physical) throw new UnsupportedError(`The group ${quote(element.name)} has no fields.`);
    const width = WIDTHS[physical] ?? element.type_length ?? 0;
    return { kind: "leaf", type: leafType(element), defined, index, physical, width, depth };
  }
  const annotation = element.logical_type?.type ?? element.converted_type ?? "";
  const [repeated] = children;
  if (
    /^(LIST|MAP)/.test(annotation) &&
    children.length === 1 &&
    repeated.element.repetition_type === "REPEATED"
  ) {
    // In lists from older writers the repeated field is itself the item, not a wrapper around it.
    const { name } = repeated.element;
    const isWrapper =
      repeated.children.length === 1 &&
      repeated.children[0].element.repetition_type !== "REPEATED" &&
      name !== "array" &&
      name !== `${element.name}_tuple`;
    if (isWrapper)
      return listNode(defined, fieldNode(repeated.children[0], defined + 1, depth + 1));
    const item = valueNode(repeated, defined + 1, depth + 1);
    if (annotation === "LIST" || item.kind !== "struct" || item.children.length !== 2)
      return listNode(defined, item);
    const type = t.mapType(item.children[0].type, item.children[1].type);
    return { kind: "list", type, defined, item: { ...item, type: t.itemType(type) } };
  }
  const nodes = children.map((child) => fieldNode(child, defined, depth));
  const type = t.structType(
    nodes.map((node, k) => ({ name: children[k].element.name, type: node.type })),
  );
  return { kind: "struct", type, defined, children: nodes };
}

function leafType(element: SchemaElement): DataType {
  const { logical_type: logical, converted_type: converted = "" } = element;
  if (logical?.type === "DECIMAL") return t.decimalType(logical.precision, logical.scale);
  if (logical?.type === "INTEGER") return t.intType(logical.bitWidth as 8, logical.isSigned);
  if (logical?.type === "TIME") return t.timeType(UNITS[logical.unit]);
  if (logical?.type === "TIMESTAMP")
    return t.timestampType(UNITS[logical.unit], logical.isAdjustedToUTC ? "UTC" : null);
  const [name, detail] = (logical?.type ?? converted).split("_");
  switch (name) {
    case "NULL":
      return t.NULL;
    case "STRING":
    case "UTF8":
    case "ENUM":
    case "JSON":
      return t.UTF8;
    case "DATE":
      return t.DATE32;
    case "FLOAT16":
      return t.FLOAT16;
    case "INTERVAL":
      return t.INTERVAL;
    case "DECIMAL":
      return t.decimalType(element.precision ?? 38, element.scale ?? 0);
    case "INT":
    case "UINT":
      return t.intType(Number(detail) as 8, name === "INT");
    case "TIME":
      return t.timeType(UNITS[detail as "MILLIS"]);
    case "TIMESTAMP":
      return t.timestampType(UNITS[detail as "MILLIS"], "UTC");
    default:
      return PHYSICAL_TYPES[element.type as ParquetType];
  }
}

const PHYSICAL_TYPES: Record<ParquetType, DataType> = {
  BOOLEAN: t.BOOLEAN,
  INT32: t.INT32,
  INT64: t.INT64,
  INT96: t.timestampType("ns"),
  FLOAT: t.FLOAT32,
  DOUBLE: t.FLOAT64,
  BYTE_ARRAY: t.BINARY,
  FIXED_LEN_BYTE_ARRAY: t.BINARY,
};

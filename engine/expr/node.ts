import type { SortOrder } from "../columns/sort.js";
import type { AggregateFunction, ScalarFunction, WindowFunction } from "../functions/definition.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

// An expression is built with names and without types. Binding replaces each `column` and
// `variable` by a `ref`, adds the casts that functions ask for, and fills in every `type`.

/** A column as the user wrote it. `id`, from `df.col`, is tried before the name. */
export type ColumnNode = Readonly<{ kind: "column"; name: string; id?: number }>;
/** A lambda's parameter, by name. */
export type VariableNode = Readonly<{ kind: "variable"; name: string }>;
/** A plan's column by its id, or a lambda's parameter by a negative one. */
export type RefNode = Readonly<{ kind: "ref"; id: number; type: DataType; label: string }>;
export type LiteralNode = Readonly<{ kind: "literal"; type: DataType; value: Value }>;
export type AliasNode = Readonly<{ kind: "alias"; expr: ExprNode; name: string }>;
/** A `safe` cast gives null where a plain one fails. */
export type CastNode = Readonly<{ kind: "cast"; expr: ExprNode; type: DataType; safe: boolean }>;

/** A scalar function or an operator. */
export type CallNode = Readonly<{
  kind: "call";
  fn: ScalarFunction;
  args: readonly ExprNode[];
  type?: DataType;
}>;

export type CaseNode = Readonly<{
  kind: "case";
  operand: ExprNode | null;
  whens: readonly ExprNode[];
  thens: readonly ExprNode[];
  otherwise: ExprNode | null;
  type?: DataType;
}>;

/** Its parameters are a list's item and, if there is a second, the item's position from 1. */
export type LambdaNode = Readonly<{
  kind: "lambda";
  params: readonly string[];
  body: ExprNode;
  ids?: readonly number[];
  type?: DataType;
}>;

export interface SortKey extends SortOrder {
  readonly expr: ExprNode;
}

export type NullTreatmentName = "respect" | "ignore";

interface CallOptions {
  readonly args: readonly ExprNode[];
  readonly distinct: boolean;
  readonly filter: ExprNode | null;
  readonly orderBy: readonly SortKey[];
  readonly nullTreatment: NullTreatmentName | null;
  readonly type?: DataType;
}

export const NO_CALL_OPTIONS = Object.freeze({
  distinct: false,
  filter: null,
  orderBy: [],
  nullTreatment: null,
});

export interface AggregateNode extends CallOptions {
  readonly kind: "aggregate";
  readonly fn: AggregateFunction;
}

export type FrameBound =
  | Readonly<{ kind: "unbounded" | "current" }>
  | Readonly<{ kind: "preceding" | "following"; offset: LiteralNode }>;

/** An unbounded start is the partition's first row, and an unbounded end its last. */
export interface Frame {
  readonly units: "rows" | "range" | "groups";
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export interface WindowNode extends CallOptions {
  readonly kind: "window";
  readonly fn: AggregateFunction | WindowFunction;
  readonly partitionBy: readonly ExprNode[];
  /** Null until bound, if the default is wanted. */
  readonly frame: Frame | null;
}

export type ExprNode =
  | ColumnNode
  | VariableNode
  | RefNode
  | LiteralNode
  | AliasNode
  | CastNode
  | CallNode
  | CaseNode
  | LambdaNode
  | AggregateNode
  | WindowNode;

export function literal(type: DataType, value: Value): LiteralNode {
  return Object.freeze({ kind: "literal", type, value });
}

export function aliased(expr: ExprNode, name: string): AliasNode {
  return Object.freeze({ kind: "alias", expr: unaliased(expr), name });
}

export function unaliased(node: ExprNode): ExprNode {
  return node.kind === "alias" ? node.expr : node;
}

/** An unbound call. */
export function call(fn: ScalarFunction, ...args: ExprNode[]): CallNode {
  return Object.freeze({ kind: "call", fn, args: Object.freeze(args) });
}

/** The type of a bound expression. */
export function typeOf(node: ExprNode): DataType {
  if (node.kind === "alias") return typeOf(node.expr);
  if ("type" in node && node.type) return node.type;
  throw new Error(`An unbound ${node.kind} expression has no type.`);
}

import type { CallNode, ExprNode, RefNode } from "../../expr/node.js";
import { findNode } from "../../expr/traverse.js";
import type { ScalarFunction } from "../../functions/definition.js";
import { expressionsOf, idsOf, inputsOf, type Plan } from "../../plan/plan.js";
import type { DataType } from "../../types/data-type.js";

// Until its clause is planned, a subquery or an UNNEST stands in an expression as a call. So every
// pass over expressions sees what it reads, and none needs to know of it. No finished plan has one.

export type Subquery = { readonly plan: Plan } & (
  | { readonly kind: "scalar" | "exists" }
  | { readonly kind: "any"; readonly compare: ScalarFunction; readonly negated: boolean }
);

export function placeholder(
  name: string,
  display: (args: readonly string[]) => string,
): ScalarFunction {
  const unplanned = (): never => {
    throw new Error(`${name} is still in an expression.`);
  };
  // Reading the clock keeps it from being taken for a constant.
  return {
    kind: "scalar",
    name,
    readsClock: true,
    display,
    signature: unplanned,
    kernel: unplanned,
  };
}

const subqueries = new WeakMap<ScalarFunction, Subquery>();

/** Its arguments are the values that are compared with its rows, and then the columns it reads. */
export function subqueryCall(
  subquery: Subquery,
  operands: readonly ExprNode[],
  type: DataType,
  name: string,
): CallNode {
  const fn = placeholder("A subquery", () => name);
  subqueries.set(fn, subquery);
  return { kind: "call", fn, args: [...operands, ...outerRefs(subquery.plan).values()], type };
}

export function subqueryOf(node: ExprNode): Subquery | undefined {
  return node.kind === "call" ? subqueries.get(node.fn) : undefined;
}

export function hasSubquery(expr: ExprNode): boolean {
  return findNode(expr, (node) => subqueryOf(node) !== undefined) !== undefined;
}

const knownOuterRefs = new WeakMap<Plan, ReadonlyMap<number, RefNode>>();

/** The columns that a plan reads and does not make, by id: those of the queries around it. */
export function outerRefs(plan: Plan): ReadonlyMap<number, RefNode> {
  const known = knownOuterRefs.get(plan);
  if (known) return known;
  const inputs = inputsOf(plan);
  const supplied = new Set(inputs.flatMap(idsOf));
  const refs = new Map(inputs.flatMap((input) => [...outerRefs(input)]));
  for (const ref of refsIn(expressionsOf(plan))) if (!supplied.has(ref.id)) refs.set(ref.id, ref);
  knownOuterRefs.set(plan, refs);
  return refs;
}

/** Each column that the expressions read, once. */
export function refsIn(exprs: readonly ExprNode[]): RefNode[] {
  const refs = new Map<number, RefNode>();
  for (const expr of exprs) {
    findNode(expr, (node) => {
      if (node.kind === "ref" && node.id >= 0) refs.set(node.id, node);
      return false;
    });
  }
  return [...refs.values()];
}

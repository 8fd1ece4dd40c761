import type { ExprNode } from "../expr/node.js";
import { findNode } from "../expr/traverse.js";
import { builtins } from "../functions/builtins.js";
import * as operators from "../functions/operators/index.js";
import * as regexOperators from "../functions/regex/operators.js";
import type { FunctionDefinition, FunctionKind } from "../functions/registry.js";

// A built-in function crosses to a worker by reference.

/** Operators have no name in SQL's registry, and go by their place in this list. */
const OPERATORS: readonly unknown[] = [
  ...Object.values(operators),
  ...Object.values(regexOperators),
];

export type FunctionReference = number | { readonly kind: FunctionKind; readonly name: string };

export function referenceTo(fn: FunctionDefinition): FunctionReference {
  return OPERATORS.includes(fn) ? OPERATORS.indexOf(fn) : { kind: fn.kind, name: fn.name };
}

export function functionOf(reference: FunctionReference): unknown {
  return typeof reference === "number"
    ? OPERATORS[reference]
    : builtins.find(reference.kind, reference.name);
}

/** A user's closure cannot be sent, and a volatile function may keep count of the rows. */
export function arePortable(exprs: readonly ExprNode[]): boolean {
  const isLocal = (node: ExprNode): boolean =>
    "fn" in node &&
    (functionOf(referenceTo(node.fn)) !== node.fn ||
      (node.kind === "call" && node.fn.volatile === true));
  return !exprs.some((expr) => findNode(expr, isLocal));
}

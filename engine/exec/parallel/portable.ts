import type { ExprNode } from "../../expr/node.js";
import { findNode, mapChildren } from "../../expr/traverse.js";
import * as operators from "../../functions/operators/index.js";
import * as regexOperators from "../../functions/regex/operators.js";
import { builtins } from "../../functions/builtins.js";
import type { FunctionDefinition, FunctionKind } from "../../functions/registry.js";
import { expressionsOf, mapExpressions, mapInputs, type Plan } from "../../plan/plan.js";

// A plan node crosses to a worker without its inputs, and with its functions by reference.

/** Operators have no name in SQL's registry, and go by their place in this list. */
const OPERATORS: readonly unknown[] = [
  ...Object.values(operators),
  ...Object.values(regexOperators),
];

type Reference = number | { readonly kind: FunctionKind; readonly name: string };

/** A user's closure cannot be sent, and a volatile function may keep count of the rows. */
export function isPortable(plan: Plan): boolean {
  const isLocal = (node: ExprNode): boolean =>
    "fn" in node &&
    (resolve(referenceTo(node.fn)) !== node.fn ||
      (node.kind === "call" && node.fn.volatile === true));
  return !expressionsOf(plan).some((expr) => findNode(expr, isLocal));
}

export function toPortable<P extends Plan>(plan: P): P {
  const alone = mapInputs(plan, ({ columns }) => ({ kind: "previous", name: "input", columns }));
  return mapFunctions(alone as P, referenceTo);
}

/** The built-in functions must have been loaded. */
export function fromPortable<P extends Plan>(plan: P): P {
  return mapFunctions(plan, resolve);
}

function referenceTo(fn: FunctionDefinition): Reference {
  return OPERATORS.includes(fn) ? OPERATORS.indexOf(fn) : { kind: fn.kind, name: fn.name };
}

function resolve(reference: Reference): unknown {
  return typeof reference === "number"
    ? OPERATORS[reference]
    : builtins.find(reference.kind, reference.name);
}

function mapFunctions<P extends Plan>(plan: P, map: (fn: FunctionDefinition) => unknown): P {
  const visit = (node: ExprNode): ExprNode => {
    const mapped = mapChildren(node, visit);
    return "fn" in mapped ? ({ ...mapped, fn: map(mapped.fn) } as ExprNode) : mapped;
  };
  return mapExpressions(plan, visit) as P;
}

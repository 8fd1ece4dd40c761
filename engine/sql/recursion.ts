import { type ExprNode, unaliased } from "../expr/node.js";
import { mapChildren } from "../expr/traverse.js";
import type { Plan } from "../plan/plan.js";
import type { Context, Scope } from "./context.js";
import type { Expr, Query, QueryBody } from "./syntax/ast.js";
import { at, pointAt } from "./syntax/location.js";

// Queries hold expressions, and expressions hold queries. The planner's parts reach the top of
// each through the context, so that no two files import each other.

export interface Planner {
  query(query: Query, context: Context): Plan;
  body(body: QueryBody, context: Context): Plan;
  expression(node: Expr, scope: Scope): ExprNode;
}

export function planQuery(query: Query, context: Context): Plan {
  return at(query, () => context.planner.query(query, context));
}

export function planBody(body: QueryBody, context: Context): Plan {
  return at(body, () => context.planner.body(body, context));
}

/** The expression with its names resolved and its types checked. */
export function bindExpr(node: Expr, scope: Scope): ExprNode {
  return withoutAliases(bindNamed(node, scope));
}

/** Like `bindExpr`, but a part that is named for its spelling, as `count(*)` is, has an alias. */
export function bindNamed(node: Expr, scope: Scope): ExprNode {
  try {
    return scope.context.planner.expression(node, scope);
  } catch (error) {
    throw pointAt(node, error);
  }
}

export function withoutAliases(node: ExprNode): ExprNode {
  return mapChildren(unaliased(node), withoutAliases);
}

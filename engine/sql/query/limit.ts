import { PlanError } from "../../errors.js";
import { constantOf } from "../../expr/compile.js";
import { typeOf } from "../../expr/node.js";
import { limit } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { typeName } from "../../types/type-name.js";
import { constantScope, type Context } from "../context.js";
import { bindExpr } from "../recursion.js";
import type { Expr, Query } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { open, refuseOthers } from "../syntax/tree.js";

export function withLimit(plan: Plan, { limit_clause, fetch }: Query, context: Context): Plan {
  let limited = plan;
  if (limit_clause) {
    const { tag, value } = open(limit_clause);
    refuseOthers(value, ["limit", "offset"], "a query");
    const offset = tag === "LimitOffset" ? (value.offset?.value ?? null) : value.offset;
    limited = planLimit(plan, value.limit, offset, context);
  }
  if (!fetch) return limited;
  refuseOthers(fetch, ["quantity"], "FETCH");
  return limit(limited, fetch.quantity ? rowCount(fetch.quantity, "FETCH", context) : 1);
}

export function planLimit(
  plan: Plan,
  count: Expr | null,
  skip: Expr | null,
  context: Context,
): Plan {
  const most = count && rowCount(count, "LIMIT", context);
  const offset = (skip && rowCount(skip, "OFFSET", context)) ?? 0;
  return most === null && offset === 0 ? plan : limit(plan, most, offset);
}

/** Null is as if the clause were absent. */
function rowCount(node: Expr, clause: string, context: Context): number | null {
  return at(node, () => {
    const expr = bindExpr(node, constantScope(context, clause));
    const type = typeOf(expr);
    if (type.kind !== "int" && type.kind !== "null") {
      throw new PlanError(`${clause} takes an integer, but got ${typeName(type)}.`);
    }
    const value = constantOf(expr, context.session.settings);
    if (value === undefined) throw new PlanError(`${clause} takes a constant.`);
    if (value === null) return null;
    if (Number(value) < 0) throw new PlanError(`${clause} cannot be negative, but is ${value}.`);
    return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
  });
}

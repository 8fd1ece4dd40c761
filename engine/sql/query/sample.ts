import { PlanError } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import { constantOf } from "../../expr/compile.js";
import { typeOf } from "../../expr/node.js";
import { sample } from "../../plan/by-position.js";
import type { Plan } from "../../plan/plan.js";
import { FLOAT64, isNumeric } from "../../types/data-type.js";
import { constantScope, type Context } from "../context.js";
import { bindExpr } from "../recursion.js";
import { outerRefs } from "../subquery/placeholder.js";
import type { Expr, Sample } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { make, open, refuseOthers, unsupported } from "../syntax/tree.js";

/** TABLESAMPLE. Every method draws row by row, so a seed gives the rows that `df.sample` does. */
export function sampled(plan: Plan, clause: Sample | null, context: Context): Plan {
  if (!clause) return plan;
  const node = open(clause).value;
  refuseOthers(node, ["modifier", "name", "quantity", "seed"], "TABLESAMPLE");
  if (outerRefs(plan).size > 0)
    throw unsupported("TABLESAMPLE of a query that reads the outer row");
  const { name: method, quantity } = node;
  // DuckDB reads a bare number as rows, and the standard's SYSTEM and BERNOULLI as a percentage.
  const unit = quantity?.unit ?? (method === null ? "Rows" : method === "Bernoulli" && "Percent");
  if (!quantity || !unit) throw new PlanError("Give TABLESAMPLE a size in ROWS or in PERCENT.");

  const seed = node.seed ? count(make("Value", node.seed.value), "seed", context) : undefined;
  if (unit === "Rows") return sample(plan, { n: count(quantity.value, "size", context), seed });
  const percent = numberOf(quantity.value, context);
  if (percent >= 0 && percent <= 100) return sample(plan, { fraction: percent / 100, seed });
  throw new PlanError(`TABLESAMPLE takes 0 to 100 PERCENT, but got ${percent}.`);
}

function count(node: Expr, what: string, context: Context): number {
  const value = numberOf(node, context);
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new PlanError(`The ${what} of TABLESAMPLE is a whole number from 0, but got ${value}.`);
}

function numberOf(node: Expr, context: Context): number {
  return at(node, () => {
    const expr = bindExpr(node, constantScope(context, "TABLESAMPLE"));
    const value =
      isNumeric(typeOf(expr)) && constantOf(castTo(expr, FLOAT64), context.session.settings);
    if (typeof value === "number") return value;
    throw new PlanError("TABLESAMPLE takes a constant number.");
  });
}

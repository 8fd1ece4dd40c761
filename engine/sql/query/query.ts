import type { Plan } from "../../plan/plan.js";
import type { Context } from "../context.js";
import { planBody, planQuery } from "../recursion.js";
import type { Query, QueryBody } from "../syntax/ast.js";
import { open, refuseOthers, unsupportedVariant, variant } from "../syntax/tree.js";
import { withLimit } from "./limit.js";
import { withNamedQueries } from "./named-queries.js";
import { planPipe } from "./pipes.js";
import { ordered, planSelect } from "./select.js";
import { planSetOperations } from "./set-operations.js";
import { planValues } from "./values.js";

export function translateQuery(query: Query, around: Context): Plan {
  const planned = ["with", "body", "order_by", "limit_clause", "fetch", "pipe_operators"];
  refuseOthers(query, planned, "a query");
  const context = query.with ? withNamedQueries(query.with, around) : around;
  const select = variant(query.body, "Select");
  const sorted = select
    ? planSelect(select, query.order_by, context)
    : ordered(planBody(query.body, context), query.order_by, context);
  const limited = withLimit(sorted, query, context);
  return query.pipe_operators.reduce((plan, pipe) => planPipe(plan, pipe, context), limited);
}

export function translateBody(body: QueryBody, context: Context): Plan {
  const { tag, value } = open(body);
  switch (tag) {
    case "Select":
      return planSelect(value, null, context);
    case "Query":
      return planQuery(value, context);
    case "Values":
      return planValues(value, context);
    case "SetOperation":
      return planSetOperations(value, context);
    default:
      throw unsupportedVariant(body, "In a query,");
  }
}

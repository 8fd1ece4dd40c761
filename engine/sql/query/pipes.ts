import { groupingOf } from "../../plan/grouping-sets.js";
import type { Plan } from "../../plan/plan.js";
import { pick } from "../../plan/project.js";
import { type Context, type Output, relationOf, type Scope } from "../context.js";
import { nameOf } from "../names.js";
import { planQuery } from "../recursion.js";
import type { Pipe, PipedExpr } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { make, open, refuseOthers, unsupportedVariant } from "../syntax/tree.js";
import { renamed } from "./aliases.js";
import { planJoin } from "./from.js";
import { planLimit } from "./limit.js";
import { bindOutputs, bindSelectList, passing } from "./select-list.js";
import { EVERY_FEATURE, ordered, selectFrom, where } from "./select.js";
import { combine } from "./set-operations.js";
import { buildSelect } from "./stages.js";

/** One step after `|>`. */
export function planPipe(plan: Plan, pipe: Pipe, context: Context): Plan {
  const source = relationOf(plan);
  const scope: Scope = { context, columns: source, clause: "a pipe", allows: EVERY_FEATURE };
  const bind = (items: readonly PipedExpr[]): Output[] =>
    items.flatMap((item) => {
      refuseOthers(item, ["expr"], "AGGREGATE");
      return bindOutputs(item.expr.expr, item.expr.alias, scope);
    });
  const { tag, value } = open(pipe);
  return at(pipe, () => {
    switch (tag) {
      case "Where":
        return where(source, value.expr, context).plan;
      case "Select":
        return selectFrom(source, { projection: value.exprs }, context);
      case "Extend": {
        const outputs = [...plan.columns.map(passing), ...bindSelectList(value.exprs, scope)];
        return buildSelect(plan, context, { outputs, grouping: null });
      }
      case "OrderBy":
        return ordered(plan, { kind: make("Expressions", value.exprs) }, context);
      case "Limit":
        return planLimit(plan, value.expr, value.offset, context);
      case "As":
        return renamed(plan, nameOf(value.alias, context), [], context);
      case "Aggregate": {
        const keys = bind(value.group_by_expr);
        const outputs = [...keys, ...bind(value.full_table_exprs)];
        const grouping = groupingOf(keys.map(({ expr }) => expr));
        return buildSelect(plan, context, { outputs, grouping });
      }
      case "Join": {
        const joined = planJoin(source, value, context);
        return pick(joined.plan, joined.visible);
      }
      case "Union":
      case "Intersect":
      case "Except":
        return value.queries.reduce(
          (left, query) => combine(tag, value.set_quantifier, left, planQuery(query, context)),
          plan,
        );
      default:
        throw unsupportedVariant(pipe, "The pipe operator");
    }
  });
}

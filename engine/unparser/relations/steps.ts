import { splitTerms } from "../../expr/conjuncts.js";
import type { FilterPlan, LimitPlan, Plan, ProjectPlan, SortPlan } from "../../plan/plan.js";
import { aggregate } from "./aggregate.js";
import type { QueryContext } from "./context.js";
import { join } from "./join.js";
import { scan } from "./scan.js";
import { type Select, termsOf } from "./select.js";
import { previous, recursive, union } from "./union.js";
import { unnest } from "./unnest.js";
import { window } from "./window.js";

/** The SELECT that gives a plan's rows, with exactly its columns. */
export function writeStep(context: QueryContext, plan: Plan): Select {
  const select = stepOf(context, plan);
  const terms = termsOf(select, plan.columns);
  return { ...select, columns: new Map(plan.columns.map(({ id }, k) => [id, terms[k]])) };
}

function stepOf(context: QueryContext, plan: Plan): Select {
  switch (plan.kind) {
    case "scan":
      return scan(context, plan);
    case "project":
      return project(context, plan);
    case "filter":
      return filter(context, plan);
    case "aggregate":
      return aggregate(context, plan);
    case "sort":
      return sort(context, plan);
    case "limit":
      return limit(context.select(plan.input), plan);
    case "window":
      return window(context, plan);
    case "unnest":
      return unnest(context, plan);
    case "join":
      return join(context, plan);
    case "union":
      return union(context, plan);
    case "recursive":
      return recursive(context, plan);
    case "previous":
      return previous(context, plan);
  }
}

function project(context: QueryContext, plan: ProjectPlan): Select {
  const input = context.select(plan.input);
  // Without any of its aggregates, a SELECT with no GROUP BY would stop being one row.
  const onlyRenames = plan.exprs.length > 0 && plan.exprs.every((expr) => expr.kind === "ref");
  const { select, exprs, writer } = onlyRenames
    ? { select: input, exprs: plan.exprs, writer: context.writer(input) }
    : context.prepare(input, plan.exprs);
  return {
    ...select,
    columns: new Map(plan.columns.map(({ id }, k) => [id, writer.write(exprs[k])])),
  };
}

function filter(context: QueryContext, plan: FilterPlan): Select {
  const { select, exprs, writer } = context.prepare(
    context.select(plan.input),
    splitTerms(plan.predicate),
  );
  return {
    ...select,
    where: [...(select.where ?? []), ...exprs.map((expr) => writer.write(expr))],
  };
}

/** Rows that tie keep the order that they had. */
function sort(context: QueryContext, plan: SortPlan): Select {
  const keys = plan.keys.map((key) => key.expr);
  const { select, exprs, writer } = context.prepare(context.select(plan.input), keys);
  const order = writer.orderKeys(plan.keys.map((key, k) => ({ ...key, expr: exprs[k] })));
  const earlier = select.order?.filter(({ term }) => order.every((key) => key.term !== term)) ?? [];
  const sorted = { ...select, order: [...order, ...earlier] };
  return plan.limit === null ? sorted : limit(sorted, { offset: 0, count: plan.limit });
}

function limit(select: Select, { offset, count }: Pick<LimitPlan, "offset" | "count">): Select {
  const before = select.limit ?? { offset: 0, count: null };
  const left = Math.min(Math.max((before.count ?? Infinity) - offset, 0), count ?? Infinity);
  return {
    ...select,
    limit: { offset: before.offset + offset, count: left === Infinity ? null : left },
  };
}

import type { PlanColumn } from "../../expr/scope.js";
import type { Plan, PreviousPlan, RecursivePlan, UnionPlan } from "../../plan/plan.js";
import type { QueryContext } from "./context.js";
import { BREAK, listItems, parenthesized, render, type Select, termsOf } from "./select.js";

interface Side {
  readonly select: Select;
  readonly columns: readonly PlanColumn[];
}

function sideOf(context: QueryContext, plan: Plan): Side {
  return { select: context.select(plan), columns: plan.columns };
}

function sideText(context: QueryContext, side: Side, names: readonly string[]): string {
  const { dialect } = context;
  // A limit at the end of a side would belong to the whole union.
  const select = side.select.limit ? context.wrap(side.select) : side.select;
  const outputs = termsOf(select, side.columns).map((term, k) => [term, names[k]] as const);
  return render(dialect, select, listItems(dialect, outputs));
}

function reading(
  context: QueryContext,
  table: string,
  columns: readonly PlanColumn[],
  names: readonly string[],
): Select {
  const alias = context.alias();
  const terms = columns.map(({ id }, k) => [id, context.column(alias, names[k])] as const);
  return { columns: new Map(terms), from: `${table} AS ${alias}` };
}

export function unionOf(
  context: QueryContext,
  columns: readonly PlanColumn[],
  sides: readonly Side[],
): Select {
  const nameOf = context.namer();
  const names = columns.map(({ id }) => nameOf(id));
  const query = sides
    .map((side) => sideText(context, side, names))
    .join(`${BREAK}UNION ALL${BREAK}`);
  return reading(context, parenthesized(query), columns, names);
}

export function union(context: QueryContext, plan: UnionPlan): Select {
  const sides = plan.inputs.map((input) => sideOf(context, input));
  return unionOf(context, plan.columns, sides);
}

const positionalNames = ({ columns }: Plan): string[] => columns.map((_, k) => `c${k + 1}`);

export function recursive(context: QueryContext, plan: RecursivePlan): Select {
  const { dialect, recursions } = context;
  if (plan.distinct) dialect.need("A recursive query that drops repeated rows");
  const names = positionalNames(plan);
  const anchor = sideText(context, sideOf(context, plan.anchor), names);
  const [outer, name] = [recursions.get(plan.name), `recursive_${context.alias()}`];
  recursions.set(plan.name, name);
  const step = sideText(context, sideOf(context, plan.step), names);
  if (outer) recursions.set(plan.name, outer);
  const rounds = [anchor, plan.distinct ? "UNION" : "UNION ALL", step].join(BREAK);
  const query = `WITH RECURSIVE ${name} AS ${parenthesized(rounds)}${BREAK}SELECT * FROM ${name}`;
  return reading(context, parenthesized(query), plan.columns, names);
}

export function previous(context: QueryContext, plan: PreviousPlan): Select {
  return reading(
    context,
    context.recursions.get(plan.name) as string,
    plan.columns,
    positionalNames(plan),
  );
}

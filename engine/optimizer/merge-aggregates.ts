import { joinTerms, splitTerms } from "../expr/conjuncts.js";
import { ExprIdentity } from "../expr/identity.js";
import { type AggregateNode, type ExprNode, typeOf } from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { isVolatile, substitute, updated } from "../expr/traverse.js";
import { or } from "../functions/operators/index.js";
import { scan } from "../plan/basic.js";
import { join } from "../plan/join.js";
import {
  type AggregatePlan,
  expressionsOf,
  idsOf,
  mapInputs,
  type Plan,
  type ScanPlan,
} from "../plan/plan.js";
import { pick, projectAs } from "../plan/project.js";
import type { TableSource } from "../tables/table-source.js";
import { addsFloats } from "./observed.js";
import { withFilter } from "./predicates.js";

/** One row, computed from aggregates over the rows of a table that pass some terms. */
interface Summary {
  readonly plan: Plan;
  /** The plan's columns, in terms of the aggregate's. */
  readonly outputs: readonly ExprNode[];
  readonly aggregate: AggregatePlan;
  readonly table: ScanPlan;
}

/**
 * Scalar subqueries that each aggregate some rows of one table share a scan: their conditions
 * become the filters of their aggregates.
 */
export function mergeAggregates(plan: Plan): Plan {
  const summaries: Summary[] = [];
  let rest = plan;
  for (; rest.kind === "join" && isProduct(rest); rest = rest.left) {
    const summary = summaryOf(rest.right);
    if (!summary) break;
    summaries.unshift(summary);
  }
  const first = rest === plan ? undefined : summaryOf(rest);
  if (first) summaries.unshift(first);
  const groups = new Map<TableSource, Summary[]>();
  for (const summary of summaries) {
    const { source } = summary.table;
    groups.set(source, [...(groups.get(source) ?? []), summary]);
  }
  if (groups.size === summaries.length) return mapInputs(plan, mergeAggregates);
  const rows = [...groups.values()].map((group) =>
    group.length > 1 ? merged(group) : group[0].plan,
  );
  const parts = first ? rows : [mergeAggregates(rest), ...rows];
  return pick(
    parts.reduce((left, right) => join(left, right, "single", [])),
    plan.columns,
  );
}

function isProduct({ how, keys, filter }: Plan & { kind: "join" }): boolean {
  return (how === "single" || how === "inner") && keys.length === 0 && !filter;
}

const computesNothing = (plan: Plan): boolean =>
  plan.kind === "project" && plan.exprs.every(({ kind }) => kind === "ref" || kind === "literal");

function byId(plan: Plan, exprs: readonly ExprNode[]): Map<number, ExprNode> {
  return new Map(idsOf(plan).map((id, k) => [id, exprs[k]]));
}

function summaryOf(plan: Plan): Summary | undefined {
  if (expressionsOf(plan).some(isVolatile) || addsFloats(plan)) return undefined;
  if (plan.kind === "aggregate") {
    const table = plan.keys.length === 0 && !plan.groupingSets && tableUnder(plan.input);
    return table ? { plan, outputs: plan.columns.map(refTo), aggregate: plan, table } : undefined;
  }
  if (plan.kind !== "project" || !(computesNothing(plan) || plan.input.kind === "aggregate"))
    return undefined;
  const below = summaryOf(plan.input);
  if (!below) return undefined;
  const values = byId(plan.input, below.outputs);
  return { ...below, plan, outputs: plan.exprs.map((expr) => substitute(expr, values)) };
}

function tableUnder(plan: Plan): ScanPlan | undefined {
  if (plan.kind === "scan") return plan;
  const isFilter = plan.kind === "filter" && !isVolatile(plan.predicate);
  return "input" in plan && (isFilter || computesNothing(plan))
    ? tableUnder(plan.input)
    : undefined;
}

/** The columns and the filters of a plan that `tableUnder` accepts, over another scan of its table. */
function over(table: Plan, plan: Plan): { values: Map<number, ExprNode>; terms: ExprNode[] } {
  if (plan.kind === "scan") {
    const columns = plan.projection.map((position) => refTo(table.columns[position]));
    return { values: byId(plan, columns), terms: [] };
  }
  const { values, terms } = over(table, (plan as Plan & { input: Plan }).input);
  const exprs = expressionsOf(plan).map((expr) => substitute(expr, values));
  return plan.kind === "project"
    ? { values: byId(plan, exprs), terms }
    : { values, terms: [...terms, ...splitTerms(exprs[0])] };
}

function merged(summaries: readonly Summary[]): Plan {
  const table = scan(summaries[0].table.source, summaries[0].table.columns[0]?.qualifier);
  const identity = new ExprIdentity();
  const inputs = summaries.map(({ aggregate }) => over(table, aggregate.input));
  const conditions = inputs.map(({ terms }) => joinTerms(terms));
  const distinct = new Map(conditions.map((each) => [each && identity.of(each), each]));

  const aggregates: AggregateNode[] = [];
  const columns: PlanColumn[] = [];
  const outputs = summaries.flatMap(({ aggregate, outputs }, k) => {
    const results = aggregate.aggregates.map((original, position) => {
      const node = substitute(original, inputs[k].values) as AggregateNode;
      const terms = [...(distinct.size > 1 ? inputs[k].terms : []), ...splitTerms(node.filter)];
      aggregates.push(updated(node, { filter: joinTerms(terms) }));
      columns.push(newColumn(aggregate.columns[position].name, typeOf(node)));
      return refTo(columns[columns.length - 1]);
    });
    return outputs.map((expr) => substitute(expr, byId(aggregate, results)));
  });
  const choices = [...distinct.values()];
  const any = choices.every((choice) => choice !== null) ? joinTerms(choices, or) : null;
  const input = withFilter(table, splitTerms(any));
  return projectAs(
    updated(summaries[0].aggregate, { input, aggregates, columns }),
    outputs,
    summaries.flatMap(({ plan }) => plan.columns),
  );
}

import { fromValues } from "../columns/values.js";
import { type AggregateNode, type ExprNode, unaliased } from "../expr/node.js";
import { count } from "../functions/aggregate/count.js";
import { max, min } from "../functions/aggregate/min-max.js";
import { scan } from "../plan/basic.js";
import { type AggregatePlan, idsOf, inputsOf, mapInputs, type Plan } from "../plan/plan.js";
import { MemorySource } from "../tables/memory.js";
import type { TableSource, TableStatistics } from "../tables/table-source.js";
import type { Value } from "../types/value.js";

/** An aggregate's value, if statistics prove it. */
type Answer = (statistics: TableStatistics, rows: number) => Value | undefined;

/**
 * Replaces `count`, `min` and `max` of a whole table by their values, where its statistics prove
 * them all. Files change, so unlike the other rules this one is applied each time that a plan runs.
 */
export async function answerFromStatistics(root: Plan): Promise<Plan> {
  const answered = new Map<Plan, Plan>();
  const plans = new Set([root]);
  for (const plan of plans) {
    const row = plan.kind === "aggregate" ? await provenRow(plan) : undefined;
    if (row) answered.set(plan, row);
    else for (const input of inputsOf(plan)) plans.add(input);
  }
  // A plan that is used twice must stay one node.
  const replace = (plan: Plan): Plan => {
    if (!answered.has(plan)) answered.set(plan, mapInputs(plan, replace));
    return answered.get(plan) as Plan;
  };
  return answered.size > 0 ? replace(root) : root;
}

async function provenRow(plan: AggregatePlan): Promise<Plan | undefined> {
  const source = plan.keys.length === 0 && !plan.groupingSets && wholeTable(plan.input);
  const answers = source ? plan.aggregates.map((node) => answerFor(node, plan.input)) : [];
  if (!source || !answers.every((answer) => answer !== undefined)) return undefined;
  const statistics = await source.statistics?.();
  const rows = statistics?.exact ? statistics.rows : undefined;
  if (!statistics || rows === undefined) return undefined;
  const values = answers.map((answer) => answer(statistics, rows));
  if (!values.every((value) => value !== undefined)) return undefined;
  const { columns } = plan;
  const batch = { length: 1, columns: columns.map(({ type }, k) => fromValues(type, [values[k]])) };
  return Object.freeze({ ...scan(new MemorySource(columns, [batch])), columns });
}

/** The source whose every row the plan gives, once. */
function wholeTable(plan: Plan): TableSource | undefined {
  if (plan.kind === "project") return wholeTable(plan.input);
  const isWhole = plan.kind === "scan" && plan.limit === null && plan.filters.length === 0;
  return isWhole ? plan.source : undefined;
}

function answerFor({ fn, args, distinct, filter }: AggregateNode, input: Plan): Answer | undefined {
  const isKnown = fn === count ? !distinct : fn === min || fn === max;
  if (!isKnown || filter || args.length !== 1) return undefined;
  const [arg] = args;
  if (fn === count && arg.kind === "literal") return (_, rows) => (arg.value === null ? 0 : rows);
  const position = positionInSource(arg, input);
  if (position === undefined) return undefined;
  return ({ columns }, rows) => {
    const { nulls, exactBounds, ...bounds } = columns[position] ?? {};
    if (fn === count) return nulls === undefined ? undefined : rows - nulls;
    if (nulls === rows) return null;
    return exactBounds ? (fn === min ? bounds.min : bounds.max) : undefined;
  };
}

function positionInSource(expr: ExprNode, plan: Plan): number | undefined {
  const node = unaliased(expr);
  if (node.kind !== "ref") return undefined;
  const k = idsOf(plan).indexOf(node.id);
  if (plan.kind === "project") return positionInSource(plan.exprs[k], plan.input);
  return plan.kind === "scan" ? plan.projection[k] : undefined;
}

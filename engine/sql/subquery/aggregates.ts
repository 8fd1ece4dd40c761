import { type ExprNode, literal, typeOf } from "../../expr/node.js";
import { newColumn, refTo } from "../../expr/scope.js";
import { updated } from "../../expr/traverse.js";
import { join } from "../../plan/join.js";
import { valueOfNoRows } from "../../plan/no-rows.js";
import { type AggregatePlan, expressionsOf, mapExpressions, type Plan } from "../../plan/plan.js";
import { BOOLEAN } from "../../types/data-type.js";
import { choose, TRUE } from "../expr/build.js";
import { unsupported } from "../syntax/tree.js";
import { type Correlation, projectKeeping, type Pulled } from "./correlation.js";

/** Whether it gives one row whatever its input. */
export function isWholeAggregate(plan: Plan): plan is AggregatePlan {
  return plan.kind === "aggregate" && plan.keys.length === 0 && !plan.groupingSets;
}

export function pullAggregate(plan: AggregatePlan, input: Pulled, outer: Correlation): Pulled {
  if (plan.groupingSets?.some((set) => set.length === 0)) {
    throw unsupported("A grand total in a subquery that reads the query around it");
  }
  const groups = groupByOuterRow(plan, input, outer);
  if (!isWholeAggregate(plan)) return groups;
  const domain = outer.domain();
  const all = joinAggregates(domain.plan, plan, groups.plan, groups.terms.map(domain.localize));
  return projectKeeping({ plan: all.plan, terms: domain.terms }, all.values, plan.columns);
}

/** The aggregate with further keys. An outer row that has no input rows gets no group. */
export function groupByOuterRow(plan: AggregatePlan, input: Pulled, outer: Correlation): Pulled {
  const keyed = outer.keyed(input, expressionsOf(plan));
  const local = mapExpressions(plan, keyed.localize) as AggregatePlan;
  const added = keyed.keys.map((key, k) => newColumn(`outer key ${k + 1}`, typeOf(key)));
  const positions = added.map((_, k) => k);
  const grouped = updated(local, {
    input: keyed.plan,
    keys: [...keyed.keys, ...local.keys],
    groupingSets:
      local.groupingSets?.map((set) => [...positions, ...set.map((k) => k + added.length)]) ?? null,
    columns: [...added, ...plan.columns],
  });
  return { plan: grouped, terms: keyed.termsOn(added.map(refTo)) };
}

/** Each row of `left` with its aggregates. A row without a group has those of no rows: a count of 0. */
export function joinAggregates(
  left: Plan,
  { aggregates, columns }: AggregatePlan,
  groups: Plan,
  terms: readonly ExprNode[],
): { plan: Plan; values: ExprNode[] } {
  const copies = columns.map(({ name, type }) => newColumn(name, type));
  const found = newColumn("has group", BOOLEAN);
  const right = projectKeeping(
    { plan: groups, terms },
    [...columns.map(refTo), TRUE],
    [...copies, found],
  );
  const values = aggregates.map((aggregate, k) => {
    const empty = valueOfNoRows(aggregate);
    const value = refTo(copies[k]);
    return empty === null ? value : choose([[refTo(found), value]], literal(value.type, empty));
  });
  return { plan: join(left, right.plan, "left", right.terms), values };
}

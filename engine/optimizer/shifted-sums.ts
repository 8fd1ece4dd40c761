import { boundCall } from "../expr/bind.js";
import { ExprIdentity } from "../expr/identity.js";
import { type AggregateNode, type ExprNode, literal, typeOf } from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { isVolatile, updated } from "../expr/traverse.js";
import { count } from "../functions/aggregate/count.js";
import { sum } from "../functions/aggregate/sum.js";
import { add, multiply, subtract } from "../functions/operators/index.js";
import { type AggregatePlan, type Plan, rewriteUp } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import { INT64 } from "../types/data-type.js";
import { sameType } from "../types/type-name.js";

/** Up to this, a difference of two shifts times any number of rows is far from overflowing. */
const MAX_SHIFT = 2 ** 20;

/** `sum(base + shift)`. */
interface Shifted {
  readonly node: AggregateNode;
  readonly column: PlanColumn;
  readonly base: ExprNode;
  readonly shift: number;
}

/**
 * Of many integer sums of `x + constant`, runs those with the least and the greatest constant, and
 * derives the others from one of them and a count. Any overflow shows in those two, so a query
 * fails just when it did. Columns must be pruned, so that all the sums are wanted.
 */
export function deriveShiftedSums(root: Plan): Plan {
  return rewriteUp(root, (plan) => (plan.kind === "aggregate" ? derive(plan) : plan));
}

function derive(plan: AggregatePlan): Plan {
  const derived = new Map<PlanColumn, ExprNode>();
  const counts = new Map<PlanColumn, AggregateNode>();
  for (const family of familiesOf(plan).filter(({ length }) => length > 3)) {
    const [least, ...others] = family.toSorted((a, b) => a.shift - b.shift);
    const rows = newColumn("count", INT64);
    counts.set(rows, updated(least.node, { fn: count, args: [least.base] }));
    for (const { column, shift } of others.slice(0, -1)) {
      const more = boundCall(multiply, [refTo(rows), literal(INT64, shift - least.shift)]);
      derived.set(column, boundCall(add, [refTo(least.column), more]));
    }
  }
  if (derived.size === 0) return plan;
  const first = plan.keys.length;
  const columns = plan.columns.filter((column) => !derived.has(column));
  const kept = plan.aggregates.filter((_, k) => !derived.has(plan.columns[first + k]));
  return projectAs(
    updated(plan, {
      aggregates: [...kept, ...counts.values()],
      columns: columns.toSpliced(first + kept.length, 0, ...counts.keys()),
    }),
    plan.columns.map((column) => derived.get(column) ?? refTo(column)),
    plan.columns,
  );
}

function familiesOf(plan: AggregatePlan): Shifted[][] {
  const identity = new ExprIdentity();
  const families = new Map<string, Shifted[]>();
  plan.aggregates.forEach((node, k) => {
    if (node.fn !== sum || node.distinct || !sameType(typeOf(node), INT64) || isVolatile(node))
      return;
    const [base, shift] = splitShift(node.args[0]);
    const key = `${identity.of(base)} ${node.filter && identity.of(node.filter)}`;
    const column = plan.columns[plan.keys.length + k];
    families.set(key, [...(families.get(key) ?? []), { node, column, base, shift }]);
  });
  return [...families.values()];
}

function splitShift(node: ExprNode): [ExprNode, number] {
  if (node.kind !== "call" || (node.fn !== add && node.fn !== subtract)) return [node, 0];
  const commuted = node.fn === add && node.args[0].kind === "literal";
  const [base, constant] = commuted ? node.args.toReversed() : node.args;
  const value = constant.kind === "literal" && sameType(typeOf(base), INT64) && constant.value;
  if (typeof value !== "number" || Math.abs(value) > MAX_SHIFT) return [node, 0];
  return [base, node.fn === add ? value : -value];
}

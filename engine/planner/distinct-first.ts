import { ExprIdentity } from "../expr/identity.js";
import { defaultName } from "../expr/name.js";
import {
  type AggregateNode,
  type ExprNode,
  literal,
  NO_CALL_OPTIONS,
  typeOf,
} from "../expr/node.js";
import { newColumn, refTo } from "../expr/scope.js";
import { count } from "../functions/aggregate/count.js";
import { max, min } from "../functions/aggregate/min-max.js";
import { sum } from "../functions/aggregate/sum.js";
import type { BuiltinAggregate } from "../functions/aggregate/traits.js";
import type { AggregateFunction } from "../functions/definition.js";
import { coalesce } from "../functions/operators/index.js";
import { isRandom } from "../optimizer/observed.js";
import type { AggregatePlan, Plan } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import { INT64 } from "../types/data-type.js";

/** For an aggregate, the one that combines its results for parts of a group. */
const COMBINERS = new Map<AggregateFunction, AggregateFunction>([
  [count, sum],
  [min, min],
  [max, max],
]);

/**
 * If the aggregates want only the distinct values of one expression, a grouping by the keys and that
 * expression finds them first. That one is partitioned by value too, so even one group uses all threads
 * and can spill. Counts and extremes of anything else are aggregated in both steps.
 */
export function withDistinctFirst(node: AggregatePlan): Plan | undefined {
  const calls = node.aggregates.filter(isDistinctCall);
  const others = node.aggregates.filter((call) => !isDistinctCall(call));
  if (calls.length === 0 || node.groupingSets || isRandom(node)) return undefined;
  const identity = new ExprIdentity();
  const [value] = calls[0].args;
  const isPlain = ({ filter, orderBy, args: [first, ...rest] }: AggregateNode): boolean =>
    !filter &&
    orderBy.length === 0 &&
    identity.of(first) === identity.of(value) &&
    rest.every(({ kind }) => kind === "literal");
  if (!calls.every(isPlain) || !others.every(({ fn }) => COMBINERS.has(fn))) return undefined;

  const keyCount = node.keys.length;
  const columns = [...node.keys, value, ...others].map((expr) =>
    newColumn(defaultName(expr), typeOf(expr)),
  );
  const input: AggregatePlan = {
    ...node,
    keys: [...node.keys, value],
    aggregates: others,
    columns,
  };
  const refs = columns.map(refTo);
  const aggregates = node.aggregates.map((call): AggregateNode => {
    if (isDistinctCall(call))
      return { ...call, distinct: false, args: [refs[keyCount], ...call.args.slice(1)] };
    const args = [refs[keyCount + 1 + others.indexOf(call)]];
    return { ...call, ...NO_CALL_OPTIONS, fn: COMBINERS.get(call.fn) as AggregateFunction, args };
  });
  const staged = { ...node, input, keys: refs.slice(0, keyCount), aggregates };
  if (keyCount > 0) return staged;
  // The sum of no counts is null.
  const exprs = node.columns.map((column, k): ExprNode => {
    if (node.aggregates[k].fn !== count) return refTo(column);
    return { kind: "call", fn: coalesce, args: [refTo(column), literal(INT64, 0)], type: INT64 };
  });
  return projectAs(staged, exprs, node.columns);
}

function isDistinctCall({ distinct, fn }: AggregateNode): boolean {
  return distinct && !(fn as BuiltinAggregate).idempotent;
}

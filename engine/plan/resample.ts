import { castValue } from "../cast/index.js";
import type { Interval } from "../cast/parse-interval.js";
import { PlanError, quote } from "../errors.js";
import { bind, boundCall, castTo } from "../expr/bind.js";
import { defaultName } from "../expr/name.js";
import { aliased, type ExprNode, literal, type SortKey, typeOf } from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { substitute } from "../expr/traverse.js";
import { builtinScalar } from "../functions/builtins.js";
import type { Settings } from "../functions/definition.js";
import { add, coalesce, equal, isNotNull } from "../functions/operators/index.js";
import { type DataType, INTERVAL, timestampType, UTF8 } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import { planAggregation } from "./aggregate.js";
import { filter, sort } from "./basic.js";
import { groupingOf } from "./grouping-sets.js";
import { valueOfNoRows } from "./no-rows.js";
import type { AggregatePlan, Plan } from "./plan.js";
import { checkDistinctNames, outputColumns, projectAs } from "./project.js";
import { unnest } from "./unnest.js";
import { planWindows, windowCall } from "./window.js";

const PLAIN_TIME = timestampType("ns");

/**
 * One row for each key and bucket of time, from the key's first bucket to its last: the keys, the
 * bucket's start, then `outputs`. A bucket without rows has the aggregates of no rows.
 */
export function resample(
  input: Plan,
  time: ExprNode,
  every: Interval,
  keys: readonly ExprNode[],
  outputs: readonly ExprNode[],
  settings: Settings,
): Plan {
  const type = checkBuckets(time, every);
  const [months, days] = every;
  // Days and months follow the zone's calendar, and shorter buckets elapsed time, as in DuckDB.
  const isLocal = type.kind === "timestamp" && type.timezone !== null && months + days > 0;
  const plain = castTo(isLocal ? call("to_local_time", time) : time, PLAIN_TIME);
  // The third was a Monday, so weeks start on one.
  const origin = castValue(months > 0 ? "2000-01-01" : "2000-01-03", UTF8, PLAIN_TIME);
  const step = literal(INTERVAL, every);
  const bucket = call("date_bin", step, plain, literal(PLAIN_TIME, origin));

  const grouping = groupingOf([...keys, bucket]);
  const grouped = planAggregation(filter(input, boundCall(isNotNull, [time])), grouping, outputs);
  const groups = grouped.plan as AggregatePlan;
  const keyColumns = groups.columns.slice(0, grouping.keys.length - 1);
  const [own, ...results] = groups.columns.slice(keyColumns.length).map(refTo);
  const spread = withGaps(groups, keyColumns, own, step);

  const hasRows = boundCall(equal, [spread.start, own]);
  const values = results.map((result, k) => {
    const otherwise = literal(result.type, valueOfNoRows(groups.aggregates[k]));
    const node = { operand: null, whens: [hasRows], thens: [result], otherwise };
    return [result.id, bind({ kind: "case", ...node }, { columns: [], settings })] as const;
  });
  const inUtc = type.kind === "timestamp" && type.timezone !== null && !isLocal;
  const start = castTo(
    inUtc ? castTo(spread.start, timestampType("ns", "UTC")) : spread.start,
    type,
  );
  const exprs = grouped.exprs.map((expr) => substitute(expr, new Map(values)));
  const windowed = planWindows(spread.plan, exprs);
  const name = input.columns.find(({ id }) => time.kind === "ref" && id === time.id)?.name;
  const columns = [
    ...keyColumns,
    ...outputColumns(input, [aliased(start, name ?? defaultName(time)), ...outputs]),
  ];
  checkDistinctNames(input, columns);
  return projectAs(windowed.plan, [...keyColumns.map(refTo), start, ...windowed.exprs], columns);
}

/** Each group again for every bucket up to its key's next group, sorted. So the input is read once. */
function withGaps(
  groups: Plan,
  keys: readonly PlanColumn[],
  own: ExprNode,
  step: ExprNode,
): { plan: Plan; start: ExprNode } {
  const partitionBy = keys.map(refTo);
  const next = windowCall("lead", [own], { partitionBy, orderBy: [ascending(own)] });
  const stop = boundCall(coalesce, [next, boundCall(add, [own, step])]);
  const { plan, exprs } = planWindows(groups, [call("range", own, stop, step)]);
  const starts = newColumn("bucket", typeOf(exprs[0]));
  const listed = projectAs(
    plan,
    [...groups.columns.map(refTo), ...exprs],
    [...groups.columns, starts],
  );
  const spread = unnest(listed, [starts], false);
  const start = refTo(spread.columns[groups.columns.length]);
  return { plan: sort(spread, [...partitionBy, start].map(ascending)), start };
}

function checkBuckets(time: ExprNode, [months, days, nanoseconds]: Interval): DataType {
  const type = typeOf(time);
  if (type.kind !== "timestamp" && type.kind !== "date") {
    throw new PlanError(
      `resample takes dates or timestamps, but ${quote(defaultName(time))} is ${typeName(type)}. Cast it first.`,
    );
  }
  const parts = [months, days, nanoseconds].filter((part) => part !== 0);
  if (parts.length !== 1 || parts[0] < 0) {
    throw new PlanError(
      'every must be a positive number of months, of days or of shorter units, such as "36 hours".',
    );
  }
  const tick = type.kind === "date" ? 864e11 : { s: 1e9, ms: 1e6, us: 1e3, ns: 1 }[type.unit];
  if (BigInt(nanoseconds) % BigInt(tick) === 0n) return type;
  throw new PlanError(`every is finer than ${typeName(type)} can hold. Cast the column first.`);
}

function ascending(expr: ExprNode): SortKey {
  return { expr, descending: false, nullsFirst: false };
}

function call(name: string, ...args: ExprNode[]): ExprNode {
  return boundCall(builtinScalar(name), args);
}

import { checkFlag, checkString } from "../../arguments.js";
import { PlanError } from "../../errors.js";
import { boundCall, castTo } from "../../expr/bind.js";
import { aliased, type ExprNode, literal } from "../../expr/node.js";
import { refTo } from "../../expr/scope.js";
import type { Settings } from "../../functions/definition.js";
import { divide, isNotNull } from "../../functions/operators/index.js";
import { aggregate, aggregateCall } from "../../plan/aggregate.js";
import { filter, sort } from "../../plan/basic.js";
import { groupingOf } from "../../plan/grouping-sets.js";
import type { Plan } from "../../plan/plan.js";
import { windowCall } from "../../plan/window.js";
import { FLOAT64, INT64 } from "../../types/data-type.js";

/** The options of `valueCounts`. */
export interface ValueCountsOptions {
  /** Whether to give each value's share of the rows in place of its count. False by default. */
  readonly normalize?: boolean;
  /** Whether to leave out the rows with a null among the values. False by default. */
  readonly dropNulls?: boolean;
  /** The name of the new column: `"count"` by default, or `"proportion"` with `normalize`. */
  readonly name?: string;
}

export function valueCounts(
  input: Plan,
  keys: readonly ExprNode[],
  options: ValueCountsOptions,
  settings: Settings,
): Plan {
  if (keys.length === 0) throw new PlanError("valueCounts needs at least one column.");
  const normalize = checkFlag("normalize", options.normalize, false);
  const name = checkString("name", options.name ?? (normalize ? "proportion" : "count"));
  const required = checkFlag("dropNulls", options.dropNulls, false) ? keys : [];
  const rows = required.reduce((plan, key) => filter(plan, boundCall(isNotNull, [key])), input);
  const count = aggregateCall("count", [literal(INT64, 1)], settings);
  const measure = normalize
    ? boundCall(divide, [castTo(count, FLOAT64), windowCall("sum", [count])])
    : count;
  const counted = aggregate(rows, groupingOf(keys), [aliased(measure, name)]);
  const expr = refTo(counted.columns[counted.columns.length - 1]);
  return sort(counted, [{ expr, descending: true, nullsFirst: false }]);
}

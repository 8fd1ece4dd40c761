import { checkChoice, checkFlag, checkOptions } from "../../arguments.js";
import { describeValue, PlanError, quote } from "../../errors.js";
import { boundCall, castTo } from "../../expr/bind.js";
import type { ExprNode } from "../../expr/node.js";
import { type PlanColumn, refTo } from "../../expr/scope.js";
import { add, greaterOrEqual, lessOrEqual, subtract } from "../../functions/operators/index.js";
import { asofJoin } from "../../plan/asof-join.js";
import { separateIds } from "../../plan/join.js";
import type { Plan } from "../../plan/plan.js";
import { pick } from "../../plan/project.js";
import { INT64, INTERVAL, isNumeric, timestampType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { literalOf } from "../literal.js";
import { type JoinKeys, keyColumns, keysEqual } from "./join.js";

/** The options of `joinAsof`. */
export interface AsofOptions {
  /** Keys that must be equal, as `join` takes them. */
  readonly by?: JoinKeys;
  /** `"backward"`, the default, takes the last row at or before; `"forward"` the first at or after. */
  readonly direction?: "backward" | "forward";
  /** Whether a row with an equal value is a match. True by default. */
  readonly allowExactMatches?: boolean;
  /** How far off a match may be: a number, or for dates and timestamps text such as `"5 minutes"`. */
  readonly tolerance?: number | bigint | string;
  /** `"left"`, the default, keeps the rows without a match. */
  readonly how?: "left" | "inner";
}

export function joinAsof(
  first: Plan,
  second: Plan,
  on: string | readonly [string, string],
  options: AsofOptions,
): Plan {
  checkOptions("joinAsof", options, ["by", "direction", "allowExactMatches", "tolerance", "how"]);
  if (typeof on !== "string" && !(Array.isArray(on) && on.length === 2)) {
    throw new PlanError(
      `joinAsof takes a column's name or a pair of names, as in joinAsof(right, "time", { by: "id" }), but got ${describeValue(on)}.`,
    );
  }
  const [left, right] = separateIds(first, second);
  const [times] = keyColumns(left, right, [on], {});
  const keys = keyColumns(left, right, options.by, {});
  const { direction = "backward", how = "left", tolerance } = options;
  const isBackward = checkChoice("direction", direction, ["backward", "forward"]) === "backward";
  const isStrict = !checkFlag("allowExactMatches", options.allowExactMatches, true);
  const joined = asofJoin(
    left,
    right,
    checkChoice("how", how, ["left", "inner"]),
    keys.map(([a, b]) => keysEqual(a, b)),
    { left: refTo(times[0]), right: refTo(times[1]), isBackward, isStrict },
    tolerance === undefined ? [] : [within(times, tolerance, isBackward)],
  );
  const twins = [times, ...keys].flatMap(([a, b]) => (a.name === b.name ? [b] : []));
  return pick(
    joined,
    joined.columns.filter((column) => !twins.includes(column)),
  );
}

function within(
  [left, right]: readonly PlanColumn[],
  tolerance: NonNullable<AsofOptions["tolerance"]>,
  isBackward: boolean,
): ExprNode {
  const { type } = left;
  const isTime = type.kind === "date" || type.kind === "timestamp";
  const fits =
    typeof tolerance === "string"
      ? isTime && !tolerance.includes("-")
      : isNumeric(type) && /^(number|bigint)$/.test(typeof tolerance) && tolerance >= 0;
  if (!fits) {
    throw new PlanError(
      `tolerance is a number from 0 for numbers, and text such as "5 minutes" for dates and timestamps. ${quote(left.name)} is ${typeName(type)}, and got ${describeValue(tolerance)}.`,
    );
  }
  const reach = isTime ? castTo(literalOf(tolerance), INTERVAL) : literalOf(tolerance);
  // A date would drop the hours of the tolerance, and an unsigned number could not go below 0.
  const wide =
    type.kind === "date" ? timestampType("ms") : type.kind === "int" && type.bits < 64 && INT64;
  const limit = boundCall(isBackward ? subtract : add, [castTo(refTo(left), wide || type), reach]);
  return boundCall(isBackward ? greaterOrEqual : lessOrEqual, [refTo(right), limit]);
}

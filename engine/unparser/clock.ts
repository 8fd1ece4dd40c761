import { boundCall, castTo } from "../expr/bind.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { replaceNodes } from "../expr/traverse.js";
import type { Settings } from "../functions/definition.js";
import { builtinScalar } from "../functions/builtins.js";
import { mapExpressions, type Plan, rewriteUp } from "../plan/plan.js";

/** Takes the date and the time of day from `now()`, whose type has our time zone, not the engine's. */
export function withOwnClock(root: Plan, settings: Settings): Plan {
  const readings = ["current_date", "current_time"].map(builtinScalar);
  const fromNow = (node: ExprNode): ExprNode | undefined =>
    node.kind === "call" && readings.includes(node.fn)
      ? castTo(boundCall(builtinScalar("now"), [], settings), typeOf(node))
      : undefined;
  return rewriteUp(root, (plan) => mapExpressions(plan, (expr) => replaceNodes(expr, fromNow)));
}

import { bind, checkRowwise } from "../expr/bind.js";
import { ExprIdentity } from "../expr/identity.js";
import { defaultName } from "../expr/name.js";
import { type ExprNode, NO_CALL_OPTIONS, typeOf, type WindowNode } from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { childrenOf, replaceNodes } from "../expr/traverse.js";
import { builtinAggregate, builtins } from "../functions/builtins.js";
import type { Plan } from "./plan.js";

/** A plan, and expressions rewritten to read what it computes. */
export interface Lifted {
  readonly plan: Plan;
  readonly exprs: readonly ExprNode[];
}

/** A built-in function over a window, on bound arguments. */
export function windowCall(
  name: string,
  args: readonly ExprNode[],
  over: Partial<Pick<WindowNode, "partitionBy" | "orderBy" | "frame" | "nullTreatment">> = {},
): ExprNode {
  const fn = builtins.find("window", name) ?? builtinAggregate(name);
  return bind(
    { kind: "window", fn, args, ...NO_CALL_OPTIONS, partitionBy: [], frame: null, ...over },
    { columns: [], settings: { timeZone: null } },
  );
}

/** Moves the window calls in `exprs` into a window node. Equal calls are computed once. */
export function planWindows(input: Plan, exprs: readonly ExprNode[]): Lifted {
  const identity = new ExprIdentity();
  const windows: WindowNode[] = [];
  const results = new Map<number, PlanColumn>();

  const lift = (node: ExprNode): ExprNode | undefined => {
    if (node.kind !== "window") return undefined;
    let column = results.get(identity.of(node));
    if (!column) {
      for (const child of childrenOf(node)) checkRowwise(child, "a window function");
      results.set(identity.of(node), (column = newColumn(defaultName(node), typeOf(node))));
      windows.push(node);
    }
    return refTo(column);
  };

  const lifted = exprs.map((expr) => (expr.kind === "ref" ? expr : replaceNodes(expr, lift)));
  if (windows.length === 0) return { plan: input, exprs };
  const columns = [...input.columns, ...results.values()];
  return { plan: Object.freeze({ kind: "window", input, windows, columns }), exprs: lifted };
}

import { PlanError } from "../../errors.js";
import type { ExprNode } from "../../expr/node.js";
import { findNode } from "../../expr/traverse.js";
import { cube, type Grouping, groupingOf, type KeySets, rollup } from "../../plan/grouping-sets.js";
import type { Output, Scope } from "../context.js";
import { digitsOf } from "../expr/literals.js";
import { bindExpr } from "../recursion.js";
import type { Expr, Select } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { open, tagOf, unsupportedVariant, variant } from "../syntax/tree.js";

function isSummary(node: ExprNode): boolean {
  return node.kind === "aggregate" || node.kind === "window";
}

/** The item of the select list that a whole number stands for, if the expression is one. */
export function outputAt(node: Expr, { outputs = [], clause }: Scope): Output | undefined {
  const digits = digitsOf(node);
  if (digits === undefined || !/^\d+$/.test(digits)) return undefined;
  const output = outputs[Number(digits) - 1];
  if (output) return output;
  throw new PlanError(
    `${clause} ${digits} is not a position in the select list, which has 1 to ${outputs.length}.`,
  );
}

/** Null if there is no GROUP BY. */
export function bindGrouping(clause: Select["group_by"], scope: Scope): Grouping | null {
  const { tag, value } = open(clause);
  const [nodes, modifiers] = tag === "All" ? [[], value] : value;
  const plain = (scope.outputs ?? [])
    .map(({ expr }) => expr)
    .filter((e) => !findNode(e, isSummary));
  const items = tag === "All" ? plain : nodes.flatMap((node) => bindItem(node, scope));
  if (modifiers.length === 0) return tag === "All" || nodes.length > 0 ? groupingOf(items) : null;
  const combine = { Rollup: rollup, Cube: cube }[tagOf(modifiers[0])];
  if (!combine || modifiers.length > 1 || !items.every((item) => "kind" in item)) {
    throw unsupportedVariant(modifiers[modifiers.length - 1], "This GROUP BY … WITH");
  }
  return groupingOf([combine(items)]);
}

function bindItem(node: Expr, scope: Scope): (ExprNode | KeySets<ExprNode>)[] {
  const bindAll = (keys: readonly Expr[]): ExprNode[] => keys.map((key) => bindKey(key, scope));
  const { tag, value } = open(node);
  switch (tag) {
    case "Rollup":
      return [rollup(value.map(bindAll)).map((set) => set.flat())];
    case "Cube":
      return [cube(value.map(bindAll)).map((set) => set.flat())];
    case "GroupingSets":
      return [value.map(bindAll)];
    default:
      return variant(node, "Tuple")?.length === 0 ? [] : [bindKey(node, scope)];
  }
}

function bindKey(node: Expr, scope: Scope): ExprNode {
  return at(node, () => {
    const key = outputAt(node, scope)?.expr ?? bindExpr(node, scope);
    if (!findNode(key, isSummary)) return key;
    throw new PlanError("An aggregate or a window function cannot be a key of GROUP BY.");
  });
}

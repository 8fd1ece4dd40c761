import { FusebookError } from "../../errors.js";
import { asPredicate } from "../../expr/bind.js";
import type { ExprNode } from "../../expr/node.js";
import { refTo } from "../../expr/scope.js";
import { findNode } from "../../expr/traverse.js";
import type { Grouping } from "../../plan/grouping-sets.js";
import type { Output, Relation, Scope } from "../context.js";
import { bindExpr } from "../recursion.js";
import type { Expr } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { looseRefs } from "./dependencies.js";

export function bindCondition(node: Expr, scope: Scope): ExprNode {
  return at(node, () => asPredicate(bindExpr(node, scope), `The condition of ${scope.clause}`));
}

function has(kind: ExprNode["kind"], expr: ExprNode): boolean {
  return findNode(expr, (node) => node.kind === kind) !== undefined;
}

/**
 * Binds HAVING or QUALIFY. A name that is both a column and an alias means the column, as in
 * DataFusion. Only where that reading is an error does it mean the alias, as in
 * `sum(qty) AS qty … HAVING qty > 9`, and then still not for a column that the clause can read.
 */
export function bindLateFilter(
  node: Expr,
  scope: Scope,
  source: Relation,
  grouping: Grouping | null,
): ExprNode {
  const { outputs = [] } = scope;
  const isGrouped = (expr: ExprNode): boolean =>
    grouping !== null || [expr, ...outputs.map((o) => o.expr)].some((e) => has("aggregate", e));
  const canRead = (expr: ExprNode): boolean =>
    !isGrouped(expr) || looseRefs(source.plan, grouping, [expr]).undetermined.length === 0;
  const namesakes = ({ column }: Output): ExprNode[] =>
    source.visible
      .filter((own) => own !== column && own.name.toLowerCase() === column.name.toLowerCase())
      .map(refTo);

  const columnsFirst = { ...scope, outputsFirst: false };
  if (outputs.every((output) => namesakes(output).length === 0)) {
    return bindCondition(node, columnsFirst);
  }
  try {
    const condition = bindCondition(node, columnsFirst);
    const isQualify = scope.allows.includes("window");
    if (canRead(condition) && (!isQualify || has("window", condition))) return condition;
  } catch (error) {
    if (!(error instanceof FusebookError)) throw error;
  }
  const hiding = outputs.filter(
    (output) =>
      (scope.allows.includes("window") && has("window", output.expr)) ||
      !namesakes(output).some(canRead),
  );
  return bindCondition(node, { ...scope, outputs: hiding, outputsFirst: true });
}

import type { ExprNode } from "./node.js";
import type { PlanColumn } from "./scope.js";
import { mapChildren, updated } from "./traverse.js";

/**
 * A bound expression as a user could have built it, so that it can be bound again further down a
 * query. It names `columns` as `df.col` does, and keeps the casts that binding added.
 */
export function unbind(root: ExprNode, columns: readonly PlanColumn[]): ExprNode {
  const visit = (node: ExprNode): ExprNode => {
    if (node.kind === "ref") {
      const column = columns.find(({ id }) => id === node.id);
      if (!column) return { kind: "variable", name: node.label };
      return { kind: "column", id: node.id, name: `"${column.name.replaceAll('"', '""')}"` };
    }
    const inner = mapChildren(node, visit);
    const hasOwnType = inner.kind === "literal" || inner.kind === "cast";
    return hasOwnType || !("type" in inner) ? inner : updated(inner, { type: undefined });
  };
  return visit(root);
}

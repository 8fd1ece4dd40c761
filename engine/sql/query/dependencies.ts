import type { ExprNode } from "../../expr/node.js";
import { idsOf, type Plan } from "../../plan/plan.js";
import { definitionOf } from "../statements/table-definition.js";

/**
 * Whether rows that agree in the `known` columns agree in column `id` too, as a table's do when
 * its primary key is known. Such a column may be selected without being a key of GROUP BY.
 */
export function determines(plan: Plan, known: ReadonlySet<number>, id: number): boolean {
  if (known.has(id)) return true;
  const ids = idsOf(plan);
  switch (plan.kind) {
    case "scan":
      return (definitionOf(plan.source)?.keys ?? []).some((key) =>
        key.every((position) => known.has(ids[plan.projection.indexOf(position)])),
      );
    case "project":
      return through(plan.exprs, plan.input);
    case "aggregate":
      if (plan.groupingSets) return false;
      return plan.keys.every((_, k) => known.has(ids[k]) || through(plan.keys, plan.input, ids[k]));
    case "filter":
    case "sort":
    case "limit":
    case "window":
      return idsOf(plan.input).includes(id) && determines(plan.input, known, id);
    case "join":
      return [plan.left, plan.right].some(
        (side) => idsOf(side).includes(id) && determines(side, known, id),
      );
    default:
      return false;
  }

  /** The same question of the input, for columns that are plain references to it. */
  function through(exprs: readonly ExprNode[], input: Plan, wanted = id): boolean {
    const source = (column: number): number[] => {
      const expr = exprs[ids.indexOf(column)];
      return expr?.kind === "ref" ? [expr.id] : [];
    };
    const inner = new Set([...known].flatMap(source));
    return source(wanted).some((column) => determines(input, inner, column));
  }
}

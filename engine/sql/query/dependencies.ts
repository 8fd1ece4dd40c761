import type { ExprNode } from "../../expr/node.js";
import { idsOf, type Plan } from "../../plan/plan.js";
import { definitionOf } from "../statements/table-definition.js";

/** In place of a column's id: the row itself, which only unique columns determine. */
const ROW = -1;

/**
 * Whether rows that agree in the `known` columns agree in column `id` too, as a table's do when
 * its primary key is known. Such a column may be selected without being a key of GROUP BY.
 */
export function determines(plan: Plan, known: ReadonlySet<number>, id: number): boolean {
  if (known.has(id)) return true;
  const ids = idsOf(plan);

  /** The same question of the input, for columns that are plain references to it. */
  const through = (exprs: readonly ExprNode[], input: Plan, wanted: number): boolean => {
    const source = (column: number): number[] => {
      const expr = exprs[ids.indexOf(column)];
      return expr?.kind === "ref" ? [expr.id] : [];
    };
    return determines(input, new Set([...known].flatMap(source)), source(wanted)[0] ?? ROW);
  };

  switch (plan.kind) {
    case "scan":
      return (definitionOf(plan.source)?.keys ?? []).some((key) =>
        key.every((position) => known.has(ids[plan.projection.indexOf(position)])),
      );
    case "project":
      return through(plan.exprs, plan.input, id);
    case "aggregate": {
      const keys = ids.slice(0, plan.keys.length);
      const isFixed = (key: number): boolean =>
        known.has(key) || through(plan.keys, plan.input, key);
      return !plan.groupingSets && (keys.includes(id) ? isFixed(id) : keys.every(isFixed));
    }
    case "filter":
    case "sort":
    case "limit":
      return determines(plan.input, known, id);
    case "window": {
      const added = ids.slice(plan.input.columns.length);
      const isNumbered = plan.windows.some(
        ({ fn, partitionBy }, k) =>
          fn.name === "row_number" &&
          partitionBy.every(({ kind }) => kind === "literal") &&
          known.has(added[k]),
      );
      return isNumbered || determines(plan.input, known, added.includes(id) ? ROW : id);
    }
    case "join":
      return [plan.left, plan.right].some(
        (side) => idsOf(side).includes(id) && determines(side, known, id),
      );
    default:
      return false;
  }
}

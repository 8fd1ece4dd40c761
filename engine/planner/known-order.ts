import type { SortOrder } from "../columns/sort.js";
import type { ExprNode, SortKey, WindowNode } from "../expr/node.js";
import { isPreserved, isTest } from "../optimizer/join-sides.js";
import { idsOf } from "../plan/plan.js";
import type { PhysicalPlan } from "./physical-plan.js";

interface OrderedColumn extends SortOrder {
  readonly id: number;
  /** It has no nulls, so where they would go does not matter. */
  readonly isTotal?: boolean;
}

/** Whether the rows are certain to be in this order already. */
export function isSortedBy(plan: PhysicalPlan, keys: readonly SortKey[]): boolean {
  if (keys.length === 0) return true;
  const known = orderFrom(plan, idOf(keys[0].expr));
  return keys.every(({ expr, descending, nullsFirst }, k) => {
    const column = known[k];
    return (
      column?.id === idOf(expr) &&
      column.descending === descending &&
      (column.isTotal || column.nullsFirst === nullsFirst)
    );
  });
}

/** Whether rows with equal keys are certain to be neighbours. */
export function isGroupedBy(plan: PhysicalPlan, keys: readonly ExprNode[]): boolean {
  const ids = new Set(keys.map(idOf));
  return [...ids].some((first) => {
    const leading = new Set(
      orderFrom(plan, first)
        .slice(0, ids.size)
        .map(({ id }) => id),
    );
    return [...ids].every((id) => leading.has(id));
  });
}

/** The order that a window sorts by. */
export function sortKeysOf({ partitionBy, orderBy }: WindowNode): SortKey[] {
  return [
    ...partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: false })),
    ...orderBy,
  ];
}

function idOf(expr: ExprNode): number {
  return expr.kind === "ref" ? expr.id : NaN;
}

/** An order of the rows that starts with the column `first`; empty if none is known. */
function orderFrom(plan: PhysicalPlan, first: number): readonly OrderedColumn[] {
  const position = idsOf(plan.node).indexOf(first);
  if (position < 0) return [];
  const by = (keys: readonly SortKey[]): OrderedColumn[] =>
    idOf(keys[0].expr) === first
      ? keys.map(({ expr, ...order }) => ({ ...order, id: idOf(expr) }))
      : [];
  const through = (exprs: readonly ExprNode[]): OrderedColumn[] =>
    orderFrom(plan.inputs[0], position < exprs.length ? idOf(exprs[position]) : NaN).map(
      (column, k) => {
        const own = k === 0 ? position : exprs.findIndex((expr) => idOf(expr) === column.id);
        return { ...column, id: plan.columns[own]?.id ?? NaN };
      },
    );
  switch (plan.kind) {
    case "scan": {
      const ascends = plan.source.ascends?.(plan.node.projection[position]);
      return ascends ? [{ id: first, descending: false, nullsFirst: false, isTotal: true }] : [];
    }
    case "filter":
    case "limit":
    case "groupTopK":
      return orderFrom(plan.inputs[0], first);
    case "project":
      return through(plan.node.exprs);
    case "sortedAggregate":
      return through(plan.node.keys);
    case "sort":
    case "topK":
      return by(plan.node.keys);
    case "window":
      return plan.order === "sorted" ? by(sortKeysOf(plan.node.windows[plan.leading])) : [];
    case "join": {
      const { node } = plan;
      const addsRows = isTest(node) ? node.build === "left" : isPreserved(node, node.build);
      return addsRows || !plan.isOrdered
        ? []
        : orderFrom(plan.inputs[node.build === "left" ? 1 : 0], first);
    }
    default:
      return [];
  }
}

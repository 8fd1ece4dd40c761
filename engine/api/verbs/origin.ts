import { PlanError, quote } from "../../errors.js";
import type { ExprNode } from "../../expr/node.js";
import { findNode, referencedIds } from "../../expr/traverse.js";
import { idsOf, inputsOf, type JoinPlan, type Plan } from "../../plan/plan.js";

/**
 * A column from `df.col` that a later step has replaced is found by its name. This refuses those
 * whose name would lead to another frame's column instead.
 */
export function checkOrigins(plan: Plan, root: ExprNode): void {
  findNode(root, (node) => {
    if (node.kind === "column" && node.id !== undefined) checkOrigin(plan, node.name, node.id);
    return false;
  });
}

/** Whether it is a key from `df.col` that a join has merged into the other side's. */
export function isMergedKey(plan: Plan, node: ExprNode): boolean {
  if (node.kind !== "column" || node.id === undefined || idsOf(plan).includes(node.id))
    return false;
  const { id, name } = node;
  const path = pathTo(plan, id, new Set()) ?? [];
  return path.some(
    (step, k) =>
      step.kind === "join" &&
      referencedIds(step.keys.flatMap(({ left, right }) => [left, right])).has(id) &&
      path[k + 1]?.columns.some((column) => column.name === name) &&
      !idsOf(path[k + 1]).includes(id),
  );
}

function checkOrigin(root: Plan, name: string, id: number): void {
  if (idsOf(root).includes(id)) return;
  const path = pathTo(root, id, new Set());
  if (!path) {
    throw new PlanError(
      `The column ${quote(name)} comes from another frame's col(). Join that frame first, or use col(${quote(name)}) for this frame's column.`,
    );
  }
  if (
    path.some((step, k) => k > 0 && step.kind === "join" && isShadowed(step, path[k - 1], name, id))
  ) {
    throw new PlanError(
      `Both sides of a join had a column ${quote(name)}, and the one from this frame's col() is gone. Use col(${quote(name)}) for the one that is left, or join with coalesceDuplicateKeys: false to keep both keys.`,
    );
  }
}

/** The steps from the plan that first has the column up to `plan`. */
function pathTo(plan: Plan, id: number, seen: Set<Plan>): Plan[] | undefined {
  for (const input of inputsOf(plan)) {
    const path = seen.has(input) ? undefined : pathTo(input, id, seen.add(input));
    if (!path) continue;
    path.push(plan);
    return path;
  }
  return idsOf(plan).includes(id) ? [plan] : undefined;
}

/** Whether the join's other side passes on a column of that name, with values that may differ. */
function isShadowed(join: JoinPlan, side: Plan, name: string, id: number): boolean {
  const other = side === join.left ? join.right : join.left;
  const namesake = other.columns.find((column) => column.name === name);
  if (!namesake || !join.columns.includes(namesake)) return false;
  const own = side.columns.find((column) => column.name === name)?.id ?? id;
  const areKeys = join.keys.some(({ left, right }) => {
    const ids = referencedIds([left, right]);
    return ids.has(own) && ids.has(namesake.id);
  });
  // A merged key has this side's values, unless the join keeps rows that this side lacks.
  const isWhole = join.how === "inner" || join.how === (side === join.left ? "left" : "right");
  return !(areKeys && isWhole);
}

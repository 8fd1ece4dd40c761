import { ExprIdentity } from "../../expr/identity.js";
import type { ExprNode, RefNode } from "../../expr/node.js";
import { replaceNodes } from "../../expr/traverse.js";
import type { Grouping } from "../../plan/grouping-sets.js";
import { idsOf, type Plan } from "../../plan/plan.js";
import { MemorySource } from "../../tables/memory.js";
import type { TableSource } from "../../tables/table-source.js";
import { definitionOf } from "../statements/table-definition.js";
import { refsIn } from "../subquery/placeholder.js";

/**
 * The plan's columns that the expressions read outside the group keys and aggregates: those that
 * the keys determine, and those that have no one value in a group.
 */
export function looseRefs(
  plan: Plan,
  grouping: Grouping | null,
  exprs: readonly ExprNode[],
): { determined: RefNode[]; undetermined: RefNode[] } {
  const keys = grouping?.keys ?? [];
  const identity = new ExprIdentity();
  const grouped = new Set(keys.map((key) => identity.of(key)));
  const found: ExprNode[] = [];
  const visit = (node: ExprNode): ExprNode | undefined => {
    if (node.kind === "aggregate" || grouped.has(identity.of(node))) return node;
    if (node.kind === "ref") found.push(node);
    return undefined;
  };
  for (const expr of exprs) replaceNodes(expr, visit);
  const own = new Set(idsOf(plan));
  const refs = refsIn(found).filter(({ id }) => own.has(id));
  const known = new Set(keys.flatMap((key) => (key.kind === "ref" ? [key.id] : [])));
  const canDetermine = keys.length > 0 && !grouping?.sets;
  const determined = refs.filter(({ id }) => canDetermine && determines(plan, known, id));
  return { determined, undetermined: refs.filter((ref) => !determined.includes(ref)) };
}

/** In place of a column's id: the row itself, which only unique columns determine. */
const ROW = -1;

/**
 * Whether rows that agree in the `known` columns agree in column `id` too, as a table's do when
 * its primary key is known. Such a column may be selected without being a key of GROUP BY.
 * `isPadded` says that an outer join above may add rows of nulls.
 */
function determines(plan: Plan, known: ReadonlySet<number>, id: number, isPadded = false): boolean {
  if (known.has(id)) return true;
  const ids = idsOf(plan);

  /** The same question of the input, for columns that are plain references to it. */
  const through = (exprs: readonly ExprNode[], input: Plan, wanted: number): boolean => {
    const source = (column: number): number[] => {
      const expr = exprs[ids.indexOf(column)];
      return expr?.kind === "ref" ? [expr.id] : [];
    };
    return determines(
      input,
      new Set([...known].flatMap(source)),
      source(wanted)[0] ?? ROW,
      isPadded,
    );
  };

  switch (plan.kind) {
    case "scan":
      return (definitionOf(plan.source)?.keys ?? []).some(
        (key) =>
          key.every((position) => known.has(ids[plan.projection.indexOf(position)])) &&
          rowsWithNull(plan.source, key) + Number(isPadded) <= 1,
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
      return determines(plan.input, known, id, isPadded);
    case "window": {
      const added = ids.slice(plan.input.columns.length);
      const isNumbered = plan.windows.some(
        ({ fn, partitionBy }, k) =>
          fn.name === "row_number" &&
          partitionBy.every(({ kind }) => kind === "literal") &&
          known.has(added[k]),
      );
      return isNumbered || determines(plan.input, known, added.includes(id) ? ROW : id, isPadded);
    }
    case "join":
      return (["left", "right"] as const).some((side) => {
        const pads = plan.how === "full" || plan.how === (side === "left" ? "right" : "left");
        return (
          idsOf(plan[side]).includes(id) && determines(plan[side], known, id, isPadded || pads)
        );
      });
    default:
      return false;
  }
}

/** UNIQUE allows many nulls, which GROUP BY takes for one value. A file's keys are trusted. */
function rowsWithNull(source: TableSource, key: readonly number[]): number {
  let count = 0;
  for (const { columns, length } of source instanceof MemorySource ? source.batches : []) {
    const masks = key.flatMap((position) => columns[position].valid ?? []);
    for (let row = 0; masks.length > 0 && row < length; row++) {
      if (masks.some((valid) => !valid[row])) count++;
    }
  }
  return count;
}

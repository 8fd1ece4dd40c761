import { referencedIds, updated } from "../expr/traverse.js";
import { expressionsOf, idsOf, mapInputs, type Plan } from "../plan/plan.js";
import { pick } from "../plan/project.js";

/** Drops the columns that nothing reads, down to the scans, along with the work of computing them. */
export function pruneColumns(root: Plan): Plan {
  return prune(root, new Set(idsOf(root)));
}

/** The plan with at least the `needed` columns, in their old order. */
function prune(plan: Plan, needed: ReadonlySet<number>): Plan {
  const isNeeded = (_: unknown, position: number): boolean => needed.has(plan.columns[position].id);
  const columns = plan.columns.filter(isNeeded);
  switch (plan.kind) {
    case "scan":
      return updated(plan, { columns, projection: plan.projection.filter(isNeeded) });
    case "project":
      return pruneInputs(updated(plan, { columns, exprs: plan.exprs.filter(isNeeded) }), []);
    case "filter":
    case "join":
      return pruneInputs(updated(plan, { columns }), needed);
    case "aggregate": {
      const first = plan.keys.length;
      const stays = (_: unknown, k: number): boolean =>
        k < first || k >= first + plan.aggregates.length || isNeeded(_, k);
      const aggregates = plan.aggregates.filter((_, k) => stays(_, first + k));
      return pruneInputs(updated(plan, { aggregates, columns: plan.columns.filter(stays) }), []);
    }
    case "sort":
    case "limit":
    case "window": {
      // An unread window stays, since it sets the order of the rows.
      const input = prune(plan.input, new Set([...needed, ...referencedIds(expressionsOf(plan))]));
      const added = plan.columns.slice(plan.input.columns.length);
      return updated(plan, { input, columns: [...input.columns, ...added] });
    }
    case "unnest": {
      const input = prune(plan.input, new Set([...needed, ...plan.lists]));
      const before = idsOf(plan.input);
      return updated(plan, {
        input,
        columns: idsOf(input).map((id) => plan.columns[before.indexOf(id)]),
      });
    }
    case "union":
      return mapInputs(updated(plan, { columns }), (input) => {
        const wanted = input.columns.filter(isNeeded);
        return pick(prune(input, new Set(wanted.map(({ id }) => id))), wanted);
      });
    case "recursive":
    case "previous":
      return mapInputs(plan, pruneColumns);
  }
}

/** Inputs keep what the node's expressions read, and what passes through it. */
function pruneInputs(plan: Plan, passing: Iterable<number>): Plan {
  const needed = referencedIds(expressionsOf(plan));
  for (const id of passing) needed.add(id);
  return mapInputs(plan, (input) => prune(input, needed));
}

import { asPredicate, checkRowwise } from "../expr/bind.js";
import type { ExprNode, SortKey } from "../expr/node.js";
import { newColumn } from "../expr/scope.js";
import { MemorySource } from "../tables/memory.js";
import type { TableSource } from "../tables/table-source.js";
import type { Plan } from "./plan.js";

// Builders take bound expressions, and check what depends on where they stand.

export function scan(source: TableSource, qualifier: string | null = null): Plan {
  return Object.freeze({
    kind: "scan",
    source,
    columns: source.fields.map(({ name, type }) => newColumn(name, type, qualifier)),
    projection: source.fields.map((_, position) => position),
    filters: [],
    limit: null,
  });
}

/** One row of no columns, for a query without a table. */
export function oneRow(): Plan {
  return scan(new MemorySource([], [{ length: 1, columns: [] }]));
}

export function filter(input: Plan, condition: ExprNode): Plan {
  const predicate = checkRowwise(asPredicate(condition, "A filter"), "a filter");
  return Object.freeze({ kind: "filter", input, predicate, columns: input.columns });
}

export function sort(input: Plan, keys: readonly SortKey[]): Plan {
  for (const key of keys) checkRowwise(key.expr, "a sort key");
  if (keys.length === 0) return input;
  return Object.freeze({ kind: "sort", input, keys, limit: null, columns: input.columns });
}

export function limit(input: Plan, count: number | null, offset = 0): Plan {
  return Object.freeze({ kind: "limit", input, count, offset, columns: input.columns });
}

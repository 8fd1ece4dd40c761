import { asList } from "../arguments.js";
import type { ExprNode } from "../expr/node.js";
import { groupingFunction } from "../functions/grouping.js";
import { callAggregate } from "./functions/builder.js";
import { cube, rollup } from "../plan/grouping-sets.js";
import { type ColumnLike, columnNode, type Expr } from "./expr.js";

/** Several groupings in one `aggregate`. A key that a row's grouping leaves out is null there. */
export class GroupingSet {
  /** @internal */
  readonly sets: readonly (readonly ExprNode[])[];

  private constructor(sets: readonly (readonly ColumnLike[])[]) {
    this.sets = sets.map((set) => set.map(columnNode));
  }

  /** Groups by all the keys, then without the last, and so on down to the grand total. */
  static rollup(...keys: (ColumnLike | readonly ColumnLike[])[]): GroupingSet {
    return new GroupingSet(rollup(keys.flat()));
  }

  /** Groups by every subset of the keys. */
  static cube(...keys: (ColumnLike | readonly ColumnLike[])[]): GroupingSet {
    return new GroupingSet(cube(keys.flat()));
  }

  /** Groups by each list of keys; an empty list gives the grand total. */
  static groupingSets(...sets: (readonly ColumnLike[])[]): GroupingSet {
    return new GroupingSet(sets.map((set) => asList(set)));
  }
}

/** 1 in the rows whose grouping set leaves the key out, else 0. More keys give one bit each. */
export function grouping(...keys: ColumnLike[]): Expr {
  return callAggregate(groupingFunction, keys.map(columnNode));
}

import { asList, checkCount, checkString } from "../arguments.js";
import { stringSharer } from "../columns/share-strings.js";
import type { ExprNode, SortKey } from "../expr/node.js";
import { findColumn } from "../expr/scope.js";
import { aggregate } from "../plan/aggregate.js";
import { filter, limit, scan, sort } from "../plan/basic.js";
import { groupingOf } from "../plan/grouping-sets.js";
import type { Plan } from "../plan/plan.js";
import { project, requalify } from "../plan/project.js";
import { MemorySource } from "../sources/memory.js";
import { type ColumnLike, columnNode, Expr, exprNode, sortKeyOf, type SortLike } from "./expr.js";
import { FileWriters } from "./file-writers.js";
import type { RunOptions } from "./frame-actions.js";
import { GroupingSet } from "./grouping-set.js";

/** Arguments given one by one, or as arrays. */
export type Several<T> = (T | readonly T[])[];

/**
 * A lazy, immutable query. Each step checks its names and types at once and gives a new DataFrame.
 * Nothing is read until it is shown or collected.
 */
export class DataFrame extends FileWriters {
  /** One of this frame's columns, which stays unambiguous in a join with another frame. */
  col(name: string): Expr {
    const { id } = findColumn(this.plan.columns, checkString("A column's name", name));
    return new Expr({ kind: "column", name, id });
  }

  /** The given columns and expressions. A string is a column's name. */
  select(...columns: Several<ColumnLike>): DataFrame {
    return this.with(project(this.plan, this.bindAll(columns.flat())));
  }

  /** The rows for which every predicate is true; a null counts as false. */
  filter(...predicates: Expr[]): DataFrame {
    const bound = predicates.map((predicate) => this.bind(exprNode(predicate)));
    return this.with(bound.reduce(filter, this.plan));
  }

  /**
   * One row for each group, in order of first appearance: the keys, then the aggregates.
   * With no keys, `[]`, it gives one row for the whole frame.
   */
  aggregate(
    groupBy: ColumnLike | GroupingSet | readonly (ColumnLike | GroupingSet)[],
    aggregates: Expr | readonly Expr[],
  ): DataFrame {
    const items = asList(groupBy).map((item) =>
      item instanceof GroupingSet
        ? item.sets.map((set) => set.map((key) => this.bind(key)))
        : this.bind(columnNode(item)),
    );
    return this.with(aggregate(this.plan, groupingOf(items), this.bindAll(asList(aggregates))));
  }

  /** Sorted by the keys; ties keep their order. For a direction, use `col("a").sort({…})`. */
  sort(...keys: Several<SortLike>): DataFrame {
    return this.with(sort(this.plan, this.bindKeys(keys.flat())));
  }

  /** At most `count` rows, after skipping `offset`. */
  limit(count: number, offset = 0): DataFrame {
    return this.with(
      limit(this.plan, checkCount("The limit", count), checkCount("The offset", offset)),
    );
  }

  /** The same rows, with columns that can be written as `name.column`, as a self-join needs. */
  alias(name: string): DataFrame {
    return this.with(requalify(this.plan, checkString("An alias", name)));
  }

  /** Runs the query now, and gives a frame over its result in memory. */
  async cache(options?: RunOptions): Promise<DataFrame> {
    const { columns } = this.plan;
    const batches = (await this.query("cache", options).collect()).map(stringSharer());
    return this.with(Object.freeze({ ...scan(new MemorySource(columns, batches)), columns }));
  }

  /** @internal */
  with(plan: Plan): DataFrame {
    return new DataFrame(this.session, plan);
  }

  private bind(node: ExprNode): ExprNode {
    return this.session.bind(node, this.plan.columns);
  }

  private bindAll(columns: readonly ColumnLike[]): ExprNode[] {
    return columns.map((column) => this.bind(columnNode(column)));
  }

  private bindKeys(keys: readonly SortLike[]): SortKey[] {
    return keys.map(sortKeyOf).map((key) => ({ ...key, expr: this.bind(key.expr) }));
  }
}

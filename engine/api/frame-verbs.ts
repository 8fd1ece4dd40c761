import { asList, checkCount, checkOptions, checkString, isPlainObject } from "../arguments.js";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { describeValue, PlanError, quote } from "../errors.js";
import { aliased, type ExprNode, type SortKey } from "../expr/node.js";
import { type PlanColumn, refTo, resolveColumn } from "../expr/scope.js";
import { aggregate, distinct, distinctOn } from "../plan/aggregate.js";
import { filter, limit, sort } from "../plan/basic.js";
import { groupingOf } from "../plan/grouping-sets.js";
import type { Plan } from "../plan/plan.js";
import { pick, project, requalify } from "../plan/project.js";
import { sql } from "../sql/load.js";
import { type ColumnLike, columnNode, Expr, exprNode, sortKeyOf, type SortLike } from "./expr.js";
import { FileWriters } from "./file-writers.js";
import { GroupingSet } from "./grouping-set.js";
import { type Literal, literalOf } from "./literal.js";
import { castColumns, fill, withColumns } from "./verbs/columns.js";
import { checkOrigins, isMergedKey } from "./verbs/origin.js";
import { bindWithAggregates, sortBy } from "./verbs/reach-back.js";
import { sample, type SampleOptions, tail } from "./verbs/rows.js";

/** Arguments given one by one, or as arrays. */
export type Several<T> = (T | readonly T[])[];

/** The options of `fillNull` and `fillNan`. */
export interface FillOptions {
  /** The columns to fill. By default, all that can hold the value. */
  readonly subset?: readonly string[];
}

/** The methods of a DataFrame that choose and compute its columns and rows. */
export abstract class FrameVerbs extends FileWriters {
  /** @internal */
  abstract with(plan: Plan): this;

  /**
   * One of this frame's columns, which stays unambiguous in a join with another frame. Two frames
   * that share the column, as in a self-join, need `alias` instead.
   */
  col(name: string): Expr {
    return new Expr({ kind: "column", name, id: this.find(name).id });
  }

  /** The same as `col`. */
  column(name: string): Expr {
    return this.col(name);
  }

  /** The given columns and expressions. A string is a column's name. */
  select(...columns: Several<ColumnLike>): this {
    const exprs = columns.flat().map((column) => this.bindRowwise(columnNode(column)));
    return this.with(project(this.plan, exprs));
  }

  /** `select` with items in SQL: `df.selectExprs("a + 1 AS b", "* EXCLUDE (a)")`. */
  selectExprs(...items: Several<string>): this {
    const texts = items.flat().map((item) => checkString("An item of selectExprs", item));
    return this.with(sql().selectSql(this.session, this.plan, texts));
  }

  /** An expression from SQL text, checked against this frame's columns. */
  parseSqlExpr(text: string): Expr {
    return new Expr(sql().expressionSql(this.session, this.plan, checkString("The SQL", text)));
  }

  /** Adds a column, or replaces the one with exactly that name. A string is SQL. */
  withColumn(name: string, expr: Expr | string): this {
    return this.withColumns(new Expr(this.computed(expr)).alias(name));
  }

  /** `withColumn` for several: aliased expressions, or an object of names and expressions. */
  withColumns(...columns: Several<Expr | string | Readonly<Record<string, Expr | string>>>): this {
    const nodes = columns
      .flat()
      .flatMap((item) =>
        isPlainObject(item)
          ? Object.entries(item).map(([name, expr]) => aliased(this.computed(expr), name))
          : [this.computed(item)],
      );
    return this.with(
      withColumns(
        this.plan,
        nodes.map((node) => this.bindRowwise(node)),
      ),
    );
  }

  /** Renames a column, which must exist. */
  withColumnRenamed(oldName: ColumnLike, newName: string): this {
    const renamed = this.find(oldName);
    const name = checkString("A column's new name", newName);
    if (this.plan.columns.some((column) => column !== renamed && column.name === name)) {
      throw new PlanError(
        `There is a column named ${quote(name)} already. Drop or rename it first.`,
      );
    }
    const outputs = this.plan.columns.map((column) =>
      column === renamed ? aliased(refTo(column), name) : refTo(column),
    );
    return this.with(project(this.plan, outputs));
  }

  /** Without the given columns, which must exist. */
  drop(...columns: Several<ColumnLike>): this {
    // Dropping one side's key after a join must leave the other's, which is all that remains.
    const present = columns.flat().filter((column) => !isMergedKey(this.plan, columnNode(column)));
    const dropped = new Set(present.map((column) => this.find(column)));
    return this.with(
      pick(
        this.plan,
        this.plan.columns.filter((column) => !dropped.has(column)),
      ),
    );
  }

  /** Casts columns by name: `df.cast({ price: "Float64" })`. */
  cast(types: Readonly<Record<string, TypeLike>>): this {
    if (!isPlainObject(types)) {
      throw new PlanError(
        `cast takes an object such as { price: "Float64" }, but got ${describeValue(types)}.`,
      );
    }
    const entries = Object.entries(types).map(
      ([name, type]) => [this.find(name), resolveType(type)] as const,
    );
    return this.with(castColumns(this.plan, new Map(entries)));
  }

  /** `value`, cast to each column's type, in place of null. */
  fillNull(value: Literal, options?: FillOptions | readonly string[]): this {
    return this.with(fill("null", this.plan, literalOf(value), this.subset("fillNull", options)));
  }

  /** `value` in place of NaN, in float columns. */
  fillNan(value: number | null, options?: FillOptions | readonly string[]): this {
    return this.with(fill("NaN", this.plan, literalOf(value), this.subset("fillNan", options)));
  }

  /** The rows for which every predicate is true; a null counts as false. A string is SQL. */
  filter(...predicates: (Expr | string)[]): this {
    const apply = (plan: Plan, predicate: Expr | string): Plan =>
      typeof predicate === "string"
        ? sql().filterSql(this.session, plan, predicate)
        : filter(plan, this.bindRowwise(exprNode(predicate)));
    return this.with(predicates.reduce(apply, this.plan));
  }

  /**
   * One row for each group, in order of first appearance: the keys, then the aggregates.
   * With no keys, `[]`, it gives one row for the whole frame.
   */
  aggregate(
    groupBy: ColumnLike | GroupingSet | readonly (ColumnLike | GroupingSet)[],
    aggregates: Expr | readonly Expr[],
  ): this {
    if (aggregates === undefined) {
      throw new PlanError(
        "aggregate takes the group keys and then the aggregates; either may be []. For the whole frame: aggregate([], [f.count()]).",
      );
    }
    const items = asList(groupBy).map((item) =>
      item instanceof GroupingSet
        ? item.sets.map((set) => set.map((key) => this.bind(key)))
        : this.bind(columnNode(item)),
    );
    if (items.length + asList(aggregates).length === 0) {
      throw new PlanError(
        "aggregate needs a group key or an aggregate, as in aggregate([], [f.count()]).",
      );
    }
    return this.with(aggregate(this.plan, groupingOf(items), this.bindAll(asList(aggregates))));
  }

  /** Without repeated rows, in order of first appearance. */
  distinct(): this {
    return this.with(distinct(this.plan));
  }

  /** The first row, after sorting by `sortBy`, of each set with equal keys: `select`, or all of it. */
  distinctOn(
    on: ColumnLike | readonly ColumnLike[],
    select?: readonly ColumnLike[],
    sortBy?: SortLike | readonly SortLike[],
  ): this {
    const sorted = sort(this.plan, this.bindKeys(asList(sortBy)));
    const outputs = select ? this.bindAll(asList(select)) : this.plan.columns.map(refTo);
    if (asList(on).length === 0) throw new PlanError("distinctOn needs at least one key.");
    return this.with(distinctOn(sorted, this.bindAll(asList(on)), outputs, this.session.settings));
  }

  /** Sorted by the keys; ties keep their order. For a direction, use `col("a").sort({…})`. */
  sort(...keys: Several<SortLike>): this {
    return this.with(
      sortBy(this.plan, keys.flat().map(sortKeyOf), (node, plan) => this.bindRowwise(node, plan)),
    );
  }

  /** The same as `sort`. */
  sortBy(...keys: Several<SortLike>): this {
    return this.sort(...keys);
  }

  /** At most `count` rows, after skipping `offset`. */
  limit(count: number, offset = 0): this {
    return this.with(
      limit(this.plan, checkCount("The limit", count), checkCount("The offset", offset)),
    );
  }

  /** The first rows. */
  head(count = 5): this {
    return this.limit(count);
  }

  /** The last rows. */
  tail(count = 5): this {
    return this.with(tail(this.plan, checkCount("The number of rows", count)));
  }

  /** Random rows, in their first order: `sample({ n: 100, seed: 1 })` or `sample({ fraction: 0.1 })`. */
  sample(options: SampleOptions): this {
    checkOptions("sample", options, ["n", "fraction", "seed"]);
    return this.with(sample(this.plan, options ?? {}));
  }

  /** The same rows, with columns that can be written as `name.column`, as a self-join needs. */
  alias(name: string): this {
    return this.with(requalify(this.plan, checkString("An alias", name)));
  }

  /** `step(df, ...args)`, to keep your own steps in a chain. */
  transform<Args extends unknown[], Result>(
    step: (df: this, ...args: Args) => Result,
    ...args: Args
  ): Result {
    if (typeof step !== "function") {
      throw new PlanError(`transform takes a function of a frame, but got ${describeValue(step)}.`);
    }
    return step(this, ...args);
  }

  /** @internal */
  protected bind(node: ExprNode, plan = this.plan): ExprNode {
    const bound = this.session.bind(node, plan.columns);
    checkOrigins(plan, node);
    return bound;
  }

  /** @internal */
  protected bindAll(columns: readonly ColumnLike[]): ExprNode[] {
    return columns.map((column) => this.bind(columnNode(column)));
  }

  /** @internal */
  protected find(column: ColumnLike): PlanColumn {
    const node = columnNode(column);
    checkOrigins(this.plan, node);
    if (node.kind === "column") return resolveColumn(this.plan.columns, node);
    throw new PlanError(`Expected a column, but got the expression ${String(column)}.`);
  }

  /** Where an aggregate can only mean one that has been computed already. */
  private bindRowwise(node: ExprNode, plan = this.plan): ExprNode {
    return bindWithAggregates(node, plan, (part, input) => this.bind(part, input));
  }

  private computed(expr: unknown): ExprNode {
    return exprNode(typeof expr === "string" ? this.parseSqlExpr(expr) : expr);
  }

  private bindKeys(keys: readonly SortLike[]): SortKey[] {
    return keys.map(sortKeyOf).map((key) => ({ ...key, expr: this.bind(key.expr) }));
  }

  private subset(
    owner: string,
    options?: FillOptions | readonly string[],
  ): PlanColumn[] | undefined {
    const given = (Array.isArray(options) ? { subset: options } : options) as
      FillOptions | undefined;
    checkOptions(owner, given, ["subset"]);
    return given?.subset && asList(given.subset).map((name) => this.find(name));
  }
}

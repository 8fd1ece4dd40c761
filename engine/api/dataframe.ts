import * as arrow from "apache-arrow";
import { createRequire } from "node:module";
import { inspect } from "node:util";
import { jupyterDisplay, type MimeBundle } from "../../renderers/host.js";
import { renderHtml } from "../../renderers/html/index.js";
import { printable } from "../../renderers/schema.js";
import type { Summary } from "../../renderers/summary/summary.js";
import { renderText } from "../../renderers/text.js";
import {
  asList,
  checkCount,
  checkFlag,
  checkOptions,
  checkString,
  isPlainObject,
  withTrailingOptions,
} from "../arguments.js";
import { castValue } from "../cast/index.js";
import type { Interval } from "../cast/parse-interval.js";
import { toValues } from "../columns/values.js";
import { resolveType, toArrowSchema, type TypeLike } from "../convert/arrow-type.js";
import { toJsRows, toJsValues, type ValueOptions } from "../convert/to-js.js";
import { describeValue, PlanError, quote } from "../errors.js";
import { aliased, type ExprNode, literal, type LiteralNode, type SortKey } from "../expr/node.js";
import { findColumn, type PlanColumn, refTo, resolveColumn } from "../expr/scope.js";
import { referencedIds } from "../expr/traverse.js";
import { optimize } from "../optimizer/index.js";
import { aggregate, distinct, distinctOn } from "../plan/aggregate.js";
import { filter, limit, scan, sort } from "../plan/basic.js";
import { groupingOf } from "../plan/grouping-sets.js";
import type { Plan } from "../plan/plan.js";
import { printPlan } from "../plan/print.js";
import { pick, project, requalify } from "../plan/project.js";
import { compareSets, union, unionByName } from "../plan/set-operations.js";
import { explainPlan } from "../session/explain.js";
import { describeOperators, Query } from "../session/query.js";
import type { Session } from "../session/session.js";
import type {
  ArrowWriteOptions,
  CsvWriteOptions,
  ExcelWriteOptions,
  JsonWriteOptions,
  ParquetWriteOptions,
} from "../sinks/options.js";
import type { FileReport } from "../sources/files/report.js";
import { sql } from "../sql/load.js";
import { MemorySource } from "../tables/memory.js";
import { INTERVAL, UTF8 } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { SqlDialect } from "../unparser/dialect.js";
import type * as Unparser from "../unparser/index.js";
import { bindWithAdvice, parseWithAdvice } from "./bare-strings.js";
import { checkSelector, ColumnSelector } from "./column-selector.js";
import { Plot } from "./explore/plot/plot.js";
import { type ColumnLike, columnNode, Expr, exprNode, sortKeyOf, type SortLike } from "./expr.js";
import { fileReports, writeFiles } from "./frame-files.js";
import type {
  FillAlongOptions,
  FillOptions,
  PivotOptions,
  PreviewOptions,
  ResampleOptions,
  RunOptions,
  SetOptions,
  Several,
  UnpivotOptions,
  WriteTableOptions,
} from "./frame-options.js";
import { GroupingSet } from "./grouping-set.js";
import { type Literal, literalOf } from "./literal.js";
import { frameBundle } from "./live/bundle.js";
import { collectForJs, preview, print, withUniqueNames } from "./results.js";
import { RowType, scriptType } from "./row-type.js";
import { type AsofOptions, joinAsof } from "./verbs/asof.js";
import { castColumns, fill, fillFrom, withColumns } from "./verbs/columns.js";
import { describe } from "./verbs/describe.js";
import { joinByKeys, joinByPredicates, type JoinKeys, type JoinOptions } from "./verbs/join.js";
import { checkOrigins, isMergedKey } from "./verbs/origin.js";
import { bindWithAggregates, sortBy } from "./verbs/reach-back.js";
import { MAX_PIVOT_VALUES, pivot, unpivot } from "../plan/reshape.js";
import { resample } from "../plan/resample.js";
import { sample, type SampleOptions, tail } from "../plan/by-position.js";
import { unnestColumns, type UnnestOptions } from "./verbs/unnest.js";
import { valueCounts, type ValueCountsOptions } from "./verbs/value-counts.js";
import { writeTable } from "./verbs/write-table.js";

/**
 * A lazy, immutable query. Each step checks its names and types at once and gives a new DataFrame.
 * Nothing is read until it is shown or collected.
 */
export class DataFrame {
  /** @internal */
  readonly session: Session;

  /** @internal */
  readonly plan: Plan;

  /** @internal */
  constructor(session: Session, plan: Plan) {
    this.session = session;
    this.plan = plan;
  }

  // Choosing and computing columns and rows.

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

  /** The columns that a selector chooses, to compute with: `df.cols(numeric()).map((c) => f.avg(c))`. */
  cols(selector: ColumnSelector): Expr[] {
    const chosen = this.plan.columns.filter(checkSelector("cols", selector).takes);
    return chosen.map(({ name, id }) => new Expr({ kind: "column", name, id }));
  }

  /** The given columns and expressions. A string is a column's name. */
  select(...columns: Several<ColumnLike | ColumnSelector>): this {
    const exprs = this.expand(columns.flat()).map((column) => this.bindRowwise(columnNode(column)));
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
  drop(...columns: Several<ColumnLike | ColumnSelector>): this {
    // Dropping one side's key after a join must leave the other's, which is all that remains.
    const present = this.expand(columns.flat()).filter(
      (column) => !isMergedKey(this.plan, columnNode(column)),
    );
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

  /** Fills each null with the last value before it. With keys, the rows come out sorted by them. */
  fillForward(options?: FillAlongOptions): this {
    return this.fillAlong("fillForward", "preceding", options);
  }

  /** Fills each null with the next value after it. With keys, the rows come out sorted by them. */
  fillBackward(options?: FillAlongOptions): this {
    return this.fillAlong("fillBackward", "following", options);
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

  /** How often each value, or each combination of values, occurs. The commonest comes first. */
  valueCounts(
    ...columns:
      | Several<ColumnLike | ColumnSelector>
      | [...Several<ColumnLike | ColumnSelector>, ValueCountsOptions]
  ): DataFrame {
    const { items, options } = withTrailingOptions<ColumnLike, ValueCountsOptions>(
      "valueCounts",
      columns,
      ["normalize", "dropNulls", "name"],
    );
    const keys = items.length > 0 ? this.bindAll(this.expand(items)) : this.plan.columns.map(refTo);
    return this.with(valueCounts(this.plan, keys, options, this.session.settings));
  }

  /**
   * One row for each bucket of time from the first to the last, also for those without rows:
   * `resample("time", { every: "1 hour", using: f.sum(col("units")) })`.
   */
  resample(time: ColumnLike, options: ResampleOptions): DataFrame {
    checkOptions("resample", options ?? null, ["every", "using", "by"]);
    const every = castValue(checkString("every", options.every), UTF8, INTERVAL) as Interval;
    const moment = this.bind(columnNode(time));
    const [keys, outputs] = [options.by, options.using].map((given) => this.bindAll(asList(given)));
    return this.with(resample(this.plan, moment, every, keys, outputs, this.session.settings));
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

  // Combining, reshaping and storing.

  /**
   * Joins on equal keys; a null key matches nothing. `join(right, "id", { how: "left" })`, or with
   * names that differ, `join(right, [["id", "user_id"]])` or `join(right, { leftOn, rightOn })`.
   */
  join(right: DataFrame, on: JoinKeys, options?: JoinOptions): DataFrame;

  /** Joins on equal keys that the options give, as `on` or as `leftOn` and `rightOn`. */
  join(right: DataFrame, options: JoinOptions & { readonly on?: JoinKeys }): DataFrame;

  join(right: DataFrame, second: JoinKeys | JoinOptions, third?: JoinOptions): DataFrame {
    const known = ["how", "leftOn", "rightOn", "coalesceDuplicateKeys"];
    const onlyOptions = isPlainObject(second) && third === undefined;
    checkOptions("join", onlyOptions ? second : third, onlyOptions ? [...known, "on"] : known);
    const options = (onlyOptions ? second : { ...third, on: second }) as JoinOptions & {
      on?: JoinKeys;
    };
    return this.with(joinByKeys(this.plan, planOf(right, "join"), options.on, options));
  }

  /** Joins on any predicates: `a.joinOn(b, a.col("t").ge(b.col("start")), { how: "left" })`. */
  joinOn(
    right: DataFrame,
    ...on: Several<Expr> | [...Several<Expr>, Pick<JoinOptions, "how">]
  ): DataFrame {
    const { items, options } = withTrailingOptions<Expr, JoinOptions>("joinOn", on, ["how"]);
    const other = planOf(right, "joinOn");
    return this.with(
      joinByPredicates(this.session, this.plan, other, items.map(exprNode), options.how),
    );
  }

  /**
   * Joins each row to the other frame's last row at or before it, by a column of both or by a pair
   * of columns: `trades.joinAsof(quotes, "time", { by: "symbol" })`. Neither needs to be sorted.
   */
  joinAsof(
    right: DataFrame,
    on: string | readonly [left: string, right: string],
    options: AsofOptions = {},
  ): DataFrame {
    return this.with(joinAsof(this.plan, planOf(right, "joinAsof"), on, options));
  }

  /** Every pair of a row of this frame and a row of the other. */
  crossJoin(right: DataFrame): DataFrame {
    return this.join(right, { how: "cross" });
  }

  /** The rows of both, with columns matched by position and widened to a common type. */
  union(other: DataFrame, options?: SetOptions): DataFrame {
    const all = union(this.plan, planOf(other, "union"));
    return this.with(isDistinct("union", options) ? distinct(all) : all);
  }

  /** `union` without repeated rows. */
  unionDistinct(other: DataFrame): DataFrame {
    return this.union(other, { distinct: true });
  }

  /** `union` with columns matched by name. A column that one side lacks is null there. */
  unionByName(other: DataFrame, options?: SetOptions): DataFrame {
    const all = unionByName(this.plan, planOf(other, "unionByName"));
    return this.with(isDistinct("unionByName", options) ? distinct(all) : all);
  }

  /** The rows that the other frame has too, where null equals null. */
  intersect(other: DataFrame, options?: SetOptions): DataFrame {
    return this.with(
      compareSets(
        "intersect",
        this.plan,
        planOf(other, "intersect"),
        isDistinct("intersect", options),
      ),
    );
  }

  /** The rows that the other frame lacks, where null equals null. */
  exceptAll(other: DataFrame, options?: SetOptions): DataFrame {
    return this.with(
      compareSets("except", this.plan, planOf(other, "except"), isDistinct("except", options)),
    );
  }

  /** The same as `exceptAll`. */
  except(other: DataFrame, options?: SetOptions): DataFrame {
    return this.exceptAll(other, options);
  }

  /** Adds a column for each window function. */
  window(...exprs: Several<Expr>): DataFrame {
    return this.with(
      project(this.plan, [...this.plan.columns.map(refTo), ...this.bindAll(exprs.flat())]),
    );
  }

  /**
   * A row for each item of the lists, side by side, or a column for each field of a struct.
   * An empty list gives no row. A null one gives a row of null, unless `preserveNulls` is false.
   */
  unnestColumns(...columns: Several<string> | [...Several<string>, UnnestOptions]): DataFrame {
    const { items, options } = withTrailingOptions<string, UnnestOptions>(
      "unnestColumns",
      columns,
      ["preserveNulls", "recursions"],
    );
    const preserveNulls = checkFlag("preserveNulls", options.preserveNulls, true);
    return this.with(
      unnestColumns(
        this.plan,
        items.map((name) => this.find(name)),
        preserveNulls,
        options.recursions,
      ),
    );
  }

  /** Turns the listed `values` of `on` into columns. With the list, it is lazy like other steps. */
  pivot(options: PivotOptions & { readonly values: readonly Literal[] }): DataFrame;

  /** Turns the values of `on` into columns. Await it: it first reads and sorts those values. */
  pivot(options: PivotOptions): Promise<DataFrame>;

  pivot(
    options: PivotOptions & { readonly values?: readonly Literal[] },
  ): DataFrame | Promise<DataFrame> {
    checkOptions("pivot", options ?? null, ["index", "on", "using", "values", "signal"]);
    const [index, measures] = [
      this.bindAll(asList(options.index)),
      this.bindAll(asList(options.using)),
    ];
    const on = this.bind(columnNode(options.on));
    const build = (values: LiteralNode[]): DataFrame =>
      this.with(pivot(this.plan, index, on, values, measures));
    if (options.values) return build(asList(options.values).map((value) => literalOf(value)));

    const keys = this.select(new Expr(on).alias("key"))
      .distinct()
      .limit(MAX_PIVOT_VALUES + 1)
      .sort("key");
    return keys
      .query("pivot", { signal: options.signal })
      .collect()
      .then((batches) =>
        build(
          batches.flatMap(({ columns: [key] }) =>
            toValues(key).map((value) => literal(key.type, value)),
          ),
        ),
      );
  }

  /** Turns columns into rows: each row gives one for each of `on`, with its name and its value. */
  unpivot(
    on: string | readonly string[] | ColumnSelector,
    options: UnpivotOptions = {},
  ): DataFrame {
    checkOptions("unpivot", options, ["index", "variableName", "valueName", "keepNulls"]);
    const columns = this.findAll(on);
    const others = this.plan.columns.filter((column) => !columns.includes(column));
    const index =
      options.index === undefined ? others : asList(options.index).map((name) => this.find(name));
    const names = {
      variableName: checkString("variableName", options.variableName ?? "variable"),
      valueName: checkString("valueName", options.valueName ?? "value"),
      keepNulls: checkFlag("keepNulls", options.keepNulls, true),
    };
    return this.with(unpivot(this.plan, columns, index, names, this.session.settings));
  }

  /** Each column's count, null count, mean, standard deviation, minimum, maximum and median. */
  describe(): DataFrame {
    return this.with(describe(this.plan, this.session.settings));
  }

  /** Profiles each column: nulls, distinct values, range, and a histogram or its commonest values. */
  async summary(options?: RunOptions): Promise<Summary> {
    const { summarize } = await import("./explore/summary.js");
    return summarize(this, options);
  }

  /** Charts of the rows: `df.plot.bar({ x })`, `line`, `scatter`, `histogram`, `box`, `heatmap` and more. */
  get plot(): Plot {
    return new Plot(this);
  }

  /** Runs the query now, and gives a frame over its result in memory. */
  async cache(options?: RunOptions): Promise<DataFrame> {
    const { columns } = this.plan;
    const batches = await this.query("cache", options).store();
    return this.with(Object.freeze({ ...scan(new MemorySource(columns, batches)), columns }));
  }

  /**
   * Adds the rows to a registered table, with columns matched by position, or with `overwrite`,
   * puts them in place of its rows. If it fails, the table stays as it was.
   */
  async writeTable(name: string, options?: WriteTableOptions): Promise<void> {
    this.query("writeTable", options, this.plan, ["overwrite"]);
    const overwrite = checkFlag("overwrite", options?.overwrite, false);
    await writeTable(
      this.session,
      this.plan,
      checkString("A table's name", name),
      overwrite,
      options?.signal,
    );
  }

  // Running. Each call runs the query again.

  /** The names and types of the columns. Nothing is run. */
  schema(): arrow.Schema {
    return printable(toArrowSchema(this.plan.columns));
  }

  /** The result as Arrow record batches. */
  async collect(options?: RunOptions): Promise<arrow.RecordBatch[]> {
    return this.query("collect", options).collectArrow(this.schema());
  }

  /** The result as an Arrow table. */
  async toArrowTable(options?: RunOptions): Promise<arrow.Table> {
    const schema = this.schema();
    const query = this.query("toArrowTable", options);
    return new arrow.Table(schema, await query.collectArrow(schema));
  }

  /** The result as the bytes of an Arrow IPC stream, which other libraries and `readArrow` take. */
  async toArrowIpc(options?: RunOptions): Promise<Uint8Array> {
    return arrow.tableToIPC(await this.toArrowTable(options), "stream");
  }

  /** The result a record batch at a time. Leaving the loop early stops the query. */
  async *executeStream(options?: RunOptions): AsyncGenerator<arrow.RecordBatch, void, undefined> {
    const schema = this.schema();
    yield* this.query("executeStream", options).streamArrow(schema);
  }

  /**
   * The result as plain objects. An Int64 is a `number` where that is exact and a `bigint` where
   * it is not; a decimal is a string; a date or a timestamp is a `Date`.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a cell should read `row.a + 1` without a cast
  async toArray<Row = Record<string, any>>(options?: RunOptions & ValueOptions): Promise<Row[]> {
    const fields = withUniqueNames(this.plan.columns);
    const batches = await collectForJs(this, "toArray", this.plan, options);
    return batches.flatMap((batch) => toJsRows(fields, batch, options)) as Row[];
  }

  /**
   * The result as objects of a known type, with that type's columns only. It fails before reading
   * a row if one of them is missing or has another type.
   */
  async toRows<Row>(type: RowType<Row>, options?: RunOptions): Promise<Row[]> {
    if (!(type instanceof RowType)) {
      throw new PlanError(`toRows takes what rowType() gives, but got ${describeValue(type)}.`);
    }
    const { columns } = this.plan;
    const plan = pick(
      this.plan,
      type.positionsIn(withUniqueNames(columns)).map((at) => columns[at]),
    );
    const batches = await collectForJs(this, "toRows", plan, options);
    const rows = batches.flatMap((batch) => toJsRows(type.fields, batch, type.options));
    type.checkNumbers(rows);
    return rows as Row[];
  }

  /** @internal The members of a row of `toArray`, for the kernel and `fusebook types`. */
  rowFields(int64?: ValueOptions["int64"]): { name: string; type: string; scriptType: string }[] {
    return withUniqueNames(this.plan.columns).map(({ name, type }) => {
      return { name, type: typeName(type), scriptType: scriptType(type, int64) };
    });
  }

  /** The result as one array a column, converted as by `toArray`. It is the inverse of `fromColumns`. */
  async toColumns<Columns = Record<string, unknown[]>>(
    options?: RunOptions & ValueOptions,
  ): Promise<Columns> {
    const batches = await collectForJs(this, "toColumns", this.plan, options);
    const entries = withUniqueNames(this.plan.columns).map(({ name }, k) => [
      name,
      batches.flatMap((batch) => toJsValues(batch.columns[k], options)),
    ]);
    return Object.fromEntries(entries);
  }

  /** One column's values, converted as by `toArray`. */
  async collectColumn<Item = unknown>(
    name: string,
    options?: RunOptions & ValueOptions,
  ): Promise<Item[]> {
    const plan = pick(this.plan, [findColumn(this.plan.columns, name)]);
    const batches = await collectForJs(this, "collectColumn", plan, options);
    return batches.flatMap((batch) => toJsValues(batch.columns[0], options)) as Item[];
  }

  /** The number of rows. */
  async count(options?: RunOptions): Promise<number> {
    let rows = 0;
    for await (const batch of this.query("count", options, pick(this.plan, [])).stream()) {
      rows += batch.length;
    }
    return rows;
  }

  /** Prints the first rows as a text table; 20 by default. Calls print in order, awaited or not. */
  show(rows?: number, options?: RunOptions): Promise<void>;

  /** Prints the first 20 rows as a text table. */
  show(options: RunOptions): Promise<void>;

  show(first?: number | RunOptions, second?: RunOptions): Promise<void> {
    const [rows = 20, options] = typeof first === "object" ? [undefined, first] : [first, second];
    return print(preview(this, "show", rows, options).then(renderText));
  }

  /** The text table that a notebook shows. */
  async toText(options: PreviewOptions = {}): Promise<string> {
    return renderText(await preview(this, "toText", options.rows, options, ["rows"]));
  }

  /** The HTML table that a notebook shows. */
  async toHtml(options: PreviewOptions = {}): Promise<string> {
    return renderHtml(await preview(this, "toHtml", options.rows, options, ["rows"]));
  }

  /** The text and the HTML table, from one run that reads only the rows it needs. */
  async [jupyterDisplay](): Promise<MimeBundle> {
    return frameBundle(this);
  }

  /** Prints how the query will run. With `analyze` it runs, and each step shows its rows and time. */
  explain(options?: RunOptions & { readonly analyze?: boolean }): Promise<void> {
    const describe = async (): Promise<string> => {
      const query = this.query("explain", options, this.plan, ["analyze"]);
      const parts = await explainPlan(query, checkFlag("analyze", options?.analyze, false));
      return parts.map(({ title, text }) => `== ${title} ==\n${text}`).join("\n\n");
    };
    return print(describe());
  }

  /** The plan as it was built, as text. */
  logicalPlan(): string {
    return printPlan(this.plan);
  }

  /** The plan after the optimizer's rules, as text. */
  optimizedLogicalPlan(): string {
    return printPlan(optimize(this.plan, this.session.settings));
  }

  /** The operators that will run, as text. */
  executionPlan(): string {
    return describeOperators(this.plan, this.session.settings);
  }

  /**
   * The query as one SELECT statement for another engine, over its tables' registered names.
   * Throws an UnsupportedError that names whatever the dialect cannot express.
   */
  toSql(dialect: SqlDialect = "datafusion"): string {
    const unparser: typeof Unparser = createRequire(import.meta.url)("../unparser/index.js");
    return unparser.toSql(this.session, this.plan, dialect);
  }

  /** The columns and their types. Nothing is run. */
  toString(): string {
    const columns = this.plan.columns.map(({ name, type }) => `${quote(name)}: ${typeName(type)}`);
    return `DataFrame(${columns.join(", ")})`;
  }

  // Files. A writer gives the number of rows. A frame on Spark is written there, as a new folder.

  /** Writes CSV, with a header. Null is an empty field, and the empty string is `""`. */
  writeCsv(path: string | URL, options?: CsvWriteOptions): Promise<number> {
    return writeFiles(this, "csv", path, options);
  }

  /** Writes JSON, one object a line. */
  writeJson(path: string | URL, options?: JsonWriteOptions): Promise<number> {
    return writeFiles(this, "json", path, options);
  }

  /** Writes Parquet, with statistics, compressed with Zstandard. */
  writeParquet(path: string | URL, options?: ParquetWriteOptions): Promise<number> {
    return writeFiles(this, "parquet", path, options);
  }

  /** Writes an Arrow IPC file, which is also Feather. It holds every type. */
  writeArrow(path: string | URL, options?: ArrowWriteOptions): Promise<number> {
    return writeFiles(this, "arrow", path, options);
  }

  /** Writes an Excel workbook of one sheet. Text stays text, even if it looks like a formula. */
  writeExcel(path: string | URL, options?: ExcelWriteOptions): Promise<number> {
    return writeFiles(this, "excel", path, options);
  }

  /** For each table of files that this frame reads: what was detected, and what was skipped. */
  fileReports(): FileReport[] {
    return fileReports(this.plan);
  }

  /** @internal */
  with(plan: Plan): this {
    return new DataFrame(this.session, plan) as this;
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.toString()} (not run; use "await df.show()" to see its rows)`;
  }

  /** @internal Checks `options`, which may have the `extra` keys besides `signal`. */
  query(
    action: string,
    options?: RunOptions,
    plan = this.plan,
    extra: readonly string[] = [],
  ): Query {
    checkOptions(action, options, ["signal", ...extra]);
    const signal = options?.signal;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new PlanError(`signal must be an AbortSignal, but got ${describeValue(signal)}.`);
    }
    return new Query(this.session, plan, signal);
  }

  private bind(node: ExprNode, plan = this.plan): ExprNode {
    const bound = bindWithAdvice(this.session, node, plan.columns);
    checkOrigins(plan, node);
    return bound;
  }

  private bindAll(columns: readonly ColumnLike[]): ExprNode[] {
    return columns.map((column) => this.bind(columnNode(column)));
  }

  private find(column: ColumnLike): PlanColumn {
    const node = columnNode(column);
    checkOrigins(this.plan, node);
    if (node.kind === "column") return resolveColumn(this.plan.columns, node);
    throw new PlanError(`Expected a column, but got the expression ${String(column)}.`);
  }

  private findAll(columns: string | readonly string[] | ColumnSelector): PlanColumn[] {
    return this.expand(asList<string | ColumnSelector>(columns)).map((column) => this.find(column));
  }

  private expand(columns: readonly (ColumnLike | ColumnSelector)[]): ColumnLike[] {
    return columns.flatMap<ColumnLike>((each) =>
      each instanceof ColumnSelector ? this.cols(each) : each,
    );
  }

  /** Where an aggregate can only mean one that has been computed already. */
  private bindRowwise(node: ExprNode, plan = this.plan): ExprNode {
    return bindWithAggregates(node, plan, (part, input) => this.bind(part, input));
  }

  private computed(expr: unknown): ExprNode {
    return exprNode(typeof expr === "string" ? parseWithAdvice(this, expr) : expr);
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
    return given?.subset && this.findAll(given.subset);
  }

  private fillAlong(
    owner: string,
    side: "preceding" | "following",
    options: FillAlongOptions = {},
  ): this {
    checkOptions(owner, options, ["subset", "partitionBy", "orderBy", "limit"]);
    const partitionBy = this.bindAll(asList(options.partitionBy));
    const orderBy = this.bindKeys(asList(options.orderBy));
    const keys = referencedIds([...partitionBy, ...orderBy.map(({ expr }) => expr)]);
    const subset = options.subset
      ? this.findAll(options.subset)
      : this.plan.columns.filter(({ id }) => !keys.has(id));
    const most = options.limit === undefined ? undefined : checkCount("limit", options.limit);
    return this.with(fillFrom(side, this.plan, subset, { partitionBy, orderBy }, most));
  }
}

function planOf(other: DataFrame, verb: string): Plan {
  if (other instanceof DataFrame) return other.plan;
  throw new PlanError(`${verb} takes another DataFrame first, but got ${describeValue(other)}.`);
}

function isDistinct(verb: string, options?: SetOptions): boolean {
  checkOptions(verb, options, ["distinct"]);
  return checkFlag("distinct", options?.distinct, false);
}

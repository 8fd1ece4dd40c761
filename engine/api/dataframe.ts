import type { Summary } from "../../renderers/summary/summary.js";
import {
  asList,
  checkFlag,
  checkOptions,
  checkString,
  isPlainObject,
  withTrailingOptions,
} from "../arguments.js";
import { toValues } from "../columns/values.js";
import { describeValue, PlanError } from "../errors.js";
import { Plot } from "./explore/plot.js";
import { literal, type LiteralNode } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { distinct } from "../plan/aggregate.js";
import { scan } from "../plan/basic.js";
import type { Plan } from "../plan/plan.js";
import { project } from "../plan/project.js";
import { compareSets, union, unionByName } from "../plan/set-operations.js";
import { MemorySource } from "../tables/memory.js";
import { type ColumnLike, columnNode, Expr, exprNode } from "./expr.js";
import type { RunOptions } from "./frame-actions.js";
import { FrameVerbs, type Several } from "./frame-verbs.js";
import { type Literal, literalOf } from "./literal.js";
import { describe } from "./verbs/describe.js";
import { joinByKeys, joinByPredicates, type JoinKeys, type JoinOptions } from "./verbs/join.js";
import { MAX_PIVOT_VALUES, pivot, unpivot } from "./verbs/reshape.js";
import { unnestColumns, type UnnestOptions } from "./verbs/unnest.js";
import { writeTable } from "./verbs/write-table.js";

/** The options of `union`, `intersect` and their siblings. */
export interface SetOptions {
  /** Whether to drop repeated rows. False by default. */
  readonly distinct?: boolean;
}

/** The options of `pivot`. */
export interface PivotOptions extends RunOptions {
  /** The keys of the result's rows. */
  readonly index?: ColumnLike | readonly ColumnLike[];
  /** Whose values become columns. */
  readonly on: ColumnLike;
  /** What fills the cells. With several, columns are named `value_alias`. */
  readonly using: Expr | readonly Expr[];
}

/** The options of `unpivot`. */
export interface UnpivotOptions {
  /** The columns to keep. By default, all that are not unpivoted. */
  readonly index?: string | readonly string[];
  /** `"variable"` by default. */
  readonly variableName?: string;
  /** `"value"` by default. */
  readonly valueName?: string;
  /** Whether a null value gives a row. True by default. */
  readonly keepNulls?: boolean;
}

/** The options of `writeTable`. */
export interface WriteTableOptions extends RunOptions {
  /** Whether to replace the table's rows. False by default. */
  readonly overwrite?: boolean;
}

/**
 * A lazy, immutable query. Each step checks its names and types at once and gives a new DataFrame.
 * Nothing is read until it is shown or collected.
 */
export class DataFrame extends FrameVerbs {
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
  unpivot(on: string | readonly string[], options: UnpivotOptions = {}): DataFrame {
    checkOptions("unpivot", options, ["index", "variableName", "valueName", "keepNulls"]);
    const columns = asList(on).map((name) => this.find(name));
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

  /** Charts of the rows: `df.plot.bar({ x })`, `line`, `scatter`, `histogram` and `vegaLite`. */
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

  /** @internal */
  with(plan: Plan): this {
    return new DataFrame(this.session, plan) as this;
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

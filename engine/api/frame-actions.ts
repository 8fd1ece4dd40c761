import { createRequire } from "node:module";
import { inspect } from "node:util";
import { getHeapStatistics } from "node:v8";
import * as arrow from "apache-arrow";
import { previewBundle, takePreview } from "../../renderers/display.js";
import { jupyterDisplay, type MimeBundle } from "../../renderers/host.js";
import { renderHtml } from "../../renderers/html/index.js";
import { inOutputOrder } from "../../renderers/output-order.js";
import type { Preview } from "../../renderers/preview.js";
import { renderText } from "../../renderers/text.js";
import { checkCount, checkFlag, checkOptions } from "../arguments.js";
import { type Batch, totalByteSize } from "../columns/column.js";
import { toArrowSchema } from "../convert/arrow-type.js";
import { toArrowBatch, toArrowTable } from "../convert/to-arrow.js";
import {
  checkValueOptions,
  toJsRows,
  toJsValues,
  VALUE_OPTIONS,
  type ValueOptions,
} from "../convert/to-js.js";
import { describeValue, ExecutionError, PlanError, quote } from "../errors.js";
import { findColumn, type PlanColumn, qualifiedName } from "../expr/scope.js";
import { optimize } from "../optimizer/index.js";
import { limit } from "../plan/basic.js";
import type { Plan } from "../plan/plan.js";
import { printPlan } from "../plan/print.js";
import { pick } from "../plan/project.js";
import { explainPlan, physicalPlanText } from "../session/explain.js";
import { Query } from "../session/query.js";
import type { Session } from "../session/session.js";
import type { Field } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { SqlDialect } from "../unparser/dialect.js";
import type * as Unparser from "../unparser/index.js";

/** The options of every method that runs a query. */
export interface RunOptions {
  /** Stops the query; the call then fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** The options of `toText` and `toHtml`. */
export interface PreviewOptions extends RunOptions {
  /** How many rows to show; the formatter's setting by default, which starts at 10. */
  readonly rows?: number;
}

/** The methods of a DataFrame that run it. Each call runs the query again. */
export abstract class FrameActions {
  /** @internal */
  readonly session: Session;
  /** @internal */
  readonly plan: Plan;

  /** @internal */
  constructor(session: Session, plan: Plan) {
    this.session = session;
    this.plan = plan;
  }

  /** The names and types of the columns. Nothing is run. */
  schema(): arrow.Schema {
    return toArrowSchema(this.plan.columns);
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

  /** The result a record batch at a time. Leaving the loop early stops the query. */
  async *executeStream(options?: RunOptions): AsyncGenerator<arrow.RecordBatch, void, undefined> {
    const schema = this.schema();
    for await (const batch of this.query("executeStream", options).stream(true)) {
      yield toArrowBatch(schema, batch);
    }
  }

  /**
   * The result as plain objects. An Int64 is a `number` where that is exact and a `bigint` where
   * it is not; a decimal is a string; a date or a timestamp is a `Date`.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a cell should read `row.a + 1` without a cast
  async toArray<Row = Record<string, any>>(options?: RunOptions & ValueOptions): Promise<Row[]> {
    const fields = withUniqueNames(this.plan.columns);
    const batches = await this.collectForJs("toArray", this.plan, options);
    return batches.flatMap((batch) => toJsRows(fields, batch, options)) as Row[];
  }

  /** The result as one array a column, converted as by `toArray`. It is the inverse of `fromColumns`. */
  async toColumns<Columns = Record<string, unknown[]>>(
    options?: RunOptions & ValueOptions,
  ): Promise<Columns> {
    const batches = await this.collectForJs("toColumns", this.plan, options);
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
    const batches = await this.collectForJs("collectColumn", plan, options);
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
    return print(this.preview("show", rows, options).then(renderText));
  }

  /** The text table that a notebook shows. */
  async toText(options: PreviewOptions = {}): Promise<string> {
    return renderText(await this.preview("toText", options.rows, options, ["rows"]));
  }

  /** The HTML table that a notebook shows. */
  async toHtml(options: PreviewOptions = {}): Promise<string> {
    return renderHtml(await this.preview("toHtml", options.rows, options, ["rows"]));
  }

  /** The text and the HTML table, from one run that reads only the rows it needs. */
  async [jupyterDisplay](): Promise<MimeBundle> {
    return previewBundle(await this.preview("display"));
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
    return physicalPlanText(optimize(this.plan, this.session.settings));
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

  private async preview(
    action: string,
    rows?: number,
    options?: RunOptions,
    extra?: string[],
  ): Promise<Preview> {
    if (rows !== undefined) checkCount("The number of rows to show", rows);
    return takePreview(async (count) => {
      const query = this.query(action, options, limit(this.plan, count), extra);
      return toArrowTable(this.schema(), await query.collect());
    }, rows);
  }

  private async collectForJs(
    action: string,
    plan: Plan,
    options?: RunOptions & ValueOptions,
  ): Promise<Batch[]> {
    const query = this.query(action, options, plan, VALUE_OPTIONS);
    checkValueOptions(options);
    const batches = await query.collect();
    // Running out of heap would end the process, and with it a notebook's variables.
    const needed = batches.reduce(
      (total, batch) => total + batch.length * 48 + totalByteSize(batch.columns) * 3,
      0,
    );
    if (needed < getHeapStatistics().total_available_size) return batches;
    throw new ExecutionError(
      `The result is too large for ${action}: it would not fit in JavaScript's heap. Use executeStream or toArrowTable, or limit the rows.`,
    );
  }
}

function print(text: Promise<string>): Promise<void> {
  return inOutputOrder(text, (content) => console.log("%s", content));
}

/** A join can give two columns one name. As keys they are `t.a` and `u.a`, or `a` and `a:1`. */
function withUniqueNames(columns: readonly PlanColumn[]): Field[] {
  const counts = new Map<string, number>();
  for (const { name } of columns) counts.set(name, (counts.get(name) ?? 0) + 1);
  const taken = new Set(columns.map(({ name }) => name).filter((name) => counts.get(name) === 1));
  return columns.map((column) => {
    if (counts.get(column.name) === 1) return column;
    let name = qualifiedName(column);
    for (let copy = 1; taken.has(name); copy++) name = `${qualifiedName(column)}:${copy}`;
    taken.add(name);
    return { name, type: column.type };
  });
}

import { inspect } from "node:util";
import type * as arrow from "apache-arrow";
import { currentHost } from "../../renderers/host.js";
import { DataFrame } from "../api/dataframe.js";
import type { RunOptions } from "../api/frame-options.js";
import { sourceFromArrow, sourceFromColumns, sourceFromRows } from "../api/memory-tables.js";
import { type DataOptions, SessionContext, type TableOptions } from "../api/session-context.js";
import type { SqlParameters } from "../api/sql-parameters.js";
import { asList, checkOptions, checkString } from "../arguments.js";
import { describeValue, PlanError } from "../errors.js";
import { optimize } from "../optimizer/index.js";
import { scan } from "../plan/basic.js";
import { requalify } from "../plan/project.js";
import { parseTableName } from "../session/catalog.js";
import type { SessionOptions } from "../session/config.js";
import { countRows } from "../session/remote.js";
import type { TableSource } from "../tables/table-source.js";
import { type DataType, type Field, INT64 } from "../types/data-type.js";
import { type Cluster, ClusterSource, RELATION, SPARK } from "./cluster.js";
import { execute } from "./execute.js";
import {
  CSV_OPTIONS,
  readSettings,
  type SparkCsvOptions,
  type SparkReadOptions,
  type SparkWriteOptions,
  writeOperation,
} from "./file-options.js";
import { mapLeaves } from "./types.js";

/** A file, a folder or a pattern, as the cluster sees it; or several. */
export type SparkPaths = string | readonly string[];

/**
 * A session on a Spark cluster, from `connectSpark`. Its frames are ordinary DataFrames that run
 * there. Methods that ask the cluster for a schema are awaited.
 */
export class SparkContext {
  /** The server's version of Spark, such as `"4.1.0"`. */
  readonly version: string;
  private readonly cluster: Cluster;
  private readonly local: SessionContext;
  /** The names that stand for the cluster's tables, whose schemas `table` asks for again. */
  private readonly fetched = new Set<string>();

  /** @internal */
  constructor(cluster: Cluster, version: string, options: SessionOptions) {
    this.cluster = cluster;
    this.version = version;
    this.local = new SessionContext(options);
  }

  /**
   * What was registered here under this name, or else a table or view of the cluster's catalog:
   * `name`, `database.name` or `catalog.database.name`.
   */
  async table(name: string, options?: RunOptions): Promise<DataFrame> {
    checkOptions("table", options, ["signal"]);
    if (this.local.tableExist(name) && !this.fetched.has(name.toLowerCase()))
      return this.local.table(name);
    const relation = RELATION.encode({
      read: { namedTable: { unparsedIdentifier: sparkName(name) } },
    });
    const df = await this.open(`table ${name}`, relation, options);
    const parts = parseTableName(name);
    if (parts.length === 1) {
      this.registerView(name, df);
      this.fetched.add(name.toLowerCase());
    }
    return df.with(requalify(df.plan, parts[parts.length - 1].text));
  }

  /**
   * A lazy frame from a query in Fusebook's SQL, as in a SessionContext. It sees what was
   * registered here, and the cluster's tables that `table` has been asked for by a plain name.
   */
  sql(query: string, params?: SqlParameters): DataFrame {
    try {
      return this.local.sql(query, params);
    } catch (error) {
      if (error instanceof PlanError && /No table named/.test(error.message)) {
        error.message +=
          '\nFor a table on the cluster, first call "await ctx.table(name)", or use sparkSql.';
      }
      throw error;
    }
  }

  /** A frame over CSV files on the cluster. Integers are Int64, as they are locally. */
  readCsv(paths: SparkPaths, options?: SparkCsvOptions): Promise<DataFrame> {
    return this.read("csv", paths, options);
  }

  /** A frame over files on the cluster that hold one JSON object a line. */
  readJson(paths: SparkPaths, options?: SparkReadOptions): Promise<DataFrame> {
    return this.read("json", paths, options);
  }

  /** A frame over Parquet files on the cluster. */
  readParquet(paths: SparkPaths, options?: SparkReadOptions): Promise<DataFrame> {
    return this.read("parquet", paths, options);
  }

  /** A frame over any format that the cluster has a reader for: `"orc"`, `"avro"`, `"delta"`… */
  async read(
    format: string,
    paths: SparkPaths,
    options: SparkReadOptions = {},
  ): Promise<DataFrame> {
    const isCsv = checkString("The format", format) === "csv";
    checkOptions("A Spark reader", options, ["options", "signal", ...(isCsv ? CSV_OPTIONS : [])]);
    const list = asList(paths).map((path) => checkString("A path", path));
    const dataSource = { format, paths: list, options: readSettings(format, options) };
    const description = `${format} ${list.join(", ")}`;
    const relation = RELATION.encode({ read: { dataSource } });
    if (!isCsv && format !== "json") return this.open(description, relation, options);

    // Without a schema, each query would begin by reading the files to find it again.
    const found = await this.cluster.fieldsOf(relation, signalOf(options));
    const fields = found.map(({ name, type }) => ({ name, type: mapLeaves(type, widened) }));
    const fixed = RELATION.encode({
      read: { dataSource: { ...dataSource, schema: schemaText(fields) } },
    });
    return this.frame(new ClusterSource(this.cluster, description, fields, fixed));
  }

  /** Names CSV files on the cluster, for `sql`. */
  async registerCsv(name: string, paths: SparkPaths, options?: SparkCsvOptions): Promise<void> {
    this.registerView(name, await this.readCsv(paths, options));
  }

  /** Names JSON files on the cluster, for `sql`. */
  async registerJson(name: string, paths: SparkPaths, options?: SparkReadOptions): Promise<void> {
    this.registerView(name, await this.readJson(paths, options));
  }

  /** Names Parquet files on the cluster, for `sql`. */
  async registerParquet(
    name: string,
    paths: SparkPaths,
    options?: SparkReadOptions,
  ): Promise<void> {
    this.registerView(name, await this.readParquet(paths, options));
  }

  /** Names a frame for `sql` and `table`, in this context only. */
  registerView(name: string, df: DataFrame): void {
    this.local.registerView(name, df);
    this.fetched.delete(name.toLowerCase());
  }

  /** Forgets a name that was registered here, and says whether there was one. */
  deregisterTable(name: string): boolean {
    return this.local.deregisterTable(name);
  }

  /**
   * A statement in Spark's own SQL, over the cluster's catalog. A query is lazy; any other
   * statement, such as `CREATE TABLE` or `SHOW TABLES`, has run once this is awaited.
   */
  async sparkSql(statement: string, options?: RunOptions): Promise<DataFrame> {
    checkOptions("sparkSql", options, ["signal"]);
    const input = { sql: { query: checkString("The statement", statement) } };
    let relation: Uint8Array = RELATION.encode(input);
    for await (const response of execute(
      this.cluster.channel,
      { command: { sqlCommand: { input } } },
      signalOf(options),
    )) {
      relation = response.sqlCommandResult?.relation ?? relation;
    }
    return this.open("Spark SQL", relation, options);
  }

  /** As in a SessionContext. The rows are sent along with each query, which runs on the cluster. */
  fromRows(rows: Iterable<object>, options?: DataOptions): DataFrame {
    checkOptions("fromRows", options, ["name", "types"]);
    return this.uploaded(sourceFromRows(rows, options?.types), options);
  }

  /** As in a SessionContext. The rows are sent along with each query, which runs on the cluster. */
  fromColumns(
    columns: Readonly<Record<string, ArrayLike<unknown> | arrow.Vector>>,
    options?: DataOptions,
  ): DataFrame {
    checkOptions("fromColumns", options, ["name", "types"]);
    return this.uploaded(sourceFromColumns(columns, options?.types), options);
  }

  /** As in a SessionContext. The rows are sent along with each query, which runs on the cluster. */
  fromArrow(
    data: arrow.Table | arrow.RecordBatch | readonly arrow.RecordBatch[],
    options?: TableOptions,
  ): DataFrame {
    checkOptions("fromArrow", options, ["name"]);
    return this.uploaded(sourceFromArrow(data), options);
  }

  /** Has the cluster write a frame, local or not, as a folder of files. Gives the number of rows. */
  async write(df: DataFrame, path: string, options: SparkWriteOptions = {}): Promise<number> {
    const destination = { path: checkString("The path", path) };
    return this.save(df, { ...writeOperation("write", options), ...destination }, options);
  }

  /** Saves a frame, local or not, as a table in the cluster's catalog. Gives the number of rows. */
  async writeTable(df: DataFrame, name: string, options: SparkWriteOptions = {}): Promise<number> {
    const table = { tableName: sparkName(name), saveMethod: "TABLE_SAVE_METHOD_SAVE_AS_TABLE" };
    return this.save(df, { ...writeOperation("writeTable", options), table }, options);
  }

  /** Ends the session and stops its queries. An open context does not keep a script from ending. */
  close(): Promise<void> {
    return this.cluster.channel.close(true);
  }

  /** `SparkContext(host:port)`. */
  toString(): string {
    return `SparkContext(${this.cluster.channel.address})`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  private async save(df: DataFrame, operation: object, { signal }: RunOptions): Promise<number> {
    if (!(df instanceof DataFrame))
      throw new PlanError(`Expected a DataFrame to write, but got ${describeValue(df)}.`);
    const { settings } = df.session;
    const writer = this.cluster.writer(optimize(df.plan, settings), settings, operation);
    const written = df.query("write", { signal }, scan(writer)).collect();
    currentHost()?.track(written);
    return countRows(await written);
  }

  private async open(
    description: string,
    relation: Uint8Array,
    options?: RunOptions,
  ): Promise<DataFrame> {
    const fields = await this.cluster.fieldsOf(relation, signalOf(options));
    return this.frame(new ClusterSource(this.cluster, description, fields, relation));
  }

  private uploaded(source: TableSource, options?: TableOptions): DataFrame {
    const df = this.frame(
      new ClusterSource(this.cluster, source.description, source.fields, source),
    );
    if (options?.name === undefined) return df;
    this.registerView(options.name, df);
    return this.local.table(options.name);
  }

  private frame(source: TableSource): DataFrame {
    return new DataFrame(this.local.session, scan(source));
  }
}

/** Aborts with the caller's signal, or when the notebook's cell is stopped. */
function signalOf(options?: RunOptions): AbortSignal {
  return AbortSignal.any(
    [options?.signal, currentHost()?.signal].filter((each) => each !== undefined),
  );
}

function sparkName(name: string): string {
  const parts = parseTableName(checkString("A table's name", name));
  return parts.map(({ text }) => SPARK.identifier(text)).join(".");
}

function widened(type: DataType): DataType {
  return type.kind === "int" ? INT64 : type;
}

function schemaText(fields: readonly Field[]): string {
  return fields
    .map(({ name, type }) => `${SPARK.identifier(name)} ${SPARK.typeName(type)}`)
    .join(", ");
}

import type * as arrow from "apache-arrow";
import { inspect } from "node:util";
import { checkOptions, checkString } from "../arguments.js";
import { describeValue, listNames, PlanError } from "../errors.js";
import type { FunctionKind } from "../functions/registry.js";
import { oneRow, scan } from "../plan/basic.js";
import {
  DEFAULT_CATALOG,
  DEFAULT_SCHEMA,
  newCatalog,
  parseTableName,
  type TableName,
} from "../session/catalog.js";
import { type SessionOptions, type SessionSettings, withOptions } from "../session/config.js";
import { Session } from "../session/session.js";
import type { CsvReadOptions } from "../sources/csv/options.js";
import type { ExcelReadOptions } from "../sources/excel/options.js";
import type { FileInput } from "../sources/files/listing.js";
import type { ReadOptions, TextReadOptions } from "../sources/files/options.js";
import type { JsonReadOptions } from "../sources/json/options.js";
import type {
  DeltaReadOptions,
  IcebergReadOptions,
  TableFormat,
} from "../sources/lakehouse/options.js";
import { type FileFormat, openSource } from "../sources/open.js";
import { providerSource, type TableProvider } from "../sources/provider.js";
import { sql } from "../sql/load.js";
import type { ObjectStore } from "../storage/object-stores.js";
import type { TableSource } from "../tables/table-source.js";
import { addIfMissing, Catalog, identifier } from "./catalog.js";
import { DataFrame } from "./dataframe.js";
import type { RunOptions } from "./frame-options.js";
import {
  type ColumnTypes,
  sourceFromArrow,
  sourceFromColumns,
  sourceFromRows,
} from "./memory-tables.js";
import { bindParameters, type SqlParameters } from "./sql-parameters.js";
import type { AggregateUdf } from "./user-functions/aggregate.js";
import type { ScalarUdf } from "./user-functions/scalar.js";
import type { TableUdf } from "./user-functions/table.js";
import type { WindowUdf } from "./user-functions/window.js";

/** The options of `fromArrow`. */
export interface TableOptions {
  /** Also registers the table under this name. */
  readonly name?: string;
}

/** The options of `fromRows` and `fromColumns`. */
export interface DataOptions extends TableOptions {
  /** Types for some columns, such as `{ price: "Decimal128(10, 2)" }`. */
  readonly types?: ColumnTypes;
}

/** Where queries start. It holds the settings, the named tables and the user functions. */
export class SessionContext {
  /** @internal */
  readonly session: Session;

  constructor(options?: SessionOptions) {
    this.session = new Session(options);
  }

  /** The settings in force. */
  get settings(): SessionSettings {
    return this.session.settings;
  }

  /** Changes settings, for the queries that start afterwards. */
  configure(options: SessionOptions): void {
    this.session.settings = withOptions(this.session.settings, options);
  }

  /** A frame with one row an object. The columns are all the keys; a missing one is null. */
  fromRows(rows: Iterable<object>, options?: DataOptions): DataFrame {
    checkOptions("fromRows", options, ["name", "types"]);
    return this.adopt(sourceFromRows(rows, options?.types), options);
  }

  /** A frame from arrays of one length. A typed array or an Arrow vector keeps its type. */
  fromColumns(
    columns: Readonly<Record<string, ArrayLike<unknown> | arrow.Vector>>,
    options?: DataOptions,
  ): DataFrame {
    checkOptions("fromColumns", options, ["name", "types"]);
    return this.adopt(sourceFromColumns(columns, options?.types), options);
  }

  /** A frame over Arrow data. It shares some of the buffers, so do not change them afterwards. */
  fromArrow(
    data: arrow.Table | arrow.RecordBatch | readonly arrow.RecordBatch[],
    options?: TableOptions,
  ): DataFrame {
    checkOptions("fromArrow", options, ["name"]);
    return this.adopt(sourceFromArrow(data), options);
  }

  // A reader finds the columns at once, from a bounded part of the data. Each query reads the rows.

  /** A frame over CSV, whose delimiter, encoding and types are detected. */
  readCsv(input: FileInput, options?: CsvReadOptions): DataFrame {
    return this.readSource(this.open("csv", input, options));
  }

  /** Names as a table what `readCsv` would read. */
  registerCsv(name: string, input: FileInput, options?: CsvReadOptions): void {
    this.registerSource(name, this.open("csv", input, options));
  }

  /** A frame over JSON objects: one a line, or the items of an array. */
  readJson(input: FileInput, options?: JsonReadOptions): DataFrame;
  /** The same, with only the options that CSV has too. */
  readJson(input: FileInput, options?: TextReadOptions): DataFrame;
  readJson(input: FileInput, options?: JsonReadOptions): DataFrame {
    return this.readSource(this.open("json", input, options));
  }

  /** Names as a table what `readJson` would read. */
  registerJson(name: string, input: FileInput, options?: JsonReadOptions): void;
  /** The same, with only the options that CSV has too. */
  registerJson(name: string, input: FileInput, options?: TextReadOptions): void;
  registerJson(name: string, input: FileInput, options?: JsonReadOptions): void {
    this.registerSource(name, this.open("json", input, options));
  }

  /** A frame over Parquet. Queries read only the columns and row groups that they need. */
  readParquet(input: FileInput, options?: ReadOptions): DataFrame {
    return this.readSource(this.open("parquet", input, options));
  }

  /** Names as a table what `readParquet` would read. */
  registerParquet(name: string, input: FileInput, options?: ReadOptions): void {
    this.registerSource(name, this.open("parquet", input, options));
  }

  /** A frame over Arrow IPC: the file format, also called Feather, or the stream format. */
  readArrow(input: FileInput, options?: ReadOptions): DataFrame {
    return this.readSource(this.open("arrow", input, options));
  }

  /** Names as a table what `readArrow` would read. */
  registerArrow(name: string, input: FileInput, options?: ReadOptions): void {
    this.registerSource(name, this.open("arrow", input, options));
  }

  /** A frame over Avro container files. */
  readAvro(input: FileInput, options?: ReadOptions): DataFrame {
    return this.readSource(this.open("avro", input, options));
  }

  /** Names as a table what `readAvro` would read. */
  registerAvro(name: string, input: FileInput, options?: ReadOptions): void {
    this.registerSource(name, this.open("avro", input, options));
  }

  /** A frame over a sheet of an Excel workbook, whose cells are read at once. */
  readExcel(input: FileInput, options?: ExcelReadOptions): DataFrame {
    return this.readSource(this.open("excel", input, options));
  }

  /** Names as a table what `readExcel` would read. */
  registerExcel(name: string, input: FileInput, options?: ExcelReadOptions): void {
    this.registerSource(name, this.open("excel", input, options));
  }

  /** A frame over a version of the Delta Lake table in a folder. Later commits do not change it. */
  readDelta(path: string | URL, options?: DeltaReadOptions): DataFrame {
    return this.readSource(this.open("delta", path, options));
  }

  /** Names as a table what `readDelta` would read. */
  registerDelta(name: string, path: string | URL, options?: DeltaReadOptions): void {
    this.registerSource(name, this.open("delta", path, options));
  }

  /** A frame over a snapshot of an Iceberg table, given its metadata file or its folder. */
  readIceberg(path: string | URL, options?: IcebergReadOptions): DataFrame {
    return this.readSource(this.open("iceberg", path, options));
  }

  /** Names as a table what `readIceberg` would read. */
  registerIceberg(name: string, path: string | URL, options?: IcebergReadOptions): void {
    this.registerSource(name, this.open("iceberg", path, options));
  }

  /** A frame over files in the format that their extension names, with that format's options. */
  readFile(input: FileInput, options?: CsvReadOptions): DataFrame {
    return this.readSource(this.open(undefined, input, options));
  }

  /**
   * Has a store of `fusebook/object-store` serve the URLs of a scheme, such as `"s3://"`, and a host,
   * which by default is its bucket. Tables that are already open keep the store that they had.
   */
  registerObjectStore(scheme: string, store: ObjectStore, host?: string): void {
    if (typeof store?.mount !== "function") {
      throw new PlanError(
        'registerObjectStore takes a store from "fusebook/object-store", such as new AmazonS3("bucket").',
      );
    }
    const named = host === undefined ? undefined : checkString("A host", host);
    this.session.stores.register(checkString("A scheme", scheme), store.mount(), named);
  }

  /** Undoes `registerObjectStore`. The host is a bucket's name, or a web server's. */
  deregisterObjectStore(scheme: string, host = ""): void {
    this.session.stores.deregister(checkString("A scheme", scheme), checkString("A host", host));
  }

  /** A frame over a source of one's own. */
  readTable(provider: TableProvider): DataFrame {
    return this.readSource(providerSource(provider));
  }

  /** Names a source of one's own, or a query, as a table. */
  registerTable(name: string, table: TableProvider | DataFrame): void {
    if (!(table instanceof DataFrame)) return this.registerSource(name, providerSource(table));
    const parsed = tableName(name);
    this.session.catalogs.register(parsed, { kind: "view", plan: table.plan });
  }

  /**
   * A lazy frame from one query, or from SHOW, DESCRIBE or EXPLAIN. Parameters are bound as values
   * and never become SQL text: `ctx.sql("SELECT * FROM $t WHERE a > $min", { t: df, min: 5 })`.
   */
  sql(query: string, params?: SqlParameters): DataFrame {
    const text = checkString("The SQL", query);
    return new DataFrame(
      this.session,
      sql().planSql(this.session, text, bindParameters(this.session, params)),
    );
  }

  /**
   * Runs statements in order, those that create or write too, and gives the last one's result.
   * A statement that fails changes nothing, and those before it stay done.
   */
  async run(script: string, params?: SqlParameters, options?: RunOptions): Promise<DataFrame> {
    checkOptions("run", options, ["signal"]);
    const signal = options?.signal;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new PlanError(`signal must be an AbortSignal, but got ${describeValue(signal)}.`);
    }
    const text = checkString("The SQL", script);
    const plan = await sql().runScript(
      this.session,
      text,
      bindParameters(this.session, params),
      signal,
    );
    return new DataFrame(this.session, plan);
  }

  /** Names a query, in place of whatever had that name. It runs each time the view is read. */
  registerView(name: string, df: DataFrame): void {
    if (!(df instanceof DataFrame)) {
      throw new PlanError(
        `registerView takes a name and a DataFrame, but got ${describeValue(df)}.`,
      );
    }
    this.session.catalogs.register(tableName(name), { kind: "view", plan: df.plan });
  }

  /** A registered table or view: `name`, `schema.name` or `catalog.schema.name`. */
  table(name: string): DataFrame {
    return new DataFrame(this.session, this.session.catalogs.read(tableName(name)));
  }

  /** Whether a table or a view has that name. */
  tableExist(name: string): boolean {
    return this.session.catalogs.lookUpTable(tableName(name)) !== undefined;
  }

  /** Forgets a table or a view, and says whether there was one. Frames made from it still work. */
  deregisterTable(name: string): boolean {
    if (!this.tableExist(name)) return false;
    const { schema, table } = this.session.catalogs.locate(tableName(name));
    return schema.remove(table);
  }

  /** One row with no columns, to compute constants on. */
  emptyTable(): DataFrame {
    return new DataFrame(this.session, oneRow());
  }

  /** The names of the catalogs. */
  catalogNames(): string[] {
    return this.session.catalogs.names;
  }

  /** A catalog; by default the one that tables go into. */
  catalog(name = DEFAULT_CATALOG): Catalog {
    const { catalogs } = this.session;
    const schemas = catalogs.get(identifier(name));
    return new Catalog(this.session, catalogs.find(identifier(name)) ?? name, schemas);
  }

  /** Adds an empty catalog, unless there is one of that name, and gives it. */
  createCatalog(name: string): Catalog {
    addIfMissing(this.session.catalogs, name, newCatalog);
    return this.catalog(name);
  }

  /** Lets SQL call a function from `udf`, in place of any other of that name. */
  registerUdf(fn: ScalarUdf): void {
    this.registerFunction("scalar", "udf", fn);
  }

  /** Lets SQL call an aggregate from `udaf`. */
  registerUdaf(fn: AggregateUdf): void {
    this.registerFunction("aggregate", "udaf", fn);
  }

  /** Lets SQL call a window function from `udwf`. */
  registerUdwf(fn: WindowUdf): void {
    this.registerFunction("window", "udwf", fn);
  }

  /** Lets SQL read from a table function from `udtf`. */
  registerUdtf(fn: TableUdf): void {
    this.registerFunction("table", "udtf", fn);
  }

  /** Forgets a registered scalar function, and says whether there was one. */
  deregisterUdf(name: string): boolean {
    return this.session.functions.remove("scalar", checkString("A function's name", name));
  }

  /** Forgets a registered aggregate, and says whether there was one. */
  deregisterUdaf(name: string): boolean {
    return this.session.functions.remove("aggregate", checkString("A function's name", name));
  }

  /** Forgets a registered window function, and says whether there was one. */
  deregisterUdwf(name: string): boolean {
    return this.session.functions.remove("window", checkString("A function's name", name));
  }

  /** Forgets a registered table function, and says whether there was one. */
  deregisterUdtf(name: string): boolean {
    return this.session.functions.remove("table", checkString("A function's name", name));
  }

  /** The names of the scalar functions that SQL can call, built-in ones included. */
  udfs(): string[] {
    return this.session.functions.names("scalar");
  }

  /** The names of the aggregates that SQL can call. */
  udafs(): string[] {
    return this.session.functions.names("aggregate");
  }

  /** The names of the window functions that SQL can call. */
  udwfs(): string[] {
    return this.session.functions.names("window");
  }

  /** @internal */
  [inspect.custom](): string {
    const { catalogs } = this.session;
    const tables = catalogs.entries.get(DEFAULT_CATALOG)?.entries.get(DEFAULT_SCHEMA)?.names;
    return `SessionContext(tables: ${listNames(tables ?? [])})`;
  }

  private registerFunction(
    kind: FunctionKind,
    maker: string,
    fn: ScalarUdf | AggregateUdf | WindowUdf | TableUdf,
  ): void {
    if (fn?.definition?.kind !== kind) {
      throw new PlanError(`Expected the result of ${maker}(…), but got ${describeValue(fn)}.`);
    }
    this.session.functions.register(fn.definition);
  }

  private adopt(source: TableSource, options?: TableOptions): DataFrame {
    if (options?.name === undefined) return this.readSource(source);
    this.registerSource(options.name, source);
    return this.table(options.name);
  }

  private open(
    format: FileFormat | TableFormat | undefined,
    input: FileInput,
    options?: object,
  ): TableSource {
    return openSource(this.session.stores, format, input, options);
  }

  private readSource(source: TableSource): DataFrame {
    return new DataFrame(this.session, scan(source));
  }

  private registerSource(name: string, source: TableSource): void {
    const table = tableName(name);
    this.session.catalogs.register(table, { kind: "table", source });
  }
}

function tableName(name: string): TableName {
  return parseTableName(checkString("A table's name", name));
}

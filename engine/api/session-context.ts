import { inspect } from "node:util";
import type * as arrow from "apache-arrow";
import { checkOptions, checkString } from "../arguments.js";
import { describeValue, listNames, PlanError } from "../errors.js";
import type { FunctionKind } from "../functions/registry.js";
import { oneRow } from "../plan/basic.js";
import {
  DEFAULT_CATALOG,
  DEFAULT_SCHEMA,
  newCatalog,
  parseTableName,
  type TableName,
} from "../session/catalog.js";
import { type SessionOptions, type SessionSettings, withOptions } from "../session/config.js";
import { Session } from "../session/session.js";
import type { TableSource } from "../tables/table-source.js";
import { addIfMissing, Catalog, identifier } from "./catalog.js";
import { DataFrame } from "./dataframe.js";
import {
  type ColumnTypes,
  sourceFromArrow,
  sourceFromColumns,
  sourceFromRows,
} from "./memory-tables.js";
import { SqlMethods } from "./sql-methods.js";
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
export class SessionContext extends SqlMethods {
  /** @internal */
  readonly session: Session;

  constructor(options?: SessionOptions) {
    super();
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
}

function tableName(name: string): TableName {
  return parseTableName(checkString("A table's name", name));
}

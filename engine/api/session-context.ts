import type * as arrow from "apache-arrow";
import { checkOptions, checkString } from "../arguments.js";
import { describeValue, PlanError } from "../errors.js";
import { parseTableName, type TableName } from "../session/catalog.js";
import type { SessionOptions } from "../session/config.js";
import { Session } from "../session/session.js";
import type { TableSource } from "../sources/table-source.js";
import { DataFrame } from "./dataframe.js";
import {
  type ColumnTypes,
  sourceFromArrow,
  sourceFromColumns,
  sourceFromRows,
} from "./memory-tables.js";
import { SqlMethods } from "./sql-methods.js";

export interface TableOptions {
  /** Also registers the table under this name. */
  readonly name?: string;
}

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

  private adopt(source: TableSource, options?: TableOptions): DataFrame {
    if (options?.name === undefined) return this.readSource(source);
    this.registerSource(options.name, source);
    return this.table(options.name);
  }
}

function tableName(name: string): TableName {
  return parseTableName(checkString("A table's name", name));
}

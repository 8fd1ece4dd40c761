import type {
  Assignment,
  Expr,
  Ident,
  Joined,
  ObjectName,
  OrderKey,
  Query,
  SqlType,
  TableFactor,
  Values,
} from "./ast.js";
import type { Enum } from "./tree.js";

export interface ColumnDefinition {
  readonly name: Ident;
  readonly data_type: SqlType;
  readonly options: readonly {
    option: Enum<{ Null: null; NotNull: null; Default: Expr; PrimaryKey: object; Unique: object }>;
  }[];
}

interface KeyConstraint {
  readonly columns: readonly { column: OrderKey }[];
}

export interface CreateTable {
  readonly name: ObjectName;
  readonly or_replace: boolean;
  readonly if_not_exists: boolean;
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly Enum<{ PrimaryKey: KeyConstraint; Unique: KeyConstraint }>[];
  readonly query: Query | null;
}

export interface CreateView {
  readonly name: ObjectName;
  readonly or_replace: boolean;
  readonly if_not_exists: boolean;
  readonly columns: readonly { name: Ident }[];
  readonly query: Query;
}

export interface Drop {
  readonly object_type: string;
  readonly if_exists: boolean;
  readonly names: readonly ObjectName[];
  readonly cascade: boolean;
}

export interface Insert {
  readonly table: Enum<{ TableName: ObjectName }>;
  readonly columns: readonly ObjectName[];
  readonly overwrite: boolean;
  readonly source: Query | null;
}

export interface Update {
  readonly table: Joined;
  readonly assignments: readonly Assignment[];
  readonly selection: Expr | null;
}

export interface Delete {
  readonly from: Enum<{ WithFromKeyword: Joined[]; WithoutKeyword: Joined[] }>;
  readonly selection: Expr | null;
}

export interface Explain {
  readonly describe_alias: string;
  readonly analyze: boolean;
  readonly verbose: boolean;
  readonly statement: Statement;
  readonly format: Enum<{ Keyword: string }> | null;
  readonly options?: readonly { name: Ident; arg: Expr | null }[] | null;
}

/** The clauses that DataFusion adds to CREATE EXTERNAL TABLE and COPY. */
export interface FileClauses {
  readonly path: string;
  /** The rest of `LOCATION ('a', 'b')`. */
  readonly morePaths: readonly string[];
  readonly format: string | null;
  readonly partitionedBy: readonly Ident[];
  readonly options: ReadonlyMap<string, string>;
}

export interface CreateExternalTable {
  readonly table: CreateTable;
  readonly file: FileClauses;
  readonly isUnbounded: boolean;
  /** What WITH ORDER promises about the rows. */
  readonly orderings: readonly OrderKey[];
}

export interface CopyTo {
  readonly query: Query;
  readonly file: FileClauses;
}

export type MacroBody = Enum<{ Expr: Expr; Table: Query }>;

export interface Merge {
  readonly table: TableFactor;
  readonly source: TableFactor;
  readonly on: Expr;
  readonly clauses: readonly MergeClause[];
}

export interface MergeClause {
  readonly clause_kind: "Matched" | "NotMatched" | "NotMatchedByTarget" | "NotMatchedBySource";
  readonly predicate: Expr | null;
  readonly action: Enum<{
    Update: { kind: Enum<{ Set: Assignment[] }> };
    Insert: MergeInsert;
    Delete: object;
    DoNothing: object;
  }>;
}

export interface MergeInsert {
  readonly columns: readonly ObjectName[];
  readonly kind: Enum<{ Values: Values }>;
}

export interface CreateMacro {
  readonly name: ObjectName;
  readonly or_replace: boolean;
  readonly args: readonly { name: Ident; default_expr: Expr | null }[] | null;
  readonly definition: MacroBody;
}

export interface CreateFunction {
  readonly name: ObjectName;
  readonly or_replace: boolean;
  readonly args:
    readonly { name: Ident | null; data_type: SqlType; default_expr: Expr | null }[] | null;
  readonly return_type: Enum<{ DataType: SqlType }> | null;
  readonly function_body: Enum<{ Return: Expr }> | null;
  readonly language: Ident | null;
}

export interface Statements {
  Query: Query;
  CreateTable: CreateTable;
  CreateExternalTable: CreateExternalTable;
  CreateView: CreateView;
  CreateSchema: { schema_name: Enum<{ Simple: ObjectName }>; if_not_exists: boolean };
  CreateDatabase: { db_name: ObjectName; if_not_exists: boolean };
  CreateMacro: CreateMacro;
  CreateFunction: CreateFunction;
  Drop: Drop;
  DropFunction: { if_exists: boolean; func_desc: { name: ObjectName }[] };
  Insert: Insert;
  Update: Update;
  Delete: Delete;
  Merge: Merge;
  Truncate: { table_names: { name: ObjectName }[] };
  CopyTo: CopyTo;
  Set: Enum<{
    SingleAssignment: { variable: ObjectName; values: Expr[] };
    SetTimeZone: { value: Expr };
  }>;
  Reset: { reset: Enum<{ ConfigurationParameter: ObjectName }> };
  ShowVariable: { variable: Ident[] };
  ShowTables: object;
  ShowColumns: {
    full: boolean;
    extended: boolean;
    show_options: { show_in: { parent_name: ObjectName | null } | null };
  };
  ShowCreate: { obj_type: string; obj_name: ObjectName };
  ShowFunctions: { filter: Enum<{ Like: string; ILike: string }> | null };
  ExplainTable: { table_name: ObjectName };
  Explain: Explain;
  Prepare: { name: Ident; data_types: SqlType[]; statement: Statement };
  Execute: { name: ObjectName | null; parameters: Expr[] };
  Deallocate: { name: Ident };
}

export type Statement = Enum<Statements>;

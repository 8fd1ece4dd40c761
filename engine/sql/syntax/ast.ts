import type { Enum } from "./tree.js";

// The parts of the parser's tree that queries are planned from. The package's own declarations do
// not match what its WebAssembly module writes.

export interface Ident {
  readonly value: string;
  readonly quote_style: string | null;
}

export type ObjectName = readonly Enum<{ Identifier: Ident }>[];

export interface Literal {
  readonly value: Enum<{
    Number: [digits: string, long: boolean];
    SingleQuotedString: string;
    DoubleQuotedString: string;
    EscapedStringLiteral: string;
    UnicodeStringLiteral: string;
    NationalStringLiteral: string;
    DollarQuotedString: { value: string };
    HexStringLiteral: string;
    Boolean: boolean;
    Null: null;
    Placeholder: string;
  }>;
}

export type Precision = Enum<{
  None: null;
  Precision: number;
  PrecisionAndScale: [number, number];
}>;

export type SqlType = Enum<{
  Decimal: Precision;
  Numeric: Precision;
  Dec: Precision;
  Double: Precision;
  Timestamp: [precision: number | null, zone: string];
  Time: [precision: number | null, zone: string];
  Interval: object;
  Array: Enum<{ SquareBracket: [SqlType, number | null]; AngleBracket: SqlType }>;
  Struct: [{ field_name: Ident | null; field_type: SqlType }[], brackets: string];
  Map: [key: SqlType, value: SqlType];
  Custom: [ObjectName, string[]];
}>;

export type DateField = Enum<{ Custom: Ident }>;

export interface Pattern {
  readonly negated: boolean;
  readonly expr: Expr;
  readonly pattern: Expr;
  readonly escape_char: Expr | null;
}

export interface Quantified {
  readonly left: Expr;
  readonly compare_op: string;
  readonly right: Expr;
}

export interface Interval {
  readonly value: Expr;
  readonly leading_field: DateField | null;
}

export type Access = Enum<{
  Dot: Expr;
  Subscript: Enum<{
    Index: { index: Expr };
    Slice: { lower_bound: Expr | null; upper_bound: Expr | null; stride: Expr | null };
  }>;
}>;

export interface Rounding {
  readonly expr: Expr;
  readonly field: Enum<{ DateTimeField: string }>;
}

export interface Expressions {
  Identifier: Ident;
  CompoundIdentifier: Ident[];
  CompoundFieldAccess: { root: Expr; access_chain: Access[] };
  Value: Literal;
  TypedString: { data_type: SqlType; value: Literal };
  Interval: Interval;
  Nested: Expr;
  UnaryOp: { op: string; expr: Expr };
  BinaryOp: { left: Expr; op: string; right: Expr };
  IsNull: Expr;
  IsNotNull: Expr;
  IsTrue: Expr;
  IsNotTrue: Expr;
  IsFalse: Expr;
  IsNotFalse: Expr;
  IsUnknown: Expr;
  IsNotUnknown: Expr;
  IsDistinctFrom: [Expr, Expr];
  IsNotDistinctFrom: [Expr, Expr];
  In: { expr: Expr; target: Enum<{ List: Expr[]; Subquery: Query }>; negated: boolean };
  Between: { expr: Expr; negated: boolean; low: Expr; high: Expr };
  Like: Pattern;
  ILike: Pattern;
  SimilarTo: Pattern;
  RLike: Pattern;
  AnyOp: Quantified;
  AllOp: Quantified;
  Exists: { subquery: Query; negated: boolean };
  Subquery: Query;
  Cast: { kind: string; expr: Expr; data_type: SqlType };
  AtTimeZone: { timestamp: Expr; time_zone: Expr };
  Case: {
    operand: Expr | null;
    conditions: { condition: Expr; result: Expr }[];
    else_result: Expr | null;
  };
  Function: Call;
  Lambda: { params: Enum<{ One: { name: Ident }; Many: { name: Ident }[] }>; body: Expr };
  Extract: { field: DateField; expr: Expr };
  Ceil: Rounding;
  Floor: Rounding;
  Position: { expr: Expr; in: Expr };
  Substring: { expr: Expr; substring_from: Expr | null; substring_for: Expr | null };
  Trim: {
    expr: Expr;
    trim_where: "Both" | "Leading" | "Trailing" | null;
    trim_what: Expr | null;
    trim_characters: Expr[] | null;
  };
  Overlay: { expr: Expr; overlay_what: Expr; overlay_from: Expr; overlay_for: Expr | null };
  Array: { elem: Expr[] };
  Tuple: Expr[];
  Struct: { values: Expr[] };
  Named: { expr: Expr; name: Ident };
  Dictionary: { key: Ident; value: Expr }[];
  Map: { entries: { key: Expr; value: Expr }[] };
  Rollup: Expr[][];
  Cube: Expr[][];
  GroupingSets: Expr[][];
}

export type Expr = Enum<Expressions>;

export type ArgumentValue = Enum<{
  Expr: Expr;
  Wildcard: null;
  WildcardWithOptions: Wildcard;
  QualifiedWildcard: ObjectName;
}>;
export type Argument = Enum<{
  Unnamed: ArgumentValue;
  Named: { name: Ident; arg: ArgumentValue };
  ExprNamed: { name: Expr; arg: ArgumentValue };
}>;

export interface ArgumentList {
  readonly duplicate_treatment: "Distinct" | "All" | null;
  readonly args: readonly Argument[];
  readonly clauses: readonly Enum<{ OrderBy: OrderKey[]; IgnoreOrRespectNulls: string }>[];
}

export interface Call {
  readonly name: ObjectName;
  readonly args: Enum<{ None: null; List: ArgumentList }>;
  readonly within_group: readonly OrderKey[];
  readonly filter: Expr | null;
  readonly null_treatment: string | null;
  readonly over: Window | null;
}

export type Window = Enum<{ WindowSpec: WindowSpec; NamedWindow: Ident }>;
export type Bound = Enum<{ CurrentRow: null; Preceding: Expr | null; Following: Expr | null }>;

export interface WindowSpec {
  readonly window_name: Ident | null;
  readonly partition_by: readonly Expr[];
  readonly order_by: readonly OrderKey[];
  readonly window_frame: { units: string; start_bound: Bound; end_bound: Bound | null } | null;
}

export interface OrderOptions {
  readonly sort: Enum<{ Asc: null; Desc: null }> | null;
  readonly nulls_first: boolean | null;
}

export interface OrderKey {
  readonly expr: Expr;
  readonly options: OrderOptions;
}

export interface OrderBy {
  readonly kind: Enum<{ Expressions: OrderKey[]; All: OrderOptions }>;
}

export interface Alias {
  readonly name: Ident;
  readonly columns: readonly { name: Ident }[];
}

export interface Cte {
  readonly alias: Alias;
  readonly query: Query;
}

export interface Query {
  readonly with: { recursive: boolean; cte_tables: Cte[] } | null;
  readonly body: QueryBody;
  readonly order_by: OrderBy | null;
  readonly limit_clause: Enum<{
    LimitOffset: { limit: Expr | null; offset: { value: Expr } | null };
    OffsetCommaLimit: { offset: Expr; limit: Expr };
  }> | null;
  readonly fetch: { quantity: Expr | null } | null;
  readonly pipe_operators: readonly Pipe[];
}

export interface Values {
  readonly rows: readonly { content: Expr[] }[];
}

export interface SetOperation {
  readonly left: QueryBody;
  readonly op: string;
  readonly set_quantifier: string;
  readonly right: QueryBody;
}

export type QueryBody = Enum<{
  Select: Select;
  Query: Query;
  Values: Values;
  SetOperation: SetOperation;
}>;

export interface Select {
  readonly distinct: Enum<{ All: null; Distinct: null; On: Expr[] }> | null;
  readonly projection: readonly SelectItem[];
  readonly into: { targets: Expr[] } | null;
  readonly from: readonly Joined[];
  readonly selection: Expr | null;
  readonly group_by: Enum<{ All: string[]; Expressions: [Expr[], modifiers: string[]] }>;
  readonly having: Expr | null;
  readonly named_window: readonly [Ident, Window][];
  readonly qualify: Expr | null;
  readonly flavor: string;
}

export interface Renaming {
  readonly ident: Ident;
  readonly alias: Ident;
}

export interface Wildcard {
  readonly opt_ilike: { pattern: string } | null;
  readonly opt_exclude: Enum<{ Single: ObjectName; Multiple: ObjectName[] }> | null;
  readonly opt_except: { first_element: Ident; additional_elements: Ident[] } | null;
  readonly opt_replace: { items: { expr: Expr; column_name: Ident }[] } | null;
  readonly opt_rename: Enum<{ Single: Renaming; Multiple: Renaming[] }> | null;
}

export type SelectItem = Enum<{
  UnnamedExpr: Expr;
  ExprWithAlias: { expr: Expr; alias: Ident };
  Wildcard: Wildcard;
  QualifiedWildcard: [Enum<{ ObjectName: ObjectName }>, Wildcard];
}>;

export interface Joined {
  readonly relation: TableFactor;
  readonly joins: readonly Join[];
}

export type JoinConstraint = Enum<{ None: null; Natural: null; On: Expr; Using: ObjectName[] }>;

export interface Join {
  readonly relation: TableFactor;
  readonly join_operator: Enum<Record<string, JoinConstraint | null>>;
  /** Whether DuckDB's ASOF stands before it. */
  readonly asof?: boolean;
}

/** What Snowflake's `ASOF JOIN` has in the place of a constraint. */
export interface MatchCondition {
  readonly match_condition: Expr;
  readonly constraint: JoinConstraint;
}

export interface UnnestFactor {
  readonly array_exprs: readonly Expr[];
  readonly with_ordinality: boolean;
  readonly alias: Alias | null;
}

export interface Aliased {
  readonly expr: Expr;
  readonly alias: Ident | null;
}

export interface Pivot {
  readonly table: TableFactor;
  readonly aggregate_functions: readonly Aliased[];
  readonly value_column: readonly Expr[];
  readonly value_source: Enum<{ List: Aliased[] }>;
  readonly alias: Alias | null;
}

export interface Unpivot {
  readonly table: TableFactor;
  readonly value: Expr;
  readonly name: Ident;
  readonly columns: readonly Aliased[];
  readonly null_inclusion: "IncludeNulls" | "ExcludeNulls" | null;
  readonly alias: Alias | null;
}

interface SampleClause {
  readonly name: string | null;
  readonly quantity: { value: Expr; unit: "Rows" | "Percent" | null } | null;
  readonly seed: { value: Literal } | null;
}

export type Sample = Enum<{ BeforeTableAlias: SampleClause; AfterTableAlias: SampleClause }>;

export type TableFactor = Enum<{
  Table: {
    name: ObjectName;
    alias: Alias | null;
    args: { args: Argument[] } | null;
    sample: Sample | null;
  };
  Function: { name: ObjectName; alias: Alias | null; args: Argument[]; with_ordinality: boolean };
  Derived: { lateral: boolean; subquery: Query; alias: Alias | null; sample: Sample | null };
  NestedJoin: { table_with_joins: Joined; alias: Alias | null };
  UNNEST: UnnestFactor;
  Pivot: Pivot;
  Unpivot: Unpivot;
}>;

export interface Assignment {
  readonly target: Enum<{ ColumnName: ObjectName }>;
  readonly value: Expr;
}

export interface PipedExpr {
  readonly expr: Aliased;
}

interface PipedSets {
  readonly set_quantifier: string;
  readonly queries: readonly Query[];
}

export type Pipe = Enum<{
  Where: { expr: Expr };
  Select: { exprs: SelectItem[] };
  Extend: { exprs: SelectItem[] };
  OrderBy: { exprs: OrderKey[] };
  Limit: { expr: Expr; offset: Expr | null };
  As: { alias: Ident };
  Aggregate: { full_table_exprs: PipedExpr[]; group_by_expr: PipedExpr[] };
  Join: Join;
  Union: PipedSets;
  Intersect: PipedSets;
  Except: PipedSets;
}>;

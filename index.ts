export { SessionContext } from "./engine/api/session-context.js";
export type { DataOptions, TableOptions } from "./engine/api/session-context.js";
export type { Catalog, CatalogSchema } from "./engine/api/catalog.js";
export type { SessionOptions, SessionSettings } from "./engine/session/config.js";
export { DataFrame } from "./engine/api/dataframe.js";
export type {
  FillAlongOptions,
  PivotOptions,
  PreviewOptions,
  ResampleOptions,
  RunOptions,
  UnpivotOptions,
} from "./engine/api/frame-options.js";
export { col, Expr, lit, NullTreatment } from "./engine/api/expr.js";
export type {
  AggregateOptions,
  ColumnLike,
  ExprBuilder,
  Operand,
  SortExpr,
  SortLike,
  SortOptions,
  WindowOptions,
} from "./engine/api/expr.js";
export type { CaseBuilder } from "./engine/api/case.js";
export type { Literal } from "./engine/api/literal.js";
export { rowType, type RowType } from "./engine/api/row-type.js";
export { GroupingSet } from "./engine/api/grouping-set.js";
export { WindowFrame } from "./engine/api/window-frame.js";
export type { JoinOptions, JoinType } from "./engine/api/verbs/join.js";
export type { AsofOptions } from "./engine/api/verbs/asof.js";
export type { ValueCountsOptions } from "./engine/api/verbs/value-counts.js";
export type { ColumnSelector } from "./engine/api/column-selector.js";
export * as selectors from "./engine/api/selectors.js";
export type { SqlParameter, SqlParameters } from "./engine/api/sql-parameters.js";
export type { SampleOptions } from "./engine/plan/by-position.js";
export {
  type AggregateUdf,
  udaf,
  type UserAccumulator,
} from "./engine/api/user-functions/aggregate.js";
export { type ScalarUdf, udf, type UdfOptions } from "./engine/api/user-functions/scalar.js";
export { type TableUdf, udtf } from "./engine/api/user-functions/table.js";
export { type Partition, udwf, type WindowUdf } from "./engine/api/user-functions/window.js";
export type { Plot } from "./engine/api/explore/plot/plot.js";
export type {
  AreaOptions,
  BarOptions,
  BoxOptions,
  DensityOptions,
  HeatmapOptions,
  HistogramOptions,
  PlotOptions,
} from "./engine/api/explore/plot/options.js";
export * as functions from "./engine/api/functions/index.js";
export type { SqlDialect } from "./engine/unparser/dialect.js";
export type { TypeLike } from "./engine/convert/arrow-type.js";
export type { ValueOptions } from "./engine/convert/to-js.js";
export { ExecutionError, FusebookError, PlanError, UnsupportedError } from "./engine/errors.js";
export type * from "./engine/sinks/options.js";
export * from "./engine/sources/public.js";
export * from "./renderers/public.js";

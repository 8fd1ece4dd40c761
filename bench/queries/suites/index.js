// A suite's tables are loaded before the clock starts, unless it is `fromFiles`. `categories` are
// the text columns that DuckDB and Polars hold as enums, as in their own H2O entries.
export { arquero, csv, groupby, groupbyArquero, rough } from "./group-by.js";
export { joins } from "./joins.js";
export { page } from "./page.js";
export { sort } from "./sort.js";
export { tpch } from "./tpch.js";

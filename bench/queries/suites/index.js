// A suite's `tables(rows)` gives files by table name, in three groups: `loaded` are read into memory
// and `registered` are named to the engine, both as its load time; `opened` are named to it on the
// clock, by each query that uses them. A query is its `sql`, with these where they are needed:
//   duckdb, polars, arquero   how that peer spells it
//   writes                    the format of a file that the answer goes to, on the clock
//   tolerance, notCompared    the relative error allowed; by peer, why its answer may differ
export { arquero, csv, groupby, groupbyArquero, rough } from "./group-by.js";
export { joins } from "./joins.js";
export { page } from "./page.js";
export { sort } from "./sort.js";
export { tpch } from "./tpch.js";
export { clickbench } from "./clickbench.js";
export { everyday } from "./everyday.js";
export { tpcds } from "./tpcds.js";

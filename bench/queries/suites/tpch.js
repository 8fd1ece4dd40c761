import { join } from "node:path";
import { QUERIES, TABLES } from "../../../test/conformance/tpch/queries.js";
import { dataFile, pythonTool, runTool } from "../workspace.js";

const ROWS_AT_SCALE_1 = 6e6;

function tables(rows) {
  const scale = String(rows / ROWS_AT_SCALE_1);
  const folder = dataFile(`tpch-${scale}`, (path) =>
    runTool(pythonTool("tpchgen-cli"), "parquet", "--scale-factor", scale, "--output-dir", path),
  );
  const files = TABLES.map((name) => [name, join(folder, `${name}.parquet`)]);
  return { registered: Object.fromEntries(files) };
}

export const tpch = {
  title: "TPC-H, from Parquet",
  rows: ROWS_AT_SCALE_1,
  tables,
  peers: ["datafusion", "duckdb"],
  // DuckDB divides decimals as floats.
  tolerance: { duckdb: 1e-6 },
  queries: Object.fromEntries(Object.entries(QUERIES).map(([name, sql]) => [name, { sql }])),
};

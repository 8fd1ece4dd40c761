import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { QUERIES, TABLES } from "../../../test/conformance/tpch/queries.js";
import { dataFile, pythonTool } from "../workspace.js";

const ROWS_AT_SCALE_1 = 6e6;

function tables(rows) {
  const scale = String(rows / ROWS_AT_SCALE_1);
  const folder = dataFile(`tpch-${scale}`, (path) =>
    execFileSync(
      pythonTool("tpchgen-cli"),
      ["parquet", "--scale-factor", scale, "--output-dir", path],
      { stdio: ["ignore", 2, 2] },
    ),
  );
  return Object.fromEntries(TABLES.map((name) => [name, join(folder, `${name}.parquet`)]));
}

export const tpch = {
  title: "TPC-H, from Parquet",
  rows: ROWS_AT_SCALE_1,
  tables,
  fromFiles: true,
  peers: ["datafusion"],
  queries: Object.fromEntries(Object.entries(QUERIES).map(([name, sql]) => [name, { sql }])),
};

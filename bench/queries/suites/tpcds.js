// TPC-DS is a trademark of the Transaction Processing Performance Council. Nothing that is measured
// here is an official result. Its data and queries come from PyPI when the suite first runs.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { dataFile, python, pythonPackages, runTool } from "../workspace.js";

const ROWS_AT_SCALE_1 = 2_880_000;

const EXPORT_QUERIES = `
import glob, json, sys
packages, path = sys.argv[1:]
sys.path.insert(0, packages)
import duckdb
db = duckdb.connect()
db.load_extension(glob.glob(packages + "/duckdb_extension_tpcds/**/*.duckdb_extension", recursive=True)[0])
with open(path, "w") as file:
    json.dump(db.sql("FROM tpcds_queries()").fetchall(), file)`;

function tables(rows) {
  const scale = String(rows / ROWS_AT_SCALE_1);
  const folder = dataFile(`tpcds-${scale}`, (path) => {
    const generator = join(pythonPackages("tpcds"), "bin", "tpcgen-cli");
    runTool(generator, "tpcds", "parquet", "--scale-factor", scale, "--output-dir", path);
  });
  const files = readdirSync(folder).map((file) => [basename(file, ".parquet"), join(folder, file)]);
  return { registered: Object.fromEntries(files) };
}

function queries() {
  const file = dataFile("tpcds-queries.json", (path) =>
    runTool(python(), "-c", EXPORT_QUERIES, pythonPackages("tpcds"), path),
  );
  const numbered = JSON.parse(readFileSync(file, "utf8"));
  return Object.fromEntries(numbered.map(([number, sql]) => [`q${number}`, { sql }]));
}

export const tpcds = {
  title: "TPC-DS, from Parquet",
  rows: ROWS_AT_SCALE_1,
  tables,
  peers: ["datafusion", "duckdb"],
  // DuckDB divides decimals as floats.
  tolerance: { duckdb: 1e-5 },
  queries,
};

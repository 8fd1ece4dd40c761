// Usage: PYTHON=… node test/conformance/tpch/check.js DIR [q1 …]
// Runs TPC-H on the Parquet files that tpchgen-cli wrote to DIR. Each query must give the names,
// types and rows that the Python package datafusion gives, and none may use a cross product.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { SessionContext } from "fusebook";
import { crossProducts } from "./cross-products.js";
import { QUERIES, TABLES } from "./queries.js";

const [folder, ...chosen] = process.argv.slice(2);
assert(folder, "Give the folder of the Parquet files.");
for (const name of chosen) assert(name in QUERIES, `There is no query ${name}.`);
const queries = Object.entries(QUERIES).filter(([name]) => !chosen.length || chosen.includes(name));
const tables = Object.fromEntries(TABLES.map((name) => [name, join(folder, `${name}.parquet`)]));
const ctx = new SessionContext();
for (const [name, path] of Object.entries(tables)) ctx.registerParquet(name, path);

/** A float is compared to twelve digits, since the order of a sum's terms may differ. */
async function rowsOf(frame) {
  const rows = await frame.toArray({ int64: "bigint" });
  return rows.map((row) =>
    Object.values(row).map((value) => (typeof value === "number" ? value.toPrecision(12) : value)),
  );
}

async function check(name, query, expected) {
  const frame = ctx.sql(query);
  assert.deepEqual(crossProducts(frame), [], "It uses a cross product.");
  assert.equal(String(frame), String(expected));
  const rows = await rowsOf(frame);
  assert.deepEqual(rows, await rowsOf(expected));
  assert(
    rows.flat().some((value) => value !== null),
    "The scale is too small to give it rows.",
  );
  console.log(`${name}: ${rows.length} rows, as in DataFusion`);
}

const out = mkdtempSync(join(tmpdir(), "fusebook-tpch-"));
try {
  execFileSync(process.env.PYTHON ?? "python3", [join(import.meta.dirname, "reference.py")], {
    input: JSON.stringify({ tables, queries: Object.fromEntries(queries), out }),
  });
  for (const [name, query] of queries) {
    const expected = ctx.fromArrow(tableFromIPC(readFileSync(join(out, `${name}.arrow`))));
    await check(name, query, expected).catch((error) => {
      console.error(`${name} failed: ${error.message}`);
      process.exitCode = 1;
    });
  }
} finally {
  rmSync(out, { recursive: true });
}

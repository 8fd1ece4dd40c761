import { expect } from "chai";
import { SessionContext } from "fusebook";
import { crossProducts } from "./cross-products.js";
import { QUERIES } from "./queries.js";

const COLUMNS = {
  customer: "c_ custkey name address nationkey phone acctbal mktsegment comment",
  lineitem:
    "l_ orderkey partkey suppkey quantity extendedprice discount tax returnflag linestatus shipdate commitdate receiptdate shipinstruct shipmode",
  nation: "n_ nationkey name regionkey",
  orders: "o_ orderkey custkey orderstatus totalprice orderdate orderpriority shippriority comment",
  part: "p_ partkey name mfgr brand type size container",
  partsupp: "ps_ partkey suppkey availqty supplycost",
  region: "r_ regionkey name",
  supplier: "s_ suppkey name address nationkey phone acctbal comment",
};

function typeOf(name) {
  if (/key|size|qty/.test(name)) return "BIGINT";
  if (/price|bal|cost|quantity|discount|tax/.test(name)) return "DECIMAL(15, 2)";
  return name.endsWith("date") ? "DATE" : "TEXT";
}

// The answers need data and Python, so check.js compares those.
describe("TPC-H", () => {
  it("plans all 22 queries without a cross product", async () => {
    const ctx = new SessionContext();
    for (const [table, text] of Object.entries(COLUMNS)) {
      const [prefix, ...names] = text.split(" ");
      await ctx.run(
        `CREATE TABLE ${table} (${names.map((name) => `${prefix}${name} ${typeOf(name)}`)})`,
      );
    }
    const products = Object.values(QUERIES).map((query) => crossProducts(ctx.sql(query)));
    expect(products).to.deep.equal(Array(22).fill([]));
  });
});

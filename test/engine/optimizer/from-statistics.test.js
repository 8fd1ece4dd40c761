import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { rowsOf, useScratch } from "../sources/scratch.js";

describe("count, min and max of Parquet files", () => {
  const scratch = useScratch();
  const columns = {
    n: [3, null, -7, 9007199254740993n, null, null],
    price: ["1.50", "-2.25", null, "0.00", "99.99", "7.00"],
    x: [2.5, 1.5, 8, 4, 3, null],
    nan: [1.5, NaN, 2.5, 2.5, 3.5, 4.5],
    zero: [0, 0, 1.5, 2.5, 3.5, 4.5],
    long: ["a", "b", "c", "d", "e", "f"].map((letter) => letter.repeat(300)),
    none: [null, null, null, null, null, null],
    key: ["p", "p", "q", "q", "q", null],
  };
  const types = { price: "Decimal128(10, 2)", none: "Int32" };
  let ctx, table;
  beforeEach(async () => {
    ctx = new SessionContext();
    table = ctx.fromColumns(columns, { types });
    await table.writeParquet(scratch.path("t"), { partitionBy: "key", rowGroupSize: 2 });
    ctx.registerParquet("files", scratch.path("t"));
    ctx.registerView("memory", table);
  });

  /** Whether the query read the files' rows. It must give what the table in memory does. */
  async function readsRows(list, rest = "") {
    const query = (name) => `SELECT ${list} FROM ${name} ${rest}`;
    expect(await rowsOf(ctx.sql(query("files")))).to.eql(await rowsOf(ctx.sql(query("memory"))));
    const plans = await rowsOf(ctx.sql(`EXPLAIN ANALYZE ${query("files")}`));
    return /parquet/i.test(plans.at(-1).at(-1));
  }

  for (const list of [
    "count(*), count(n), count(none), count(key), count(null)",
    "min(n), max(n), min(price), max(price), min(x), max(x)",
    "min(none), max(none), min(key), max(key)",
  ]) {
    it(`come from the footers: ${list}`, async () => expect(await readsRows(list)).to.equal(false));
  }

  for (const [list, rest] of [
    ["max(nan)"],
    ["min(zero)"],
    ["min(long), max(long)"],
    ["count(DISTINCT nan)"],
    ["count(*) FILTER (WHERE n > 0)"],
    ["min(-n)"],
    ["count(*), sum(x)"],
    ["count(*), min(n)", "WHERE x > 2"],
    ["count(*)", "GROUP BY key ORDER BY key"],
  ]) {
    it(`come from the rows: ${list} ${rest ?? ""}`, async () =>
      expect(await readsRows(list, rest)).to.equal(true));
  }

  it("follow a limit, a change of type, and a column that a file lacks", async () => {
    expect(await ctx.table("files").limit(4).count()).to.equal(4);
    ctx.registerParquet("text", scratch.path("t"), { types: { x: "Utf8", price: "Utf8" } });
    expect(await rowsOf(ctx.sql("SELECT max(price) FROM text"))).to.eql([["99.99"]]);
    await ctx.fromColumns({ x: [0.5] }).writeParquet(scratch.path("t/key=r/a.parquet"));
    expect(await rowsOf(ctx.sql("SELECT count(*), count(n), min(x), min(n) FROM files"))).to.eql([
      [7, 3, 0.5, -7],
    ]);
  });

  it("are those of the files as they are at each run", async () => {
    const path = scratch.path("a.parquet");
    await table.writeParquet(path);
    ctx.registerParquet("one", path);
    const df = ctx.sql("SELECT count(*), max(n) FROM one");
    expect(await rowsOf(df)).to.eql([[6, 9007199254740993n]]);
    await table.filter(col("n").lt(5)).writeParquet(path);
    expect(await rowsOf(df)).to.eql([[2, 3]]);
    await table.limit(0).writeParquet(path);
    expect(await rowsOf(df)).to.eql([[0, null]]);
  });
});

import { expect } from "chai";
import { newSession, rowsOf } from "./session.js";

describe("SQL statements", () => {
  let ctx, t, rows, message;
  beforeEach(() => ({ ctx, t, rows, message } = newSession()));

  it("create a table, with types, defaults and NOT NULL", async () => {
    await ctx.run("CREATE TABLE a (k INT NOT NULL, v TEXT DEFAULT 'none', d DATE)");
    expect(await rows("INSERT INTO a VALUES (1, DEFAULT, NULL), ('2', 3, NULL)")).to.deep.equal([
      [2],
    ]);
    await ctx.run("INSERT INTO a (d, k) SELECT '2024-02-29', max(id) FROM t");
    expect(await rows("FROM a")).to.deep.equal([
      [1, "none", null],
      [2, "3", null],
      [3, "none", new Date("2024-02-29")],
    ]);
    expect(await rows("DESCRIBE a")).to.deep.equal([
      ["k", "Int32", "NO"],
      ["v", "Utf8", "YES"],
      ["d", "Date32", "YES"],
    ]);
  });

  it("give a frame with no columns when they have no result", async () => {
    expect(String(await ctx.run("CREATE VIEW v AS SELECT 1"))).to.equal("DataFrame()");
  });

  it("let views and frames see later changes, and copies not", async () => {
    await ctx.run("CREATE VIEW v(n) AS SELECT count(*) FROM t; SELECT id INTO c FROM t");
    await ctx.run("INSERT INTO t SELECT * FROM t");
    expect(await rows("SELECT n, (SELECT count(*) FROM c) FROM v")).to.deep.equal([[6, 3]]);
    expect(await t.count()).to.equal(6);
  });

  it("update, delete, overwrite and truncate", async () => {
    expect(
      await rows("UPDATE t SET id = 10 / (id - 1), name = id WHERE name <> 'a'"),
    ).to.deep.equal([[1]]);
    expect(await rows("DELETE FROM t WHERE name = (SELECT max(name) FROM t)")).to.deep.equal([[1]]);
    expect(await rows("SELECT id, name FROM t")).to.deep.equal([
      [10, "2"],
      [3, null],
    ]);
    expect(await rows("INSERT OVERWRITE t (id) VALUES (7); SELECT id FROM t")).to.deep.equal([[7]]);
    expect(await rows("TRUNCATE t; SELECT count(*) FROM t")).to.deep.equal([[0]]);
  });

  const FAILING = {
    "INSERT INTO a VALUES (2), (NULL)": "NOT NULL",
    "INSERT INTO a SELECT 6 / (3 - id) FROM t": "Divide by zero",
    "INSERT INTO a VALUES (1, 2)": "needs 1 value",
    "INSERT INTO a (k, k) VALUES (1, 2)": "listed twice",
    "INSERT INTO v VALUES (1)": "is a view",
    "UPDATE a SET k = NULL": "NOT NULL",
    "UPDATE a SET k = 1, k = 2": "set twice",
    "DELETE FROM a WHERE 1 / (k - 1) > 0": "Divide by zero",
    "CREATE TABLE a (z INT)": "exists already",
    "CREATE OR REPLACE TABLE a AS SELECT 1 / 0": "Divide by zero",
    "CREATE OR REPLACE VIEW v AS SELECT nope": "No column named",
    "CREATE TABLE b (z INT, z INT)": "Two columns",
    "DROP TABLE a, nope": "No table named",
    "DROP TABLE v": "DROP VIEW",
    "DROP SCHEMA public": "CASCADE",
    "TRUNCATE a, nope": "No table named",
    "SET datafusion.execution.batch_size = 0": "batchSize",
    "SET TIME ZONE 'Mars/Olympus'": "timeZone",
    "SET datafusion.execution.batch_sise = 5": 'Did you mean "datafusion.execution.batch_size"?',
  };
  for (const [sql, problem] of Object.entries(FAILING)) {
    it(`change nothing when they fail: ${sql}`, async () => {
      await ctx.run(
        "CREATE TABLE a (k INT NOT NULL) AS VALUES (1); CREATE VIEW v AS SELECT * FROM a",
      );
      const state = () =>
        Promise.all(["FROM v", "FROM a", "SHOW TABLES", "SHOW ALL"].map((query) => rows(query)));
      const before = await state();
      expect(await message(sql)).to.include(problem);
      expect(await state()).to.deep.equal(before);
    });
  }

  it("stop at the first failure, and keep what came before", async () => {
    await message("CREATE TABLE a AS SELECT 1; SELECT nope; CREATE TABLE b AS SELECT 1");
    expect(["a", "b"].map((name) => ctx.tableExist(name))).to.deep.equal([true, false]);
  });

  it("stop when the signal aborts", async () => {
    const endless =
      "WITH RECURSIVE r AS (SELECT 1 n UNION ALL SELECT n FROM r) SELECT count(*) FROM r";
    const error = await ctx
      .run(`CREATE TABLE a AS ${endless}`, [], { signal: AbortSignal.timeout(20) })
      .catch((e) => e);
    expect(error.name).to.equal("TimeoutError");
    expect(ctx.tableExist("a")).to.equal(false);
  });

  it("lose no rows when they run at once", async () => {
    await Promise.all([4, 5].map((id) => ctx.run("INSERT INTO t (id) VALUES ($1)", [id])));
    expect(await rows("SELECT sum(id) FROM t")).to.deep.equal([[15]]);
  });

  it("honour IF EXISTS, IF NOT EXISTS and OR REPLACE", async () => {
    await ctx.run("DROP VIEW IF EXISTS nope; CREATE TABLE IF NOT EXISTS t AS SELECT 1 / 0");
    expect(await rows("CREATE OR REPLACE TABLE t AS SELECT sum(id) FROM t; FROM t")).to.deep.equal([
      [6],
    ]);
  });

  it("work in other schemas and catalogs", async () => {
    await ctx.run("CREATE DATABASE c; CREATE SCHEMA c.s; CREATE TABLE c.s.t AS SELECT 9 AS id");
    expect(await rows("SELECT s.t.id - public.t.id FROM c.s.t, t LIMIT 1")).to.deep.equal([[8]]);
    await ctx.run(
      "SET datafusion.catalog.default_catalog = c; SET datafusion.catalog.default_schema = s",
    );
    expect(await rows("FROM t")).to.deep.equal([[9]]);
    expect(await message("DROP SCHEMA s CASCADE; FROM t")).to.include('No schema named "s"');
  });

  it("set, show and reset settings", async () => {
    await ctx.run("SET TIME ZONE '+02:00'; SET datafusion.execution.batch_size TO 7");
    expect(ctx.settings).to.include({ timeZone: "+02:00", batchSize: 7 });
    expect(await rows("SELECT '2024-01-01T02:00:00'::TIMESTAMPTZ")).to.deep.equal([
      [new Date("2024-01-01")],
    ]);
    expect(await rows("RESET timezone; SHOW TIME ZONE")).to.deep.equal([
      ["datafusion.execution.time_zone", null],
    ]);
    const parser = "SET datafusion.sql_parser";
    expect(await rows(`${parser}.parse_float_as_decimal = true; SELECT 0.1 + 0.2`)).to.deep.equal([
      ["0.3"],
    ]);
    expect(
      await rows(
        `${parser}.default_null_ordering = nulls_first; SELECT id FROM t ORDER BY name LIMIT 1`,
      ),
    ).to.deep.equal([[3]]);
    expect(await rows(`${parser}.dialect = 'PostgreSQL'; SELECT 6 # 3`)).to.deep.equal([[5]]);
  });

  it("check the values of settings that do nothing here", async () => {
    const { rows, message } = newSession();
    await rows("SET datafusion.runtime.list_files_cache_ttl = '1m30s'");
    expect(await message("SET datafusion.runtime.list_files_cache_ttl = 5")).to.include(
      "a duration",
    );
    expect(await message("SET datafusion.execution.coalesce_batches = 1")).to.include(
      "true or false",
    );
    expect(await message("SET datafusion.execution.meta_fetch_concurrency = 0")).to.include(
      "at least 1",
    );
  });

  it("refuse the length of a VARCHAR on request", async () => {
    const { rows, message } = newSession();
    await rows("SET datafusion.sql_parser.support_varchar_with_length = false");
    expect(await rows("SELECT 'abc'::VARCHAR")).to.deep.equal([["abc"]]);
    expect(await message("SELECT 'abc'::VARCHAR(2)")).to.include("takes no length");
  });

  it("list the parameters that have names", async () => {
    const sql =
      "SELECT parameter_name FROM information_schema.parameters WHERE specific_name = 'corr'";
    expect(await newSession().rows(sql)).to.deep.equal([["y"], ["x"]]);
  });

  it("describe the catalog", async () => {
    await ctx.run("CREATE VIEW v AS SELECT 1.5::DECIMAL(4, 1) AS d");
    expect(
      await rows(
        "SELECT table_name, table_type FROM information_schema.tables WHERE table_schema = 'public'",
      ),
    ).to.deep.equal([
      ["t", "BASE TABLE"],
      ["v", "VIEW"],
    ]);
    expect(
      await rows(
        "SELECT numeric_precision, numeric_scale FROM information_schema.columns WHERE column_name = 'd'",
      ),
    ).to.deep.equal([[4, 1]]);
    expect(await rows("SHOW COLUMNS FROM v")).to.deep.equal([
      ["datafusion", "public", "v", "d", "Decimal128(4, 1)", "YES"],
    ]);
    expect((await rows("SHOW CREATE VIEW v"))[0][3]).to.equal(
      "CREATE VIEW v AS SELECT 1.5::DECIMAL(4, 1) AS d",
    );
    expect(await rows("SHOW FUNCTIONS LIKE 'nti%'")).to.deep.equal([["ntile", "WINDOW"]]);
  });

  it("take EXPLAIN's options in brackets", async () => {
    const { rows, message } = newSession();
    expect(await rows("EXPLAIN (VERBOSE, ANALYZE off, FORMAT indent) FROM t")).to.deep.equal(
      await rows("EXPLAIN VERBOSE FROM t"),
    );
    expect(await message("EXPLAIN (BUFFERS) FROM t")).to.include("BUFFERS of EXPLAIN is not");
    expect(await message("EXPLAIN (ANALYZE maybe) FROM t")).to.include("ON or OFF");
  });

  it("explain a query, a row a line", async () => {
    const query = "SELECT id + 1 FROM t WHERE id > 1";
    const lines = (await rowsOf(ctx.sql(`EXPLAIN ${query}`))).filter(
      ([type]) => type === "logical_plan",
    );
    expect(lines.map(([, line]) => line).join("\n")).to.equal(
      ctx.sql(query).optimizedLogicalPlan(),
    );
    expect(String(await rows(`EXPLAIN ANALYZE ${query}`))).to.include("rows=2");
  });
});

import { execFileSync } from "node:child_process";
import { expect } from "chai";
import { PlanError, UnsupportedError } from "fusebook";
import { newSession } from "./session.js";

describe("SQL's errors", () => {
  const { ctx, failure, message } = newSession();

  it("show the line, a caret and the nearest name", async () => {
    const error = await failure("SELECT 1;\nSELECT id,\n  '日本😀' || nme FROM t");
    expect(error).to.be.instanceOf(PlanError).and.to.include({ line: 3 });
    expect(error.message.split("\n")).to.deep.equal([
      'No column named "nme". Did you mean "Name"? The columns are "id", "Name", "Unit Price".',
      "  3 |   '日本😀' || nme FROM t",
      "    |               ^",
    ]);
  });

  // A bar marks where the caret belongs.
  const PLACES = {
    "SELECT * FROM |tt": 'Did you mean "t"?',
    "SELECT |lenght(name) FROM t": 'Did you mean "length"?',
    "SELECT |YEAR(now())": "Write date_part('year', …).",
    "SELECT sum(id), |name FROM t": "neither in GROUP BY",
    "SELECT id FROM t WHERE |sum(id) > 1": "Filter on it with HAVING",
    "SELECT id FROM t ORDER BY |4": "not a position",
    "SELECT 1 + (|name + 1) FROM t": "Utf8 + Int64",
    "SELECT (SELECT |sum(t.id)) FROM t": "must read a column of that subquery",
    "SELECT 1 |1": "Syntax error: expected end of statement, but found 1.",
    "SELECT * FROM |customers.csv": "A path goes in single quotes: 'customers.csv'.",
    "SELECT * FROM data|/2024-01.csv.gz": "single quotes: 'data/2024-01.csv.gz'.",
    "COPY t TO out|.csv": "single quotes: 'out.csv'.",
    'SELECT * FROM t WHERE name = |"It\'s"': "Text goes in single quotes: 'It''s'.",
    "SELECT id FORM |t": "Is FORM meant to be FROM?",
    "SELECT 1 FROM|": "but found the end",
    "SELECT |'a": "Unterminated string",
    "COPY (SELECT |nope FROM t) TO 'x.csv'": "No column named",
    "COPY t TO 'x.csv' |STORED CSV": "expected TO, STORED AS",
    "CREATE EXTERNAL TABLE e (|a INTT) STORED AS CSV LOCATION 'x'": "not a SQL type",
  };
  for (const [marked, problem] of Object.entries(PLACES)) {
    it(`point into ${marked}`, async () => {
      const [first, , caret] = (await message(marked.replace("|", ""))).split("\n");
      expect(first).to.include(problem);
      expect(caret).to.equal(`    | ${" ".repeat(marked.indexOf("|"))}^`);
    });
  }

  it("let no control code through", async () => {
    expect(await message("SELECT '\u001b[2J' || \"\u001b\"")).not.to.include("\u001b");
    expect(await message("SELECT 1 '\u001b' '\u001b'")).not.to.include("\u001b");
  });

  const REFUSED = {
    "SELECT TOP 1 id FROM t": "TOP",
    "SELECT id FROM t FOR UPDATE": "FOR UPDATE",
    "SELECT id FROM t TABLESAMPLE (BUCKET 1 OUT OF 2)": "BUCKET",
    "SELECT id FROM t SORT BY id": "SORT BY",
    "SELECT id FROM t LIMIT 1 BY id": "LIMIT BY",
    "SELECT id FROM t ORDER BY id FETCH FIRST 1 ROWS WITH TIES": "WITH TIES",
    "SELECT name COLLATE x FROM t": "COLLATE",
    "SELECT array_agg(id LIMIT 1) FROM t": "LIMIT",
    "SELECT * FROM t PIVOT (sum(id) FOR name IN (ANY))": "PIVOT",
    "SELECT id FROM t WHERE COLUMNS(*) IS NULL": "COLUMNS",
    "INSERT INTO t VALUES (4, 'd', 1) RETURNING id": "RETURNING",
    "CREATE TABLE c (a INT CHECK (a > 0))": "CHECK",
    "CREATE MATERIALIZED VIEW m AS SELECT 1": "MATERIALIZED",
    "ALTER TABLE t ADD b INT": "ALTER TABLE",
    "EXPLAIN DROP TABLE t": "EXPLAIN",
  };
  for (const [sql, clause] of Object.entries(REFUSED)) {
    it(`refuse ${clause} by name`, async () => {
      const error = await failure(sql);
      expect(error).to.be.instanceOf(UnsupportedError);
      expect(error.message.split("\n")[0]).to.include(clause);
    });
  }

  it("send a statement that changes something from sql to run", () => {
    expect(() => ctx.sql("DROP TABLE t")).to.throw(PlanError, "ctx.run");
    expect(() => ctx.sql("SELECT 1 AS a INTO z")).to.throw(PlanError, "ctx.run");
    expect(() => ctx.sql("SELECT 1; SELECT 2")).to.throw(PlanError, "ctx.run");
    expect(() => ctx.sql("-- nothing")).to.throw(PlanError, "no statement");
    expect(ctx.tableExist("t")).to.equal(true);
  });
});

describe("the SQL parser", () => {
  it("loads on first use", () => {
    const script = `
      let starts = 0;
      WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
        construct: (Instance, args) => (starts++, new Instance(...args)),
      });
      const ctx = new (await import("fusebook")).SessionContext();
      const before = starts;
      ctx.sql("SELECT 1");
      console.log(before, starts);`;
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
      env: {},
    });
    expect(String(output)).to.equal("0 1\n");
  });
});

import { expect } from "chai";
import { newSession, rowsOf } from "./session.js";

const T = `CREATE TABLE s (c TEXT, y INT, n INT, m INT)
  AS VALUES ('a', 2020, 1, 10), ('a', 2021, 2, NULL), ('b', 2020, 3, 30), ('b', NULL, 4, 40)`;

// The names and rows are DuckDB's, which spells count(*) as count_star().
const CASES = {
  "(SELECT c, y, n FROM s) PIVOT (sum(n) FOR y IN (2020, 2021 AS last, NULL, 1999))": `
    c 2020 last NULL 1999 | a 1 2 - - | b 3 - 4 -`,
  "(SELECT c, y, n FROM s) PIVOT (sum(n) AS s FOR y IN (2020, '2021'))": `
    c 2020_s 2021_s | a 1 2 | b 3 -`,
  "(SELECT c, y, n FROM s) PIVOT (sum(n), count(*), max(n) AS hi FOR y IN (2020))": `
    c 2020_sum(n) 2020_count(*) 2020_hi | a 1 1 1 | b 3 1 3`,
  "(SELECT c, y, n FROM s) PIVOT (sum(n) FOR (c, y) IN (('a', 2020), ('b', 2020) AS bb))": `
    a_2020 bb | 1 3`,
  "(SELECT c, y FROM s) PIVOT (count(*) FOR c IN (a, b)) p(k, u, v)": `
    k u v | 2020 1 1 | 2021 1 0 | - 0 1`,
  "s UNPIVOT (v FOR k IN (n, m AS em)) WHERE c = 'a'": `
    c y k v | a 2020 n 1 | a 2020 em 10 | a 2021 n 2`,
  "s UNPIVOT INCLUDE NULLS (v FOR k IN (n + 1, m)) WHERE y = 2021": `
    c y k v | a 2021 n 3 | a 2021 m -`,
  "s UNPIVOT ((v, w) FOR k IN ((n, m), (m, y) AS my))": `
    c k v w | a n_m 1 10 | a my 10 2020 | b n_m 3 30 | b my 30 2020 | b n_m 4 40`,
  "s UNPIVOT (v FOR k IN (n, m)) PIVOT (sum(v) FOR k IN ('n', 'm'))": `
    c y n m | a 2020 1 10 | a 2021 2 - | b 2020 3 30 | b - 4 40`,
};

describe("PIVOT and UNPIVOT", () => {
  const { ctx, message } = newSession();
  before(() => ctx.run(T));

  for (const [from, expected] of Object.entries(CASES)) {
    it(from, async () => {
      const frame = ctx.sql(`SELECT * FROM ${from}`);
      const names = frame.schema().names;
      const rows = (await frame.toArray()).map((row) => names.map((name) => row[name] ?? "-"));
      expect([names, ...rows].map((row) => row.join(" ")).join(" | ")).to.equal(expected.trim());
    });
  }

  it("refuse what has no meaning", async () => {
    const mistakes = {
      "PIVOT (sum(n) FOR y IN (2020, 2020))": 'lists "2020" twice',
      "PIVOT (abs(n) FOR y IN (2020))": "with an aggregate",
      "PIVOT (sum(n) FOR y IN (random()))": "must be constants",
      "PIVOT (sum(n) FOR (c, y) IN ('a'))": "needs 2, but this one has 1",
      "UNPIVOT (v FOR k IN (n, nope))": 'No column named "nope"',
    };
    for (const [clause, problem] of Object.entries(mistakes))
      expect(await message(`SELECT * FROM s ${clause}`)).to.include(problem);
  });
});

describe("TABLESAMPLE", () => {
  const { ctx, rows, message } = newSession();
  const all = ctx.sql("FROM range(2000)");

  it("gives the rows of df.sample with the same seed", async () => {
    const clauses = {
      "(7 ROWS)": { n: 7 },
      "(7)": { n: 7 },
      "SYSTEM (2.5 PERCENT)": { fraction: 0.025 },
      "BERNOULLI (10)": { fraction: 0.1 },
    };
    for (const [clause, size] of Object.entries(clauses)) {
      expect(await rows(`FROM $all r TABLESAMPLE ${clause} REPEATABLE (3)`, { all })).to.deep.equal(
        await rowsOf(all.sample({ ...size, seed: 3 })),
      );
    }
  });

  it("draws before WHERE", async () => {
    const from = "FROM (FROM range(2000)) TABLESAMPLE (100 ROWS) REPEATABLE (1)";
    const expected = (await rows(from)).filter(([value]) => value < 1000);
    expect(await rows(`SELECT * ${from} WHERE value < 1000`)).to.deep.equal(expected);
  });

  it("refuses a size that is unclear or out of range", async () => {
    expect(await message("FROM t TABLESAMPLE SYSTEM (10)")).to.include("in ROWS or in PERCENT");
    expect(await message("FROM t TABLESAMPLE (101 PERCENT)")).to.include("0 to 100");
    expect(await message("FROM t TABLESAMPLE (1.5 ROWS)")).to.include("a whole number");
    expect(await message("FROM t TABLESAMPLE 10%")).to.include("Write TABLESAMPLE (10 PERCENT)");
  });

  it("is refused by name where a query is written as SQL", () => {
    expect(() => ctx.sql("FROM t TABLESAMPLE (1 ROWS)").toSql()).to.throw("sample()");
  });
});

// The rows and names are DuckDB's.
describe("ASOF JOIN", () => {
  const { ctx, rows, message } = newSession();
  before(() =>
    ctx.run(`
      CREATE TABLE l (id INT, k TEXT, t INT) AS VALUES (1, 'a', 1), (2, 'a', 3), (3, 'b', 5), (4, 'a', NULL);
      CREATE TABLE r (v INT, k TEXT, t INT) AS VALUES (10, 'a', 3), (20, 'a', 2), (30, 'b', 6), (40, 'a', NULL)`),
  );
  const JOINS = {
    "ASOF JOIN r USING (k, t)": "2,10",
    "ASOF JOIN r ON r.t < l.t": "2,20 3,10",
    "ASOF LEFT JOIN r ON l.k = r.k AND l.t <= r.t": "1,20 2,10 3,30 4,",
    "ASOF RIGHT JOIN r ON l.k = r.k AND l.t < r.t": "1,20 3,30 ,10 ,40",
    "JOIN l m USING (id) ASOF JOIN (r JOIN r s USING (v)) ON m.t > s.t": "2,20 3,10",
  };
  for (const [join, expected] of Object.entries(JOINS)) {
    it(join, async () => {
      expect((await rows(`SELECT id, v FROM l ${join} ORDER BY 1, 2`)).join(" ")).to.equal(
        expected,
      );
    });
  }

  it("shows the left value of USING, and may only test for a match", async () => {
    expect((await rows("SELECT * FROM r ASOF JOIN l USING (k, t) WHERE v = 30")).join()).to.equal(
      "30,b,6,3",
    );
    expect((await rows("SELECT id FROM l ASOF ANTI JOIN r USING (t)")).join()).to.equal("1,4");
  });

  it("is a left join in Snowflake's form", async () => {
    expect(
      await rows("FROM l ASOF JOIN r MATCH_CONDITION (l.t >= r.t) ON l.k = r.k"),
    ).to.deep.equal(await rows("FROM l ASOF LEFT JOIN r ON l.t >= r.t AND l.k = r.k"));
  });

  it("leaves a column named asof alone", async () => {
    const query =
      "SELECT count(*) FROM l JOIN (SELECT 3 AS asof) ON t = asof JOIN r ON r.t < l.t + 9";
    expect(await rows(query)).to.deep.equal([[3]]);
  });

  it("needs exactly one inequality between the sides", async () => {
    expect(await message("FROM l ASOF JOIN r ON l.k = r.k")).to.include("but got 0");
    expect(await message("FROM l ASOF JOIN r ON l.t > r.t AND id < v")).to.include("but got 2");
    expect(await message("FROM l ASOF JOIN r ON l.t > r.t AND v > 1")).to.include("Filter a side");
  });
});

describe("COLUMNS", () => {
  const { ctx, message } = newSession();
  before(() => ctx.run(T));
  const LISTS = {
    "max(COLUMNS(* EXCLUDE c))": { y: 2021, n: 4, m: 40 },
    "COLUMNS('^[nm]$') + COLUMNS('n|m')": { n: 2, m: 20 },
    [`min(COLUMNS(['m', 'c'])) AS "min_\\0"`]: { min_c: "a", min_m: 10 },
    "* ILIKE 'Y%'": { y: 2020 },
  };
  for (const [list, expected] of Object.entries(LISTS)) {
    it(list, async () => {
      const [first] = await ctx.sql(`SELECT ${list} FROM s`).toArray();
      expect(Object.entries(first)).to.deep.equal(Object.entries(expected));
    });
  }

  it("refuses a choice that is empty or unclear", async () => {
    expect(() => ctx.table("s").withColumn("z", "COLUMNS(*)")).to.throw("one expression");
    expect(await message("SELECT COLUMNS('z') FROM s")).to.include("No column's name matches");
    expect(await message("SELECT COLUMNS('(') FROM s")).to.include("not a valid pattern");
    expect(await message("SELECT COLUMNS('n') + COLUMNS('m') FROM s")).to.include(
      "the same columns",
    );
  });
});

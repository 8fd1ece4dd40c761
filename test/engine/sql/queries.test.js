// What DataFusion cannot answer, or answers otherwise. The rest is in the differential suites.
import { expect } from "chai";
import { crossProducts } from "../../conformance/tpch/cross-products.js";
import { col, functions as f } from "fusebook";
import { newSession, rowsOf } from "./session.js";

describe("SQL queries", () => {
  const { ctx, t, rows, message } = newSession();

  const CASES = {
    "FROM t": [
      [1, "a", 0.5],
      [2, "b", 2],
      [3, null, 4],
    ],
    "SELECT id FROM t ORDER BY ALL DESC FETCH FIRST 2 ROWS ONLY": [[3], [2]],
    'SELECT * EXCLUDE (name, "Unit Price") RENAME (id AS k) FROM t WHERE id = 1': [[1]],
    "SELECT id FROM t FULL JOIN (SELECT 9 AS id) u USING (id) ORDER BY 1": [[1], [2], [3], [9]],
    "SELECT id FROM t RIGHT JOIN (SELECT 9 AS id) u USING (id)": [[9]],
    "SELECT v, i FROM t, unnest([id, 7]) WITH ORDINALITY u(v, i) WHERE id = 2": [
      [2, 1],
      [7, 2],
    ],
    "SELECT v FROM t LEFT JOIN unnest(range(1, id)) u(v) ON true ORDER BY id, v": [
      [null],
      [1],
      [1],
      [2],
    ],
    "SELECT id IN (SELECT NULL::INT), NULL IN (SELECT 1 WHERE false) FROM t LIMIT 1": [
      [null, false],
    ],
    "SELECT (id, 1) IN (VALUES (1, 1), (2, NULL)) FROM t": [[true], [null], [false]],
    "SELECT sum(id) IN (SELECT id * 2 FROM t) FROM t": [[true]],
    "SELECT sum((SELECT count(*) FROM t u WHERE u.id < t.id)) FROM t": [[3]],
    "SELECT u.id FROM t LEFT JOIN t u ON u.id = (SELECT min(id) FROM t v WHERE v.id > t.id)": [
      [2],
      [3],
      [null],
    ],
    "SELECT array_filter([1, 2, 3], x -> x > 1 AND x <> id) FROM t WHERE id = 3": [[[2]]],
    "SELECT array_transform([5, NULL], (x, i) -> x + i IS NULL)": [[[false, true]]],
    "SELECT '5%' LIKE '5!%' ESCAPE '!', '55' LIKE '5!%' ESCAPE '!'": [[true, false]],
    "SELECT sum(id) OVER (w ROWS 1 PRECEDING) FROM t WINDOW w AS (ORDER BY id)": [[1], [3], [5]],
    "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n * 2 FROM r) SELECT * FROM r LIMIT 3": [
      [1],
      [2],
      [4],
    ],
    "SELECT ';' /* ; /* ; */ */, $$;$$ AS b -- ;": [[";", ";"]],
  };
  for (const [sql, expected] of Object.entries(CASES)) {
    it(sql, async () => expect(await rows(sql)).to.deep.equal(expected));
  }

  it("try a bare name in lower case, then as written, then in any case", async () => {
    const both = ctx.fromRows([{ Ab: 1, ab: 2, Cd: 3, CD: 4, Ef: 5 }]);
    expect(await rows('SELECT Ab, "Ab" x, CD, eF FROM $1', [both])).to.deep.equal([[2, 1, 4, 5]]);
    expect(await message("SELECT cd FROM $1", [both])).to.include("fits 2 columns");
    expect(await message('SELECT "ef" FROM $1', [both])).to.include('Did you mean "Ef"?');
  });

  it("take an alias in HAVING or QUALIFY where the column of its name cannot be read", async () => {
    const from = "FROM (VALUES ('a', 1), ('a', 2), (NULL, 9)) v(s, n)";
    const cases = {
      [`SELECT s, sum(n) AS n ${from} GROUP BY s HAVING n = 3`]: [["a", 3]],
      [`SELECT upper(s) AS s ${from} GROUP BY upper(s) HAVING s = 'A'`]: [["A"]],
      [`SELECT count(s) AS s ${from} HAVING s + 1 = 3`]: [[2]],
      [`SELECT coalesce(s, 'x') AS s, sum(n) AS n ${from} GROUP BY s HAVING s IS NULL AND n > 0`]: [
        ["x", 9],
      ],
      [`SELECT s, rank() OVER (ORDER BY n DESC) AS n ${from} QUALIFY n = 1`]: [[null, 1]],
      [`SELECT -n AS n, rank() OVER (ORDER BY n) AS r ${from} QUALIFY n > 2`]: [[-9, 3]],
    };
    for (const [sql, expected] of Object.entries(cases))
      expect(await rows(sql), sql).to.deep.equal(expected);
  });

  it("do not take a UNIQUE column for a key where its nulls would share a group", async () => {
    const { rows, message } = newSession();
    await rows("CREATE TABLE k (x INT UNIQUE, y INT) AS VALUES (1, 3), (NULL, 1)");
    expect(await rows("SELECT x, y FROM k GROUP BY x")).to.have.length(2);
    const padded = "SELECT x, y FROM t LEFT JOIN k ON id = y GROUP BY x";
    expect(await message(padded)).to.include("neither in GROUP BY");
    await rows("INSERT INTO k VALUES (NULL, 2)");
    expect(await message("SELECT x, y FROM k GROUP BY x")).to.include("neither in GROUP BY");
  });

  it("build the plan that the API builds", () => {
    const sql = ctx.sql(
      "SELECT name, sum(id) AS s FROM t WHERE id > 1 GROUP BY name ORDER BY s LIMIT 1",
    );
    const api = t.filter(col("id").gt(1)).aggregate("Name", f.sum(col("id")).alias("s"));
    const sorted = api.sort(col("s").sort({ nullsFirst: false })).limit(1);
    expect(sql.optimizedLogicalPlan()).to.equal(sorted.optimizedLogicalPlan());
  });

  it("sort by the random values that they show", async () => {
    const values = (await rows("SELECT random() AS r FROM range(50) ORDER BY r")).flat();
    expect(values).to.deep.equal(values.toSorted((a, b) => a - b));
  });

  it("join a correlated subquery on keys", () => {
    const conditions = [
      "EXISTS (SELECT * FROM t u WHERE u.id = t.id AND u.name <> t.name)",
      "id NOT IN (SELECT id FROM t)",
      "id > (SELECT count(*) FROM t u WHERE u.name = t.name)",
      "id = (SELECT id FROM t u WHERE u.name = t.name ORDER BY id LIMIT 1)",
    ];
    for (const condition of conditions) {
      expect(crossProducts(ctx.sql(`SELECT * FROM t WHERE ${condition}`))).to.deep.equal([]);
    }
    expect(crossProducts(ctx.sql("SELECT * FROM t, t u"))).to.have.length(1);
  });

  it("grow by one join for each subquery, whatever came before it", async () => {
    const items = Array.from(
      { length: 12 },
      (_, k) => `(SELECT count(*) FROM t u WHERE u.id < t.id + ${k}) c${k}`,
    );
    const frame = ctx.sql(`SELECT ${items} FROM t WHERE id = 1`);
    expect(frame.logicalPlan().match(/TableScan/g)).to.have.length(25);
    expect((await rowsOf(frame))[0].slice(0, 5)).to.deep.equal([0, 1, 2, 3, 3]);
  });

  it("may select what a primary key in GROUP BY determines", async () => {
    await ctx.run("CREATE TABLE p (k INT PRIMARY KEY, v TEXT) AS VALUES (1, 'x'), (2, 'y')");
    const query = "SELECT v, count(*) FROM p JOIN t ON id >= k GROUP BY";
    expect(await rows(`${query} k ORDER BY v`)).to.deep.equal([
      ["x", 3],
      ["y", 2],
    ]);
    expect(await message(`${query} id`)).to.include('"p.v" is neither in GROUP BY');
  });

  it("take long chains, and refuse longer ones without harm to the parser", async () => {
    const chain = (length) => `SELECT ${Array(length).fill("id").join(" + ")} AS s FROM t LIMIT 1`;
    expect(await message(chain(20_000))).to.include("More than 1000 operators");
    expect(await message(`SELECT ${"(".repeat(500)}1${")".repeat(500)}`)).to.include(
      "nested too deeply",
    );
    expect(await rows(chain(900))).to.deep.equal([[900]]);
  });
});

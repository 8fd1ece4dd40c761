import { expect } from "chai";
import { newSession, rowsOf } from "./session.js";

describe("SQL's macros", () => {
  let ctx, t, rows, message;
  beforeEach(() => ({ ctx, t, rows, message } = newSession()));

  it("take arguments by position and by name, and have defaults", async () => {
    await rows("CREATE MACRO plus(a, b := 5) AS a + b; CREATE FUNCTION twice(a) AS plus(a, a)");
    const calls = "plus(1), plus(1, 2), plus(b => 3, a => 1), twice(2 + 1) * 2";
    expect(await rows(`SELECT ${calls}`)).to.deep.equal([[6, 3, 4, 12]]);
    expect(await rowsOf(t.filter("twice(id) = 4").selectExprs("id"))).to.deep.equal([[2]]);
    expect(await message("SELECT plus()")).to.include('needs its parameter "a"');
    expect(await message("SELECT plus(1, 2, 3)")).to.include("takes 2 arguments");
  });

  it("cast to the types that DataFusion's form declares", async () => {
    await rows("CREATE FUNCTION ratio(DOUBLE, DOUBLE) RETURNS TEXT RETURN $1 / $2");
    expect(await rows("SELECT ratio(1, 4)")).to.deep.equal([["0.25"]]);
  });

  it("may hold aggregates, subqueries and lambdas", async () => {
    await rows(`
      CREATE MACRO spread(x) AS max(x) - min(x);
      CREATE MACRO below(k) AS (SELECT max(id) FROM t WHERE id < k);
      CREATE MACRO shifted(l, d) AS array_transform(l, x -> x + d)`);
    expect(await rows("SELECT spread(id) FROM t")).to.deep.equal([[2]]);
    expect(await rows("SELECT below(id) FROM t ORDER BY id")).to.deep.equal([[null], [1], [2]]);
    expect(await rows("SELECT below(below(9))")).to.deep.equal([[2]]);
    expect(await rows("SELECT array_transform([1, 2], x -> shifted([10], x))")).to.deep.equal([
      [[[11], [12]]],
    ]);
    expect(await message("SELECT id FROM t WHERE spread(id) > 0")).to.include("used in WHERE");
    expect(await message("SELECT below(max(id)) FROM t")).to.include("aggregate");
  });

  it("may give a table, also for each row to their left", async () => {
    await rows("CREATE MACRO above(k) AS TABLE SELECT id FROM t WHERE id > k");
    expect(await rows("SELECT above.id FROM above(2)")).to.deep.equal([[3]]);
    const pairs = "SELECT t.id, count(*) FROM t, LATERAL above(t.id) a GROUP BY 1 ORDER BY 1";
    expect((await rows(pairs)).join(" ")).to.equal("1,2 2,1");
    expect(await message("SELECT above(1)")).to.include("called in FROM");
  });

  it("see no name of the query that calls them", async () => {
    await rows(`
      CREATE MACRO leak(a) AS a + id;
      CREATE MACRO size() AS (SELECT count(*) FROM t);
      CREATE MACRO clash(id) AS (SELECT count(*) FROM t WHERE t.id = id)`);
    expect(await rows("WITH t AS (SELECT 1) SELECT size()")).to.deep.equal([[3]]);
    expect(await message("SELECT clash(1)")).to.include("both a parameter of the macro and a");
    expect((await message("SELECT 1, leak(2) FROM t")).split("\n")).to.deep.equal([
      'No column named "id". The columns are none.',
      "  1 | SELECT 1, leak(2) FROM t",
      "    |                ^",
    ]);
  });

  it("may wrap the function that they hide, but not call themselves", async () => {
    await rows("CREATE MACRO abs(a) AS -abs(a); CREATE MACRO forever(a) AS forever(a)");
    expect(await rows("SELECT abs(3)")).to.deep.equal([[-3]]);
    expect(await message("SELECT forever(1)")).to.include("calls itself");
    expect(await rows("DROP MACRO abs; SELECT abs(3)")).to.deep.equal([[3]]);
    expect(await message("DROP FUNCTION abs")).to.include("which SQL did not create");
  });

  it("are replaced and dropped on request, and a frame keeps the one that it was built with", async () => {
    await rows("CREATE MACRO one() AS 1");
    const early = ctx.sql("SELECT one()");
    expect(await message("CREATE MACRO one() AS 2")).to.include("exists already");
    expect(await rows("CREATE OR REPLACE MACRO one() AS 2; SELECT one()")).to.deep.equal([[2]]);
    expect(await rowsOf(early)).to.deep.equal([[1]]);
    expect(await rows("SHOW FUNCTIONS LIKE 'one'")).to.deep.equal([["one", "MACRO"]]);
    expect(await message("DROP FUNCTION one, two")).to.include('No function named "two"');
    expect(await message("DROP FUNCTION IF EXISTS one, two; SELECT one()")).to.include(
      "No function",
    );
  });
});

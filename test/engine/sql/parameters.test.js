import { expect } from "chai";
import { col, lit, PlanError } from "fusebook";
import { newSession, rowsOf } from "./session.js";

describe("SQL's parameters", () => {
  const { ctx, t, rows, message } = newSession();

  it("are values, and never text of the query", async () => {
    const text = "' OR true; DROP TABLE t; -- $2";
    expect(
      await rows("SELECT $1 AS v, '$1' AS w, count(*) FROM t WHERE name = $1", [text]),
    ).to.deep.equal([[text, "$1", 0]]);
  });

  it("keep their types", async () => {
    const params = {
      big: 9007199254740993n,
      day: new Date(86_400_000),
      none: null,
      two: lit(2, "Float64"),
    };
    expect(
      await rows("SELECT $big, $day, $none, 1 / $two LIMIT $n", { ...params, n: 1 }),
    ).to.deep.equal([[9007199254740993n, new Date(86_400_000), null, 0.5]]);
  });

  it("spread an array over IN", async () => {
    expect(await rows("SELECT id FROM t WHERE id IN ($1)", [[3, 1]])).to.deep.equal([[1], [3]]);
    expect(await rows("SELECT count(*) FROM t WHERE id NOT IN ($1)", [[]])).to.deep.equal([[3]]);
  });

  it("can be frames, which may be read twice", async () => {
    const some = t.filter(col("id").gt(1));
    const query = "SELECT $some.id, b.id FROM $some JOIN $some b ON $some.id < b.id";
    expect(await rows(query, { some })).to.deep.equal([[2, 3]]);
    expect(await message("SELECT $some", { some })).to.include("can only be read in FROM");
  });

  it("are spelled in an error as the user wrote them", async () => {
    const { t, rows, message } = newSession();
    const mistakes = [
      "SELECT id FORM $orders",
      "SELECT * FROM $orders(1)",
      "SELECT 1 AS $orders",
      "SELECT $orders",
      "CREATE TABLE $orders AS SELECT 1",
      "DELETE FROM $orders",
    ];
    for (const sql of mistakes) {
      const [first] = (await message(sql, { orders: t })).split("\n");
      expect(first, sql).to.include("$orders").and.not.to.include("@");
    }
    expect(await rows("SELECT $orders.* FROM $orders", { orders: t })).to.have.length(3);
  });

  it("reach every statement of a script", async () => {
    const script =
      "CREATE TABLE k AS SELECT $1 AS v; INSERT INTO k VALUES ($1 + 1); SELECT * FROM k";
    expect(await rows(script, [5])).to.deep.equal([[5], [6]]);
  });

  it("must be given", async () => {
    expect(await message("SELECT $limt", { limit: 1 })).to.include('Did you mean "$limit"?');
    expect(await message("SELECT ?", [1])).to.include("Write a parameter as $1 or $name");
    expect(await message("SELECT $a", { a: undefined })).to.include("$a is undefined");
    expect(() => ctx.sql("SELECT $1", 5)).to.throw(PlanError, "an array for $1");
  });

  it("are what EXECUTE passes to a prepared statement", async () => {
    await ctx.run("PREPARE half(DOUBLE) AS SELECT $1 / 2");
    expect(await rows("EXECUTE half(3)")).to.deep.equal([[1.5]]);
    expect(await message("EXECUTE half(1, 2)")).to.include("takes 1 value");
    expect(await message("DEALLOCATE half; EXECUTE half(1)")).to.include(
      "No statement is prepared",
    );
  });
});

describe("SQL in a DataFrame's methods", () => {
  const { t } = newSession();

  it("selects and filters", async () => {
    const frame = t
      .filter("id IN (SELECT id + 1 FROM t)", col("id").lt(9))
      .selectExprs('"Unit Price" * id AS total', [
        '* EXCLUDE ("Unit Price")',
        "sum(id) OVER () AS s",
      ]);
    expect(await frame.toArray()).to.deep.equal([
      { total: 4, id: 2, Name: "b", s: 5 },
      { total: 12, id: 3, Name: null, s: 5 },
    ]);
  });

  it("gives an expression that later steps can use", async () => {
    const [total, plus] = ["sum(id * 2) AS total", "array_transform([id], x -> x + 1)"].map((sql) =>
      t.parseSqlExpr(sql),
    );
    const later = t.filter("id > 1").withColumn("id", col("id").mul(10));
    expect(await later.aggregate([], total).toArray()).to.deep.equal([{ total: 100 }]);
    expect(await rowsOf(later.select(plus))).to.deep.equal([[[21]], [[31]]]);
  });

  it("takes one expression and nothing after it", () => {
    expect(() => t.filter("id > 1 LIMIT 1")).to.throw("LIMIT in a SQL expression is not supported");
    expect(() => t.filter("true; DROP TABLE t")).to.throw("Expected one SQL statement");
    expect(() => t.selectExprs("id, name")).to.throw("Expected one SQL expression");
    expect(() => t.selectExprs("id", "id")).to.throw("Two columns are named");
    expect(() => t.filter("id > 1 AND nme = 'a'")).to.throw(
      "  1 | id > 1 AND nme = 'a'\n    |            ^",
    );
  });
});

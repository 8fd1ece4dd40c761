import { expect } from "chai";
import { SessionContext, udf } from "fusebook";
import { columnsOf } from "../frames.js";

const ROWS = 400;
const each = (value) => Array.from({ length: ROWS }, (_, row) => value(row));
const t = {
  id: each((row) => row),
  k: each((row) => (row * 7) % 50),
  v: each((row) => (row * 13) % ROWS),
};
const rowsOfT = each((row) => ({ id: t.id[row], k: t.k[row], v: t.v[row] }));

/** The ids of the matching pairs, by nested loops. */
function pairsWhere(test) {
  return rowsOfT.flatMap((a) => rowsOfT.filter((b) => test(a, b)).map((b) => `${a.id} ${b.id}`));
}

describe("the planner", () => {
  const ctx = new SessionContext({ batchSize: 16 });
  ctx.fromColumns(t, { name: "t" });

  for (const [operator, condition, test] of [
    ["HashJoin", "a.v = b.id", (a, b) => a.v === b.id],
    ["MergeJoin", "a.id = b.id", (a, b) => a.id === b.id],
    ["RangeJoin", "a.v > b.id + 390", (a, b) => a.v > b.id + 390],
    ["RangeJoin", "a.v BETWEEN b.id AND b.id + 2", (a, b) => a.v >= b.id && a.v <= b.id + 2],
    ["RangeJoin", "a.id < b.k AND a.v > b.v", (a, b) => a.id < b.k && a.v > b.v],
    ["NestedLoopJoin", "a.v + b.k = 5", (a, b) => a.v + b.k === 5],
  ]) {
    it(`takes a ${operator} for ${condition}`, async () => {
      const df = ctx.sql(`SELECT a.id || ' ' || b.id AS pair FROM t a JOIN t b ON ${condition}`);
      expect(df.executionPlan()).to.contain(`${operator}: `);
      expect((await columnsOf(df)).pair.sort()).to.deep.equal(pairsWhere(test).sort());
    });
  }

  it("passes a join's keys to the scan below another operator", async () => {
    const df = ctx.sql(`SELECT g.v, n FROM (SELECT v, count(*) AS n FROM t GROUP BY v) g
      JOIN (VALUES (13), (26), (-1)) w(v) ON g.v = w.v`);
    expect(df.executionPlan()).to.match(/Scan: .*runtime_filters=\[#1\]/);
    expect(await columnsOf(df)).to.deep.equal({ v: [13, 26], n: [1, 1] });
  });

  it("keeps only each group's first rows under a filter on their rank", async () => {
    const df = ctx.sql(
      `SELECT v FROM (SELECT k, v, rank() OVER (PARTITION BY k ORDER BY v) AS r FROM t) WHERE r = 1`,
    );
    expect(df.executionPlan()).to.contain("GroupTopK");
    const least = (k) => Math.min(...rowsOfT.filter((row) => row.k === k).map(({ v }) => v));
    expect((await columnsOf(df)).v).to.deep.equal(t.id.slice(0, 50).map(least));
  });

  it("streams over rows that are in order already", () => {
    expect(ctx.sql("SELECT * FROM t ORDER BY id").executionPlan()).to.not.contain("Sort");
    expect(ctx.sql("SELECT * FROM t ORDER BY v").executionPlan()).to.contain("Sort");
    expect(ctx.sql("SELECT id, sum(v) FROM t GROUP BY id").executionPlan()).to.contain(
      "SortedAggregate",
    );
    expect(ctx.sql("SELECT sum(v) OVER (ORDER BY id) FROM t").executionPlan()).to.contain(
      "input=sorted",
    );
  });

  it("gives both uses of a volatile WITH query the same rows", async () => {
    const df = ctx.sql(`WITH r AS (SELECT id, random() AS x FROM t)
      SELECT count(*) AS n, count(DISTINCT a.x) AS d FROM r a JOIN r b ON a.id = b.id AND a.x = b.x`);
    expect(await columnsOf(df)).to.deep.equal({ n: [ROWS], d: [ROWS] });
  });

  it("runs a costly WITH query once", async () => {
    let calls = 0;
    ctx.registerUdf(
      udf((v) => (calls++, v), ["Int64"], "Int64", { volatility: "immutable", name: "counted" }),
    );
    const df = ctx.sql(`WITH g AS (SELECT k, sum(counted(v)) AS s FROM t GROUP BY k)
      SELECT count(*) AS n FROM g a JOIN g b ON a.k = b.k AND a.s = b.s`);
    expect(await columnsOf(df)).to.deep.equal({ n: [50] });
    expect(calls).to.equal(ROWS);
  });
});

describe("a join on sparse whole numbers", () => {
  const ctx = new SessionContext();
  const held = [-70_000, 31, 32, 32, 900_000];
  const sought = [...held, -70_001, 33, 900_001, 31 + 2 ** 32, ...each((row) => row * 1000 + 7)];
  ctx.fromColumns({ k: held, z: held.map(() => 0) }, { name: "held" });

  for (const [name, keys] of Object.entries({ plain: sought, null: [...sought, null] })) {
    it(`finds just the equal ones among ${name} keys`, async () => {
      ctx.fromColumns({ k: keys, z: keys.map(() => 0) }, { name: "sought" });
      for (const using of ["k", "k, z"]) {
        const { k } = await columnsOf(ctx.sql(`SELECT k FROM sought JOIN held USING (${using})`));
        expect(k).to.deep.equal([-70_000, 31, 32, 32, 32, 32, 900_000]);
      }
    });
  }
});

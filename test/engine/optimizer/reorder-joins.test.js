import { expect } from "chai";
import { SessionContext } from "fusebook";
import { Cardinality } from "#engine/optimizer/cardinality.js";
import { optimize, optimizeByStatistics } from "#engine/optimizer/index.js";
import { inputsOf } from "#engine/plan/plan.js";
import { rowsOf } from "./run-plan.js";

const ctx = new SessionContext();
const statistics = new Map();

/** A few rows that claim to be many, with these ranges. */
function table(name, rows, ranges) {
  const values = [3n, 1n, null, 2n, 1n];
  const df = ctx.fromColumns(
    Object.fromEntries(
      Object.keys(ranges).map((key, k) => [key, k ? values.toReversed() : values]),
    ),
  );
  const { source } = df.plan;
  const columns = Object.values(ranges).map(([min, max]) => ({ min, max }));
  statistics.set(source, { rows, exact: false, columns });
  Object.defineProperties(source, {
    description: { value: name },
    profile: { value: undefined },
    estimatedRows: { value: rows },
    statistics: { value: async () => statistics.get(source) },
  });
  ctx.registerView(name, df);
}

const planOf = (sql) => optimize(ctx.sql(sql).plan, { timeZone: null });

/** Such as `((a b) c)`, with each held side second. */
function shape(plan) {
  if (plan.kind === "scan") return plan.source.description;
  const inputs = inputsOf(plan).map(shape);
  return plan.kind === "join"
    ? `(${(plan.build === "left" ? inputs.reverse() : inputs).join(" ")})`
    : inputs[0];
}

describe("statistics", () => {
  before(() => {
    table("sales", 1e6, { day: [1, 1000], shop: [1, 100] });
    table("days", 1000, { day_id: [1, 1000], year: [1, 50] });
    table("shops", 100, { shop_id: [1, 100], is_open: [0, 1] });
  });

  for (const [from, rows] of [
    ["days WHERE year = 7", 20],
    ["days WHERE year IN (1, 2) OR day_id <= 500", 520],
    ["days WHERE day_id > 100 AND day_id <= 200", 100],
    ["sales JOIN days ON day = day_id WHERE year BETWEEN 1 AND 5", 1e5],
    ["sales WHERE shop IN (SELECT shop_id FROM shops WHERE shop_id <= 10)", 1e5],
    ["(SELECT DISTINCT day, shop FROM sales)", 1e5],
  ]) {
    it(`put ${from} at ${rows} rows`, () => {
      const estimate = new Cardinality(statistics).rows(planOf(`SELECT * FROM ${from}`));
      expect(estimate).to.be.closeTo(rows, rows / 1000);
    });
  }

  const STAR = `FROM sales, shops, days
    WHERE shop = shop_id AND day = day_id AND is_open = 1 AND year <= 2`;

  it("put the more selective join first, where no order is observed", async () => {
    const plan = planOf(`SELECT count(*), sum(day) ${STAR}`);
    const { plan: reordered } = await optimizeByStatistics(plan);
    expect([shape(plan), shape(reordered)]).to.deep.equal([
      "((sales shops) days)",
      "((sales days) shops)",
    ]);
    expect(await rowsOf(reordered)).to.deep.equal(await rowsOf(plan));
  });

  it("leave the joins under unsorted rows, ties and sums of floats", async () => {
    for (const sql of [
      `SELECT * ${STAR}`,
      `SELECT * ${STAR} ORDER BY day`,
      `SELECT sum(day * 0.1) ${STAR}`,
    ]) {
      expect(shape((await optimizeByStatistics(planOf(sql))).plan)).to.equal(
        "((sales shops) days)",
      );
    }
  });
});

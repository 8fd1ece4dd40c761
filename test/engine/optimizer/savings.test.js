import { expect } from "chai";
import { SessionContext } from "fusebook";
import { optimize } from "#engine/optimizer/index.js";
import { printPlan } from "#engine/plan/print.js";
import { rowsOf } from "./run-plan.js";

const ctx = new SessionContext();
const MOST = 2n ** 63n - 1n;

const createTables = () =>
  ctx.run(`
    CREATE TABLE t (a BIGINT, b INT, x DOUBLE) AS VALUES
      (3, 1, 0.0), (1, 2, -0.0), (NULL, 3, 1e16), (1, NULL, 1.0), (2, 0, -1e16), (3, 1, NULL);
    CREATE TABLE u (k BIGINT, v SMALLINT) AS VALUES (3, 1), (NULL, 2), (1, NULL), (3, 4), (7, 1);
    CREATE TABLE huge (a BIGINT) AS VALUES (${MOST - 2n}), (${-MOST + 2n}), (NULL);
    CREATE TABLE large (a BIGINT) AS VALUES (${MOST / 2n}), (${MOST / 2n - 4n});
    CREATE TABLE times (d DATE, s TIMESTAMP) AS VALUES
      ('1969-12-31', '1969-12-31 23:59:59.5'), ('2020-01-01', '2020-01-01'), (NULL, NULL),
      ('2020-12-31', '2020-12-31 23:59:59.999999999'), ('2021-01-01', '2021-01-01')`);

const outcome = (plan) => rowsOf(plan).catch((error) => error.name);

/** The optimized plan matches `has` and not `lacks`, and gives the same rows in the same order. */
function check(sql, { has, lacks, fails = false }) {
  it(sql.replace(/\s+/g, " "), async () => {
    const { plan } = ctx.sql(sql);
    const optimized = optimize(plan, { timeZone: null });
    if (has) expect(printPlan(optimized)).to.match(has);
    if (lacks) expect(printPlan(optimized)).not.to.match(lacks);
    const expected = await outcome(plan);
    expect(expected === "ExecutionError").to.equal(fails);
    expect(await outcome(optimized)).to.deep.equal(expected);
  });
}

describe("the optimizer's rules that save work", () => {
  before(createTables);

  describe("comparisons", () => {
    check("SELECT NOT (1 > a OR x = 0) FROM t", { has: /a >= .*x != /, lacks: /NOT.* AS/ });
    check("SELECT a = 1 OR a = 2 OR a IN (5, 6) FROM t", { has: /a IN [^O]* AS/ });
    check("SELECT a = 1 OR a = NULL FROM t", { lacks: / IN / });
    check("SELECT * FROM t WHERE CAST(b AS BIGINT) > 1", { lacks: /CAST/ });
    check("SELECT * FROM t WHERE CAST(b AS BIGINT) < 5000000000", { has: /CAST/ });
    check("SELECT * FROM huge WHERE CAST(a AS INT) = 1", { has: /CAST/, fails: true });
    check(
      "SELECT CASE WHEN 1 > 2 THEN 1 / b WHEN a > 1 THEN a WHEN true THEN 0 ELSE 1 / b END AS c FROM t",
      { lacks: /\// },
    );
    for (const test of [
      "= 2020",
      "< 2020",
      "<= 2020",
      "> 1969",
      ">= 2021",
      "BETWEEN 1969 AND 2020",
    ]) {
      check(
        `SELECT extract(year FROM d) ${test} AS p, extract(year FROM s) ${test} AS q FROM times`,
        { lacks: /date_part/ },
      );
    }
    check("SELECT * FROM times WHERE extract(year FROM s) < 3000", { has: /date_part/ });
    check("SELECT * FROM times WHERE CAST(s AS DATE) = '1969-12-31'", { has: /s >=, s </ });
  });

  describe("steps with no rows", () => {
    const NONE = "(SELECT * FROM u WHERE 1 = 2) u";
    check(
      "SELECT * FROM (SELECT 'p' AS tag, a FROM t UNION ALL SELECT 'q', k FROM u) WHERE tag = 'q'",
      { lacks: /Union|Filter/ },
    );
    for (const how of ["INNER", "LEFT", "RIGHT", "FULL", "LEFT ANTI", "LEFT SEMI"]) {
      check(`SELECT * FROM t ${how} JOIN ${NONE} ON a = k`, { lacks: /Join/ });
    }
    check(`SELECT a IN (SELECT k FROM ${NONE}), (SELECT k FROM ${NONE}) FROM t`, {
      lacks: /mark on/,
    });
    check("SELECT * FROM t FULL JOIN u ON false", { has: /Join/ });
    check(`SELECT k, count(*) FROM ${NONE} GROUP BY k`, { lacks: /Aggregate/ });
    check(`SELECT k, count(*) FROM ${NONE} GROUP BY ROLLUP (k)`, { has: /Aggregate/ });
    check("SELECT count(*) FROM (SELECT * FROM t ORDER BY a LIMIT 0)", { has: /no rows/ });
  });

  describe("filters across join keys", () => {
    const TOTALS = "(SELECT k, sum(v) AS s FROM u GROUP BY k) u";
    check(`SELECT * FROM t LEFT JOIN ${TOTALS} ON a = k WHERE a > 1`, { has: /\[k >\]/ });
    check("SELECT * FROM t JOIN u ON a = v WHERE a IN (1, 2)", { has: /\[v in\]/ });
    check("SELECT * FROM t JOIN u ON a = v WHERE a < 100000", { lacks: /\[v </ });
    check("SELECT * FROM t LEFT JOIN u ON a = k AND k > 1", { lacks: /\[a >/ });
    check("SELECT * FROM t JOIN (SELECT * FROM u LIMIT 2) u ON a = k WHERE a = 1", {
      lacks: /\[k =/,
    });
  });

  describe("joins", () => {
    check("SELECT * FROM t LEFT JOIN u ON a = k WHERE k IS NULL", { has: /anti/ });
    check("SELECT * FROM t LEFT JOIN u ON a = k WHERE v IS NULL", { lacks: /anti/ });
    check("SELECT * FROM t LEFT JOIN u ON a IS NOT DISTINCT FROM k WHERE k IS NULL", {
      lacks: /anti/,
    });
    check("SELECT DISTINCT b FROM t JOIN u ON a = k", { has: /semi/ });
    check("SELECT max(v) FROM t JOIN u ON a = k", { has: /semi/ });
    check("SELECT DISTINCT v FROM t JOIN u ON a = k", { lacks: /semi/ });
    check("SELECT sum(b) FROM t JOIN u ON a = k", { lacks: /semi/ });
    check("SELECT b FROM t LEFT JOIN (SELECT DISTINCT k FROM u) u ON a = k", { lacks: /Join/ });
    check("SELECT b FROM t LEFT JOIN (SELECT DISTINCT k, v FROM u) u ON a = k", { has: /Join/ });
  });

  describe("sorts, windows and distincts", () => {
    const SORTED = "(SELECT * FROM t ORDER BY b DESC)";
    check(`SELECT sum(a), count(x) FROM ${SORTED}`, { lacks: /Sort/ });
    check(`SELECT sum(x) FROM ${SORTED}`, { has: /Sort/ });
    check(`SELECT a, count(*) FROM ${SORTED} GROUP BY a`, { has: /Sort/ });
    check(`SELECT a, count(*) FROM ${SORTED} GROUP BY a ORDER BY a`, { lacks: /b DESC/ });
    check(`SELECT a, max(b) FROM ${SORTED} GROUP BY ROLLUP (a) ORDER BY a`, { lacks: /b DESC/ });
    check(`SELECT a, count(*) FROM ${SORTED} GROUP BY a ORDER BY 2`, { has: /b DESC/ });
    check(`SELECT x FROM ${SORTED} GROUP BY x ORDER BY x`, { has: /b DESC/ });
    check(`SELECT sum(a) FROM (SELECT * FROM ${SORTED} LIMIT 2)`, { has: /b DESC/ });
    check("SELECT * FROM t ORDER BY a, b, a DESC", { lacks: /DESC/ });
    check("SELECT count(*) FROM (SELECT rank() OVER (ORDER BY a) FROM t)", { lacks: /Window/ });
    check("SELECT b FROM (SELECT b, rank() OVER (ORDER BY a) FROM t)", { has: /Window/ });
    check("SELECT DISTINCT a, count(*) FROM t GROUP BY a", { lacks: /aggregates=\[\]/ });
    check("SELECT DISTINCT a FROM t GROUP BY ROLLUP (a)", { has: /keys=[^]*keys=/ });
    check("SELECT a FROM t UNION SELECT k FROM u UNION SELECT a FROM huge", {
      lacks: /keys=[^]*keys=/,
    });
  });

  describe("aggregates", () => {
    check("SELECT a - 1, a, 'p', count(*) FROM t GROUP BY 1, 2, 3", { has: /keys=\[t.a\]/ });
    check("SELECT 'p', count(*) FROM t WHERE a > 9 GROUP BY 1", { lacks: /keys=\[\]/ });
    check("SELECT x, CAST(x AS VARCHAR) AS s FROM t GROUP BY 1, 2", { has: /keys=\[t.x, / });
    check("SELECT a, a + 3 FROM huge GROUP BY 1, 2", { has: /keys=\[huge.a\]/, fails: true });

    const sums = (terms, suffix = "") => terms.map((term, k) => `sum(${term}) ${suffix} AS s${k}`);
    const TWO_SUMS = /aggregates=\[sum[^s]*sum[^s]*count[^s]*\]/;
    const shifted = sums(["a + 1", "a - 2", "2 + a", "a", "a - 1"]);
    check(`SELECT b, ${shifted} FROM t GROUP BY ROLLUP (b)`, { has: TWO_SUMS });
    check(`SELECT ${shifted} FROM t WHERE a > 9`, { has: TWO_SUMS });
    check(`SELECT ${shifted} FROM huge`, { has: TWO_SUMS });
    check(`SELECT ${shifted} FROM large`, { has: TWO_SUMS });
    check(`SELECT ${shifted}, sum(a + 3) FROM huge`, { has: TWO_SUMS, fails: true });
    check(`SELECT ${shifted}, sum(a + 3) FROM large`, { has: TWO_SUMS, fails: true });
    check(`SELECT ${sums(["b", "b + 1", "b + 2", "b + 3"], "FILTER (WHERE a > 1)")} FROM t`, {
      has: /count/,
    });
    check(`SELECT ${sums(["x", "x + 1", "x + 2", "x + 3"])} FROM t`, { lacks: /count/ });

    const TWO_SCANS = /columns=\[a[^]*columns=\[a/;
    check(
      `SELECT k, (SELECT sum(6 / b) FROM t WHERE b <> 0 AND a > 0) AS p, (SELECT count(*) + 1 FROM t WHERE a = 2) AS q,
      (SELECT max(v) FROM u) AS r, (SELECT min(x) FROM t WHERE a > 9) AS s FROM u`,
      { lacks: TWO_SCANS },
    );
    check(
      "SELECT * FROM (SELECT count(DISTINCT a) FROM t), (SELECT avg(b) FILTER (WHERE b > 1) FROM t WHERE a = 1)",
      { lacks: /Join/ },
    );
  });
});

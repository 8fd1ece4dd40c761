import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { col, ExecutionError, SessionContext, udf } from "fusebook";
import { workers } from "#engine/exec/parallel/pool.js";
import { Team } from "#engine/exec/parallel/team.js";
import { digestOf, failureOf } from "../frames.js";
import { preferWorkers } from "./workers.js";

// Enough rows for three pieces.
const ROWS = 600_000;

describe("threads", () => {
  const ctx = new SessionContext();
  const { offer } = Team.prototype;
  const folder = mkdtempSync(join(tmpdir(), "fusebook-"));
  const csv = join(folder, "quoted.csv");
  const left = preferWorkers();

  before(async () => {
    await ctx.run(`CREATE TABLE t AS
      SELECT id, many, ['up', 'down'][id % 2 + 1] AS side, CASE WHEN many % 11 > 0 THEN ['k0', 'k1', 'k2'][many % 3 + 1] END AS few,
             CASE WHEN many % 13 > 0 THEN sin(many) * 1e6 END AS x
      FROM (SELECT value AS id, value * 7919 % 100003 AS many FROM range(${ROWS}))`);
    ctx.fromColumns({ k: ["k1", "k1", "k2", "k9"], v: [1, 2, 3, 4] }, { name: "u" });
    const lines = Array.from(
      { length: 250_000 },
      (_, n) => `${n % 5},"line\n""${n % 3}"",\n",${n / 7}\n`,
    );
    writeFileSync(csv, `k,text,x\n${lines.join("")}`);
    ctx.registerCsv("quoted", csv);
  });

  beforeEach(() => void ctx.configure({ threads: 3 }));
  afterEach(() => void Object.assign(Team.prototype, { offer }));
  after(() => rmSync(folder, { recursive: true }));

  const queries = {
    "a filter and a projection":
      "SELECT id, upper(few), [x, many], struct(few) FROM t WHERE many % 99 = 0",
    "few groups":
      "SELECT few, sum(x), stddev(x), count(x), min(x), last_value(id), approx_distinct(many), approx_median(x) FROM t GROUP BY few",
    "no groups": "SELECT avg(x), max(few) FROM t",
    "many groups": "SELECT many, sum(x) FROM t WHERE id % 2 = 0 OR id < 70000 GROUP BY many",
    "tasks of several pieces":
      "SELECT many % 17000 AS k, sum(x), avg(x), sum(id), max(id), min(x) FROM t GROUP BY k",
    "groups that are a stored string's codes": "SELECT side, sum(x), count(*) FROM t GROUP BY side",
    "groups that grow many late":
      "SELECT * FROM (SELECT id / 70000 * id AS k, sum(x) FROM t GROUP BY k) OFFSET 500000",
    "an aggregate that cannot merge": "SELECT few, median(x) FROM t WHERE id % 2 = 0 GROUP BY few",
    "a join": "SELECT id, k, v FROM t LEFT JOIN u ON few = k AND v < many WHERE many < 9000",
    "a join under groups": "SELECT v, sum(x) FROM t LEFT JOIN u ON few = k GROUP BY v",
    "a sort": "SELECT id FROM t ORDER BY many DESC, x OFFSET 550000",
    "a CSV file with quoted line breaks":
      "SELECT k, text, sum(x), count(*) FROM quoted GROUP BY k, text",
  };
  for (const [name, sql] of Object.entries(queries)) {
    it(`give the same bits as one thread for ${name}`, async () => {
      ctx.configure({ threads: 1 });
      const alone = await digestOf(ctx.sql(sql));
      ctx.configure({ threads: 3 });
      // A quick query may end before it has asked for help.
      for (let tries = 0, before = left.tasks; left.tasks === before; tries++) {
        expect(tries).to.be.below(20);
        expect(await digestOf(ctx.sql(sql))).to.equal(alone);
      }
    });
  }

  it("convert to the Arrow that one thread gives", async () => {
    const df = ctx.sql(
      "SELECT id * 9007199254 AS id, -many AS many, few, x FROM t WHERE many % 3 > 0",
    );
    const digest = async () => {
      const table = await df.toArrowTable();
      return [table.numRows, String(table.schema), await digestOf(ctx.fromArrow(table))];
    };
    ctx.configure({ threads: 1 });
    const alone = await digest();
    expect(alone[2]).to.equal(await digestOf(df));
    ctx.configure({ threads: 3 });
    const before = left.tasks;
    expect(await digest()).to.deep.equal(alone);
    expect(left.tasks).to.be.above(before);
  });

  it("add up pieces to the sums that arithmetic gives", async () => {
    const half = ROWS / 2;
    for (const key of ["id % 2", "side"]) {
      const df = ctx.sql(`SELECT sum(id) AS s, first_value(id) AS f FROM t GROUP BY ${key}`);
      expect(await df.toArray()).to.deep.equal([
        { s: half * (half - 1), f: 0 },
        { s: half * half, f: 1 },
      ]);
    }
    // Group k has the 30 ids k, k + 20000 and so on.
    const wrong =
      ctx.sql(`SELECT k FROM (SELECT id % 20000 AS k, sum(id) AS s, max(id) AS most FROM t GROUP BY k)
      WHERE s != 30 * k + 435 * 20000 OR most != k + 29 * 20000`);
    expect(await wrong.count()).to.equal(0);
  });

  it("leave a user's closure on the caller's thread", async () => {
    let calls = 0;
    const counted = udf((id) => (calls++, id), ["Int64"], "Int64");
    const df = ctx
      .table("t")
      .filter(col("id").mod(10).eq(0))
      .filter(counted(col("id")).ge(0));
    expect([await df.count(), calls]).to.deep.equal([ROWS / 10, ROWS / 10]);
  });

  it("raise a row's error as one thread does, and only if the row is reached", async () => {
    const df = ctx.sql("SELECT 1 / (id - 590000) FROM t WHERE many >= 0");
    const error = await failureOf(df.collect());
    expect(error).to.be.instanceOf(ExecutionError).with.property("message").that.matches(/zero/);
    expect((await df.limit(500_000).toArrowTable()).numRows).to.equal(500_000);
  });

  it("stop with the query, and serve the next", async () => {
    // The first piece is quick, and the next would take minutes.
    const df = ctx.sql(
      "SELECT a.id FROM t a, (SELECT x FROM t LIMIT 90000) b WHERE a.id > 70000 AND a.x * b.x = 1",
    );
    const error = await failureOf(df.collect({ signal: AbortSignal.timeout(300) }));
    expect(error.name).to.equal("TimeoutError");
    expect(await ctx.table("t").filter(col("id").ge(0)).count()).to.equal(ROWS);
  });

  it("fail the query if one dies, and are replaced", async () => {
    // As if a worker had taken the task, and died on it.
    Team.prototype.offer = ({ claim }) => void (claim.fill(1), workers[0]?.terminate());
    const error = await failureOf(ctx.sql("SELECT sum(sin(id) + cos(x)) FROM t").collect());
    Team.prototype.offer = offer;
    expect(error)
      .to.be.instanceOf(ExecutionError)
      .with.property("message")
      .that.contains("A worker thread died");
    expect(await ctx.table("t").filter(col("id").ge(0)).count()).to.equal(ROWS);
  });

  it("never keep a script alive, even with a stream left open", () => {
    const script = `
      import { SessionContext } from "fusebook";
      import { workers } from "#engine/exec/parallel/pool.js";
      const stream = new SessionContext({ threads: 2 }).readCsv(process.argv[1]).executeStream();
      while (workers.length === 0 && !(await stream.next()).done);
      console.log(workers.length);`;
    const args = ["--input-type=module", "-e", script, csv];
    expect(execFileSync(process.execPath, args, { timeout: 25_000, encoding: "utf8" })).to.equal(
      "1\n",
    );
  });
});

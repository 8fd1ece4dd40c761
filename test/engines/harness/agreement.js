// The tests that every engine gets. `engineOf` gives the engine once it has started.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { col, functions as f, SessionContext } from "fusebook";
import { QUERIES, TABLES } from "../../conformance/tpch/queries.js";
import { seeded } from "../../differential/harness/samples.js";
import { loadSuite, suiteNames } from "../../differential/harness/suites.js";
import { query as randomQuery } from "../../engine/optimizer/random-queries.js";
import { compare, scopesFor } from "./compare.js";
import { ESTIMATES, isKnown } from "./known-differences.js";

async function expectAgreement(engine, remote, local, spec) {
  const { refused, problems } = await compare(engine, remote, local, spec);
  if (refused > 0) engine.check(remote);
  expect(problems).to.deep.equal([]);
}

/** Each of plans.js must agree, unless `refusals` has the start of the message that refuses it. */
export async function plansAgree(engineOf, refusals = {}) {
  const { tables, cases } = await loadSuite("../../engines/plans");
  return () => {
    let scopes;
    before(async () => (scopes = await scopesFor(engineOf(), tables)));
    for (const { title, query } of cases) {
      it(title, async () => {
        const [remote, local] = [query(scopes.remote), query(scopes.local)];
        if (title in refusals) expect(() => engineOf().check(remote)).to.throw(refusals[title]);
        else await expectAgreement(engineOf(), remote, local);
      });
    }
  };
}

/** One in every `stride` differential cases, or all with EVERY_CASE=1. At least `least` columns must run. */
export function suitesAgree(engineOf, { stride, least }) {
  let written = 0;
  for (const name of suiteNames()) {
    it(name, async function () {
      this.timeout(0);
      const engine = engineOf();
      const { tables, cases } = await loadSuite(name);
      const scopes = await scopesFor(engine, tables);
      const step = process.env.EVERY_CASE ? 1 : stride(cases.length);
      const problems = [];
      for (const { title, query, unordered } of cases.filter((_, k) => k % step === 0)) {
        const local = builtOrNot(() => query(scopes.local));
        if (!local) continue;
        const outcome = await compare(engine, query(scopes.remote), local, {
          unordered,
          typesOnly: ESTIMATES.test(title),
        });
        written += outcome.written;
        const unknown = outcome.problems.filter(
          (problem) => !isKnown(engine.dialect, title, problem),
        );
        problems.push(...unknown.map((problem) => `${title}: ${problem}`));
      }
      expect(problems).to.deep.equal([]);
    });
  }
  it("are not simply refused", () => expect(written).to.be.at.least(least));
}

/** Many cases are queries that Fusebook must refuse to build. */
function builtOrNot(build) {
  try {
    return build();
  } catch (error) {
    if (/^(Plan|Execution|Unsupported)Error$/.test(error.name)) return undefined;
    throw error;
  }
}

/** `register(name, path)` gives the engine one of the Parquet files. */
export function tpchAgrees(engineOf, register) {
  const local = new SessionContext();
  let folder;
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "fusebook-tpch-"));
    execFileSync("tpchgen-cli", ["parquet", "--scale-factor", "0.01", "--output-dir", folder], {
      stdio: "ignore",
    });
    for (const name of TABLES) {
      const path = join(folder, `${name}.parquet`);
      local.registerParquet(name, path);
      await register(name, path);
    }
  });
  after(() => rmSync(folder, { recursive: true }));
  for (const [name, query] of Object.entries(QUERIES)) {
    it(name, () => expectAgreement(engineOf(), engineOf().ctx.sql(query), local.sql(query)));
  }
}

/** `onEngine` makes a frame of small local tables run on the engine. */
export function randomQueriesAgree(engineOf, count, onEngine = (df) => df) {
  it("random queries agree", async () => {
    let written = 0;
    for (const df of fc.sample(randomQuery, { seed: 9, numRuns: count })) {
      const outcome = await compare(engineOf(), onEngine(df), df, { unordered: true });
      expect(outcome.problems, df.logicalPlan()).to.deep.equal([]);
      written += Number(outcome.refused === 0);
    }
    expect(written).to.be.above(count * 0.7);
  });
}

export function estimatesAgree(engineOf) {
  it("estimates are within their errors", async () => {
    const random = seeded(9);
    const x = Array.from({ length: 20_000 }, () => Math.floor(-Math.log(random()) * 5000));
    const df = await engineOf().load(
      "skewed",
      await new SessionContext().fromColumns({ x }).toArrowTable(),
    );
    const estimates = [
      f.approxDistinct(col("x")),
      f.approxMedian(col("x")),
      f.approxPercentileCont(col("x"), 0.9),
    ];
    const columns = await engineOf().run(
      df.aggregate(
        [],
        estimates.map((estimate, k) => estimate.alias(`e${k}`)),
      ),
    );
    const [distinct, median, high] = columns.map(({ values }) => values[0]);
    const rankOf = (value) => x.filter((other) => other <= value).length / x.length;
    expect(distinct / new Set(x).size).to.be.closeTo(1, 0.03);
    expect(rankOf(median)).to.be.closeTo(0.5, 0.01);
    expect(rankOf(high)).to.be.closeTo(0.9, 0.01);
  });
}

/** The queries of the Aggregation notebook, each as a function of the scope that its cells have. */
export function aggregationPage() {
  const notebook = JSON.parse(
    readFileSync(new URL("../../../notebooks/aggregation.ipynb", import.meta.url)),
  );
  const cells = notebook.cells
    .filter((cell) => cell.cell_type === "code")
    .map((cell) => cell.source.join(""));
  let declarations = "";
  return cells.map((cell) => {
    const code = cell.replace(/^(import|const (ctx|df) =) .*$/gm, "");
    const start = code.search(/^df\b/m);
    declarations += code.slice(0, start);
    const query = new Function(
      "scope",
      `with (scope) { ${declarations}\nreturn ${code.slice(start)} }`,
    );
    return { text: code.slice(start), query };
  });
}

import { readFileSync } from "node:fs";
import { expect } from "chai";
import * as fusebook from "fusebook";
import { isSameError } from "../conformance/errors/compare.js";
import { answerOf, comparable, snapFloats } from "./harness/answer.js";
import { Calls, EXCEPTIONS } from "./harness/completeness.js";
import { fixtureUrl, loadSuite, suiteNames } from "./harness/suites.js";

const calls = new Calls();
let casesLeft = 0;

async function check(spec, recorded, scope) {
  casesLeft--;
  expect(recorded, "no recorded answer; run record.js").to.be.an("object");
  const run = async () => {
    const df = spec.query(scope);
    if (!recorded.error) calls.add(df.plan);
    return answerOf(df);
  };
  if (recorded.error) {
    const outcome = await run().catch((error) => error);
    const both = `DataFusion says: ${recorded.error}\nFusebook says: ${outcome.message}\n`;
    expect(isSameError(recorded.error, outcome), both).to.equal(true);
    return;
  }
  const { normalize = (answer) => answer, tolerance = 1e-12 } = spec;
  const [actual, expected] = [await run(), recorded].map((each) =>
    comparable(normalize(each), spec),
  );
  for (const [k, column] of actual.entries()) {
    if (/Float\d+\)*(,|$)/.test(column.heading)) {
      column.values = snapFloats(column.values, expected[k]?.values, tolerance);
    }
  }
  expect(actual).to.deep.equal(expected);
}

// ONLY_SUITES=a,b skips loading the others, which is quicker than --grep.
for (const name of process.env.ONLY_SUITES?.split(",") ?? suiteNames()) {
  const { tables, cases } = await loadSuite(name);
  casesLeft += cases.length;
  describe(`differential ${name}`, () => {
    const ctx = new fusebook.SessionContext();
    const scope = { ...fusebook, f: fusebook.functions, ctx };
    let fixture;

    before(() => {
      fixture = JSON.parse(readFileSync(fixtureUrl(name), "utf8"));
      for (const [key, table] of Object.entries(tables))
        scope[key] = ctx.fromArrow(table, { name: key });
    });

    for (const spec of cases) it(spec.title, () => check(spec, fixture[spec.title], scope));
  });
}

describe("the differential suites", () => {
  it("compare values for every function and operator, but for the listed exceptions", function () {
    if (process.env.ONLY_SUITES || casesLeft > 0) this.skip();
    expect(calls.missed.sort()).to.deep.equal(Object.keys(EXCEPTIONS).sort());
  });
});

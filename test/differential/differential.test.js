import { readFileSync } from "node:fs";
import { expect } from "chai";
import * as fusebook from "fusebook";
import { answerOf, comparable, snapFloats } from "./harness/answer.js";
import { fixtureUrl, loadSuite, suiteNames } from "./harness/suites.js";

async function check(spec, recorded, scope) {
  expect(recorded, "no recorded answer; run record.js").to.be.an("object");
  const run = async () => answerOf(spec.query(scope));
  if (recorded.error) {
    const outcome = await run().catch((error) => error);
    expect(outcome, `DataFusion says: ${recorded.error}`).to.be.instanceOf(fusebook.FusebookError);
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

// Runs the SQL of toSql on the real engines, and compares with Fusebook's own answers.
import { SessionContext } from "fusebook";
import {
  estimatesAgree,
  plansAgree,
  randomQueriesAgree,
  suitesAgree,
  tpchAgrees,
} from "./harness/agreement.js";
import { sqlEngine } from "./harness/engines.js";

const REFUSALS = {
  datafusion: {
    "a subquery of one row": "A subquery that may give several rows",
    "a subquery of several rows": "A subquery that may give several rows",
    "exists beside another test": "EXISTS or IN as a value",
  },
  duckdb: {},
  postgres: {
    "a NUL character": "Text with a NUL character",
    "a forward fill": "Ignoring nulls in a window",
    "a backward fill after a sort": "Ignoring nulls in a window",
  },
};

for (const [dialect, refusals] of Object.entries(REFUSALS)) {
  let engine;
  const engineOf = () => engine;
  const plans = await plansAgree(engineOf, refusals);

  describe(dialect, () => {
    before(() => (engine = sqlEngine(dialect)));
    after(() => engine.stop());

    describe("plans", plans);
    estimatesAgree(engineOf);
    randomQueriesAgree(engineOf, 100);
    describe("differential cases", () =>
      suitesAgree(engineOf, { stride: (count) => (count > 500 ? 5 : 1), least: 4000 }));
    describe("TPC-H", () =>
      tpchAgrees(engineOf, async (name, path) =>
        engine.load(name, await new SessionContext().readParquet(path).toArrowTable()),
      ));
  });
}

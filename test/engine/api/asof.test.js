import { expect } from "chai";
import fc from "fast-check";
import { col, functions as f, SessionContext } from "fusebook";
import { rowsOf } from "../sql/session.js";

const ctx = new SessionContext({ batchSize: 4 });
const frameOf = (rows, id) =>
  ctx.fromColumns(
    { k: rows.map(([k]) => k), t: rows.map(([, t]) => t), [id]: rows.map((_, row) => row) },
    { types: { k: "Int64", t: "Int64", [id]: "Int64" } },
  );

/** By a search of every right row. Of rows that tie, backward takes the last and forward the first. */
function nearest([k, t], right, { by, direction, allowExactMatches, tolerance = Infinity }) {
  const sign = direction === "backward" ? 1 : -1;
  const [best] = right
    .map(([key, time], row) => ({ key, time, row, gap: sign * (t - time) }))
    .filter(({ key, time }) => t !== null && time !== null && (!by || (k !== null && k === key)))
    .filter(({ gap }) => gap >= (allowExactMatches ? 0 : 1) && gap <= tolerance)
    .sort((a, b) => a.gap - b.gap || sign * (b.row - a.row));
  return best?.row ?? null;
}

describe("joinAsof", () => {
  it("gives each left row, in order, the right row that a search finds", () => {
    const rows = fc.array(fc.tuple(fc.option(fc.nat(2)), fc.option(fc.nat(9))), { maxLength: 14 });
    const options = fc.record({
      by: fc.constantFrom(undefined, "k"),
      direction: fc.constantFrom("backward", "forward"),
      allowExactMatches: fc.boolean(),
      tolerance: fc.constantFrom(undefined, 0, 2),
      how: fc.constantFrom("left", "inner"),
    });
    const agrees = async (left, right, given) => {
      const joined = frameOf(left, "l").joinAsof(frameOf(right, "r"), "t", given);
      const expected = left.map((row, k) => [k, nearest(row, right, given)]);
      expect(await rowsOf(joined.select("l", "r"))).to.deep.equal(
        expected.filter(([, found]) => given.how === "left" || found !== null),
      );
    };
    return fc.assert(fc.asyncProperty(rows, rows, options, agrees), { seed: 18, numRuns: 80 });
  });

  it("finds the same rows where the planner indexes the left side", async () => {
    const left = frameOf(
      [3, null, 95, 0, 500].map((t) => [0, t]),
      "l",
    );
    const right = frameOf(
      Array.from({ length: 40 }, (_, row) => [0, 1 + row * 5]),
      "r",
    );
    const totals = { backward: [0 + 18 + 39, 3], forward: [1 + 19 + 0, 3] };
    for (const [direction, expected] of Object.entries(totals)) {
      const joined = left.joinAsof(right, "t", { direction });
      const total = joined.aggregate([], [f.sum(col("r")), f.count(col("r"))]);
      expect(total.executionPlan()).to.include("build=left");
      expect(await rowsOf(total)).to.deep.equal([expected]);
    }
  });

  it("keeps both of a pair of names, and takes a tolerance in time", async () => {
    const days = ctx.sql("FROM VALUES (DATE '2024-03-02'), (DATE '2024-03-03') t(day)");
    const rates = ctx.sql("SELECT TIMESTAMP '2024-03-01 18:00:00' AS since, 7 AS rate");
    const joined = days.joinAsof(rates, ["day", "since"], { tolerance: "29 hours" });
    expect(joined.schema().names).to.deep.equal(["day", "since", "rate"]);
    expect(await joined.collectColumn("rate")).to.deep.equal([7, null]);
    expect(() => days.joinAsof(rates, ["day", "since"], { tolerance: 3 })).to.throw("5 minutes");
    expect(() => rates.joinAsof(rates, "rate", { tolerance: null })).to.throw("a number from 0");
    expect(() => days.joinAsof(rates, { on: "day" })).to.throw("a pair of names");
    expect(() => days.joinAsof(rates, "day")).to.throw('No column named "day"');
  });

  it("joins a frame to itself", async () => {
    const t = ctx.fromColumns({ t: [5, 1, 3], v: ["c", "a", "b"] });
    expect(await rowsOf(t.joinAsof(t, "t", { allowExactMatches: false }))).to.deep.equal([
      [5, "c", "b"],
      [1, "a", null],
      [3, "b", "a"],
    ]);
  });
});

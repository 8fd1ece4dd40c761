import { expect } from "chai";
import { col, functions as f, selectors as s, SessionContext } from "fusebook";

const ctx = new SessionContext({ batchSize: 2 });

/** The rows as text, with `-` for null. */
async function shown(frame) {
  const text = frame.cast(Object.fromEntries(frame.schema().names.map((name) => [name, "Utf8"])));
  const lines = (await text.toArray()).map((row) => Object.values(row).map((cell) => cell ?? "-"));
  return lines.map((line) => line.join(" "));
}

describe("selectors", () => {
  const t = ctx.sql("SELECT 1 id, 'a' name, 2.5 q1, 3::INT q2, DATE '2024-01-01' d, NULL::INT n");
  const chosen = (selector) => t.select(selector).schema().names.join(" ");

  it("choose by type and by name, in the frame's order", () => {
    expect(chosen(s.numeric())).to.equal("id q1 q2 n");
    expect(chosen(s.temporal().or(s.string()))).to.equal("name d");
    expect(chosen(s.integer().and(s.byType("Int32").not()))).to.equal("id");
    expect(chosen(s.matches(/q/g))).to.equal("q1 q2");
    expect(() => s.matches("q")).to.throw("a regular expression");
    expect(() => s.all().and("id")).to.throw("takes a selector");
  });

  it("stand for their columns in other verbs", async () => {
    expect(await shown(t.drop(s.numeric(), "d"))).to.deep.equal(["a"]);
    expect(await shown(t.unpivot(s.matches(/^q/), { index: [] }))).to.deep.equal([
      "q1 2.5",
      "q2 3.0",
    ]);
    expect(await t.fillNull(0, { subset: s.integer() }).collectColumn("n")).to.deep.equal([0]);
    expect(await shown(t.select(t.cols(s.float()).map((c) => c.mul(2))))).to.deep.equal(["5.0"]);
  });
});

describe("valueCounts", () => {
  const t = ctx.fromColumns({ k: ["b", null, "a", "a", "c"], n: [1, 1, 1, 2, 1] });

  it("puts the commonest first, and ties as they first appear", async () => {
    expect(await shown(t.valueCounts("k"))).to.deep.equal(["a 2", "b 1", "- 1", "c 1"]);
    expect(await t.valueCounts().count()).to.equal(5);
  });

  it("gives shares of the rows that it keeps", async () => {
    const shares = t.valueCounts("k", { normalize: true, dropNulls: true });
    expect(await shares.collectColumn("proportion")).to.deep.equal([0.5, 0.25, 0.25]);
    expect(() => t.valueCounts("k", { name: "k" })).to.throw("Two columns are named");
  });
});

describe("fillForward and fillBackward", () => {
  const t = ctx.fromColumns({ k: [1, 2, 1, 2, 1, 2], v: [null, 5, null, null, 7, null] });
  const filled = async (frame) => (await shown(frame.select("v"))).join("");

  it("fill in the frame's order, up to a limit", async () => {
    expect(await filled(t.fillForward())).to.equal("-55577");
    expect(await filled(t.fillBackward())).to.equal("55777-");
    expect(await filled(t.fillForward({ limit: 1 }))).to.equal("-55-77");
    expect(await filled(t.fillBackward({ limit: 1 }))).to.equal("55-77-");
    expect(await filled(t.fillForward({ subset: ["k"] }))).to.equal("-5--7-");
  });

  it("fill within keys, and in a given order", async () => {
    expect(await filled(t.fillForward({ partitionBy: "k" }))).to.equal("--7555");
    expect(await filled(t.fillForward({ orderBy: col("k").sort({ ascending: false }) }))).to.equal(
      "555557",
    );
  });

  it("see the rows that a later filter drops", async () => {
    expect(await filled(t.fillForward().filter("k = 1"))).to.equal("-57");
  });
});

describe("resample", () => {
  const events = (type, ...times) =>
    ctx.fromColumns({ t: times, n: times.map((_, k) => k + 1) }, { types: { t: type } });
  const using = [f.count(), f.sum(col("n")).add(1)];
  const NEW_YORK = 'Timestamp(ms, "America/New_York")';

  it("fills the gaps of each key with the aggregates of no rows", async () => {
    const t = events("Date32", "2000-05-01", "2000-01-05", "1999-11-30", null);
    expect(
      await shown(t.resample("t", { every: "3 months", by: col("n").mod(2), using })),
    ).to.deep.equal([
      "0 2000-01-01 1 3",
      "1 1999-10-01 1 4",
      "1 2000-01-01 0 -",
      "1 2000-04-01 1 2",
    ]);
    expect(await t.limit(0).resample("t", { every: "1 day", using }).count()).to.equal(0);
  });

  it("starts weeks on a Monday", async () => {
    const t = events("Date32", "2024-01-07", "2024-01-08");
    expect(await shown(t.resample("t", { every: "1 week", using: [] }))).to.deep.equal([
      "2024-01-01",
      "2024-01-08",
    ]);
  });

  it("follows a zone's days, and keeps both of an hour that repeats", async () => {
    const starts = (every, ...times) =>
      shown(events(NEW_YORK, ...times).resample("t", { every, using: [] }));
    expect(await starts("1 day", "2024-11-03T12:00:00Z", "2024-11-05T03:00:00Z")).to.deep.equal([
      "2024-11-03T00:00:00-04:00",
      "2024-11-04T00:00:00-05:00",
    ]);
    expect(await starts("1 hour", "2024-11-03T05:10:00Z", "2024-11-03T07:00:00Z")).to.deep.equal([
      "2024-11-03T01:00:00-04:00",
      "2024-11-03T01:00:00-05:00",
      "2024-11-03T02:00:00-05:00",
    ]);
  });

  it("refuses buckets that have no meaning", () => {
    const t = events("Date32", "2024-01-07");
    const mistakes = {
      "1 hour": "finer than Date32",
      "-1 day": "positive",
      "1 month 1 day": "positive",
      soon: "soon",
    };
    for (const [every, problem] of Object.entries(mistakes))
      expect(() => t.resample("t", { every, using })).to.throw(problem);
    expect(() => t.resample("n", { every: "1 day", using })).to.throw("dates or timestamps");
  });
});

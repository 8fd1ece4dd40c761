import { expect } from "chai";
import {
  col,
  ExecutionError,
  functions as f,
  SessionContext,
  udaf,
  udf,
  udtf,
  udwf,
  WindowFrame,
} from "fusebook";
import { expectColumns, failureOf, frame } from "../frames.js";

const df = frame({
  k: ["a", "b", "a", "a", "b"],
  n: [3, 1, null, 3, 2],
  s: ["p", "q", "r", "p", "t"],
});
const n = col("n");
const valuesOf = (expr) => df.select(expr.alias("v")).collectColumn("v");

describe("udf", () => {
  it("can use the variables around it", async () => {
    const factor = 10;
    expect(await valuesOf(udf((x) => x * factor, ["Int64"], "Int64")(n))).to.deep.equal([
      30,
      10,
      null,
      30,
      20,
    ]);
  });

  it("sees nulls only on request", async () => {
    const isMissing = udf((x) => x === null, ["Int64"], "Boolean", { nulls: "pass" });
    expect(await valuesOf(isMissing(n))).to.deep.equal([false, false, true, false, false]);
  });

  it("runs on batches, which it cannot corrupt", async () => {
    const data = frame({ x: [0.5, 1.5, 2.5] });
    const double = (vector) => vector.toArray().map((x, i, all) => (all[i] = x * 2));
    const doubled = data.select(
      udf(double, ["Float64"], "Float64", { batch: true })(col("x")).alias("y"),
      "x",
    );
    await expectColumns(doubled, { y: [1, 3, 5], x: [0.5, 1.5, 2.5] });
  });

  it("calls a volatile function for each row and each use", async () => {
    let calls = 0;
    const next = udf(() => calls++, [], "Int64", { volatility: "volatile" });
    const rows = await df.select(next().alias("a"), next().alias("b")).toArray();
    expect(new Set(rows.flatMap(Object.values)).size).to.equal(10);
  });

  it("is not run on rows that an earlier join dropped", async () => {
    const strict = udf((x) => x === 3 || expect.fail("saw a dropped row"), ["Int64"], "Boolean");
    expect(
      await df
        .join(frame({ k: ["a"] }), "k")
        .filter(strict(n))
        .count(),
    ).to.equal(2);
  });

  it("names itself in every failure", async () => {
    const cause = new RangeError("too big");
    const failure = (compute, options) =>
      failureOf(valuesOf(udf(compute, ["Int64"], "Int64", { name: "mine", ...options })(n)));
    const thrown = await failure(() => {
      throw cause;
    });
    expect(thrown)
      .to.be.instanceOf(ExecutionError)
      .and.include({ cause, message: 'The user function "mine" failed: too big' });
    expect((await failure(() => 0.5)).message).to.match(/"mine".*0.5 is not a whole number/);
    expect((await failure(() => Promise.resolve(1))).message).to.match(/"mine".*a Promise/);
    expect((await failure(() => [1], { batch: true })).message).to.match(
      /"mine".*must give 2 values.*gave 1/,
    );
  });

  it("refuses an argument that would lose something", () => {
    const whole = udf((x) => x, ["Int64"], "Int64", { name: "whole" });
    expect(() => df.select(whole(n.mul(0.5)))).to.throw("whole expects Int64, but got Float64");
  });
});

describe("udaf", () => {
  class Joined {
    text = "";
    update(value) {
      this.text += value;
    }
    evaluate() {
      return this.text;
    }
  }
  const joined = udaf(Joined, ["Utf8"], "Utf8");

  it("takes filter, distinct and ordering", async () => {
    const result = df.aggregate("k", [
      joined("s").alias("all"),
      joined("s", { filter: n.gt(2) }).alias("some"),
      joined("s")
        .distinct()
        .orderBy(col("s").sort({ ascending: false }))
        .build()
        .alias("set"),
    ]);
    await expectColumns(result, {
      k: ["a", "b"],
      all: ["prp", "qt"],
      some: ["pp", ""],
      set: ["rp", "tq"],
    });
  });

  it("slides over a window, with merge and without", async () => {
    class Merging extends Joined {
      merge(other) {
        this.text += other.text;
      }
    }
    for (const fn of [joined, udaf(() => new Merging(), ["Utf8"], "Utf8")]) {
      const window = fn("s").over({ windowFrame: new WindowFrame("rows", 2, 0) });
      expect(await valuesOf(window)).to.deep.equal(["p", "pq", "pqr", "qrp", "rpt"]);
    }
  });
});

describe("a user function that cannot work", () => {
  it("is refused if it is async", async () => {
    const later = async () => 1;
    for (const make of [udf, udwf])
      expect(() => make(later, [], "Int64")).to.throw(/cannot be async/);
    expect(() => udtf(later)).to.throw(/cannot be async/);
    const total = udaf(() => ({ update: later, evaluate: () => 0 }), ["Int64"], "Int64");
    const error = await failureOf(
      frame({ n: [1] })
        .aggregate([], total("n"))
        .toArray(),
    );
    expect(error.message).to.match(/Its update cannot be async/);
  });

  it("is told of a row outside its partition", async () => {
    const next = udwf(({ frame: rowsAround }) => [rowsAround(1)[0]], [], "Int64");
    const error = await failureOf(
      frame({ n: [1] })
        .select(next())
        .toArray(),
    );
    expect(error.message).to.match(/rows 0 to 0, and no row 1/);
  });
});

describe("udtf", () => {
  const ctx = new SessionContext();
  ctx.registerUdtf(udtf(() => [], { name: "nothing", types: { a: "Int8" } }));

  it("has its declared columns when it gives no rows", async () => {
    await expectColumns(ctx.sql("SELECT a FROM nothing()"), { a: [] });
  });

  it("takes only constants", () => {
    expect(() => ctx.sql("SELECT * FROM nothing(random())")).to.throw(/must be constants/);
  });
});

describe("udwf", () => {
  it("gets each partition in order, with its frames and peers", async () => {
    const describeRows = ({ args: [values], frame, peers }) =>
      values.map((value, row) => `${value} ${frame(row)} ${peers(row)}`);
    const call = udwf(describeRows, ["Int64"], "Utf8")(n, { partitionBy: "k", orderBy: n });
    expect(await valuesOf(call)).to.deep.equal([
      "3 0,1 0,2",
      "3 0,2 0,2",
      "null 0,3 2,3",
      "1 0,1 0,1",
      "2 0,2 1,2",
    ]);
  });
});

describe("user functions in SQL", () => {
  it("are found by name once registered, in that session alone", async () => {
    const ctx = new SessionContext();
    ctx.registerUdf(udf((x) => x + 1, ["Int64"], "Int64", { name: "next" }));
    ctx.registerUdaf(
      udaf(() => ({ update() {}, evaluate: () => 7 }), ["Int64"], "Int64", { name: "seven" }),
    );
    ctx.registerUdwf(
      udwf(({ length }) => Array(length).fill(length), [], "Int64", { name: "size" }),
    );
    ctx.registerUdtf(
      udtf((count) => Array.from({ length: count }, (_, i) => ({ i })), { name: "upto" }),
    );
    ctx.registerUdtf(udtf(() => df.aggregate("k", f.count().alias("c")), { name: "counts" }));

    await expectColumns(ctx.sql("SELECT next(i) AS a, size() OVER () AS b FROM upto(2)"), {
      a: [1, 2],
      b: [2, 2],
    });
    await expectColumns(ctx.sql("SELECT seven(c) AS a, sum(c) AS b FROM counts()"), {
      a: [7],
      b: [5],
    });
    expect(new SessionContext().udfs()).not.to.include("next");
    expect(ctx.deregisterUdf("next")).to.equal(true);
    expect(() => ctx.sql("SELECT next(1)")).to.throw(/next/);
  });
});

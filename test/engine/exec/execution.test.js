import { expect } from "chai";
import {
  col,
  DataFrame,
  ExecutionError,
  functions as f,
  lit,
  PlanError,
  SessionContext,
} from "fusebook";
import { fromValues } from "#engine/columns/values.js";
import { MAX_EXPRESSION_DEPTH } from "#engine/expr/bind.js";
import { MAX_PLAN_DEPTH } from "#engine/optimizer/index.js";
import { scan } from "#engine/plan/basic.js";
import { INT64 } from "#engine/types/data-type.js";
import { expectColumns, failureOf, frame, printedBy } from "../frames.js";

/** A frame that never ends, and a record of how it was read. */
function endless(options) {
  const log = { requests: [], batches: 0, closed: 0 };
  const source = {
    description: "endless",
    fields: ["a", "b"].map((name) => ({ name, type: INT64 })),
    *scan(request) {
      log.requests.push(request);
      try {
        for (;;) {
          const column = fromValues(
            INT64,
            Array.from({ length: 100 }, (_, i) => log.batches * 100 + i),
          );
          log.batches++;
          yield { length: 100, columns: request.projection.map(() => column) };
        }
      } finally {
        log.closed++;
      }
    },
  };
  return { log, df: new DataFrame(new SessionContext(options).session, scan(source)) };
}

describe("execution", () => {
  it("reads nothing until an action", () => {
    const { df, log } = endless();
    df.filter(col("a").gt(1)).sort("b").schema();
    expect(log.requests).to.deep.equal([]);
  });

  it("feeds text and HTML from one scan of only the rows and columns that it needs", async () => {
    const { df, log } = endless();
    const bundle = await df.select(col("b").add(1))[Symbol.for("Jupyter.display")]();
    expect(bundle).to.have.keys("text/plain", "text/html");
    expect(log.requests).to.have.length(1);
    expect(log.requests[0]).to.deep.include({ projection: [1], limit: 11 });
    expect(log).to.include({ batches: 1, closed: 1 });
  });

  it("previews a filter, a distinct and a join without reading to the end", async () => {
    const fresh = endless().df.filter(col("a").gt(500)).distinct();
    await expectColumns(fresh.select("a").limit(1), { a: [501] });
    const joined = endless().df.join(frame({ a: [150, 250] }), "a");
    await expectColumns(joined.select("b").limit(2), { b: [150, 250] });
  });

  it("closes the source when a stream is left early", async () => {
    const { df, log } = endless();
    for await (const batch of df.executeStream()) if (batch.numRows > 0) break;
    expect(log).to.include({ batches: 1, closed: 1 });
  });

  it("lets timers run, and stops on a signal with its reason", async () => {
    const { df, log } = endless();
    const controller = new AbortController();
    const reason = new Error("enough");
    setTimeout(() => controller.abort(reason), 1);
    expect(
      await failureOf(df.aggregate([], f.count()).collect({ signal: controller.signal })),
    ).to.equal(reason);
    expect(log.closed).to.equal(log.requests.length);
  });

  it("prints 20 rows for show", async () => {
    const lines = (await printedBy(() => endless().df.show())).split("\n");
    expect([lines.length, lines.at(-3), lines.at(-1)]).to.deep.equal([
      26,
      "| 19 | 19 |",
      "Data truncated.",
    ]);
  });

  it("gives each operator's rows and time with analyze", async () => {
    const df = frame({ a: [1, 2, 3] }).filter(col("a").gt(1));
    expect(await printedBy(() => df.explain({ analyze: true }))).to.match(
      /\nFilter: a > Int64\(1\) \[rows=2, time=[\d.]+ ms\]\n {2}Scan: memory .*\[rows=3, time=/,
    );
  });

  it("computes a guarded expression only on the rows that the guard lets through", async () => {
    const df = frame({ d: [0, 5, null] });
    const [guard, ratio] = [col("d").ne(0), lit(10).div(col("d"))];
    await expectColumns(df.select(f.when(guard, ratio).otherwise(-1).alias("r")), {
      r: [-1, 2, -1],
    });
    await expectColumns(df.select(guard.and(ratio.gt(1)).alias("r")), { r: [false, true, null] });
    await expectColumns(df.filter(guard).filter(ratio.gt(1)), { d: [5] });
    await expectColumns(df.aggregate([], f.sum(ratio, { filter: guard }).alias("r")), { r: [2] });
    expect(await failureOf(df.select(ratio).collect())).to.be.instanceOf(ExecutionError);
  });
});

describe("limits", () => {
  const hungry = {
    Sort: (df) => df.sort("a"),
    HashAggregate: (df) => df.aggregate("a", f.count()),
    Distinct: (df) => df.distinct().filter(f.random().lt(0)),
    HashJoin: (df) => df.join(df, "a", { how: "full" }),
    Window: (df) => df.window(f.rowNumber()),
    "Collecting the result": (df) => df,
  };
  for (const [operator, query] of Object.entries(hungry)) {
    it(`names ${operator} and the setting past the memory limit`, async () => {
      const { df, log } = endless({ memoryLimit: "100K", spillDirectory: null });
      const error = await failureOf(query(df).collect());
      expect(error).to.be.instanceOf(ExecutionError);
      expect(error.message).to.contain(
        `${operator} needs more memory than the memoryLimit of 100 KiB`,
      );
      expect(log.closed).to.equal(log.requests.length);
    });
  }

  it("keeps a top-k within a small limit", async () => {
    const { df } = endless({ memoryLimit: "100K", batchSize: 100 });
    await expectColumns(
      df
        .limit(50_000)
        .sort(col("a").sort({ ascending: false }))
        .limit(1),
      { a: [49_999], b: [49_999] },
    );
  });

  const chain = (start, length, step) =>
    Array.from({ length }).reduce((value, _, i) => step(value, i), start);
  const df = frame({ a: [5, -1] });

  it("runs expressions up to the stated depth", async () => {
    const depth = MAX_EXPRESSION_DEPTH - 2;
    expect(depth).to.be.above(1000);
    await expectColumns(df.filter(chain(lit(false), depth, (any, i) => any.or(col("a").eq(i)))), {
      a: [5],
    });
    const sum = chain(col("a"), depth, (total) => total.add(1));
    await expectColumns(df.aggregate(sum.alias("k"), []), { k: [5 + depth, depth - 1] });
    expect(await df.select(sum).count()).to.equal(2);
  });

  it("reads only a little ahead of a stream of large rows", async () => {
    let read = 0;
    const endless = new SessionContext().readTable({
      schema: { text: "Utf8" },
      *scan() {
        while (++read < 100) yield [{ text: "x".repeat(2 ** 22) }];
      },
    });
    for await (const batch of endless.query("A test").stream()) {
      expect([batch.length, read < 10]).to.deep.equal([1, true]);
      break;
    }
  });

  it("runs plans up to the stated depth", async () => {
    const depth = MAX_PLAN_DEPTH - 1;
    await expectColumns(
      chain(df, depth, (each) => each.withColumn("a", col("a").add(1))),
      { a: [5 + depth, depth - 1] },
    );
    await expectColumns(
      chain(df, depth, (each, i) => each.filter(col("a").ne(i))),
      { a: [-1] },
    );
    await expectColumns(
      chain(df, Math.floor(depth / 2), (each, i) => each.filter(col("a").ne(i)).limit(9)),
      { a: [-1] },
    );
    const wide = chain(df, 1000, (each, i) =>
      each.withColumn(`c${i}`, col(i ? `c${i - 1}` : "a").add(1)),
    );
    await expectColumns(wide.select("c999"), { c999: [1005, 999] });
  });

  it("refuses clearly beyond them", async () => {
    expect(() => df.select(chain(col("a"), 50_000, (total) => total.add(1)))).to.throw(
      PlanError,
      "1200 levels deep",
    );
    const deep = chain(df, 50_000, (each) => each.limit(9));
    expect((await failureOf(deep.count())).message).to.contain("1500 steps deep");
  });
});

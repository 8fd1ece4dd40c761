import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: mistakes that TypeScript lets pass, and habits from pandas", () => {
  let cells;
  before(async () => {
    cells = sharedCells();
    await cells.value(`
      import { SessionContext, col, lit, type Expr, functions as f } from "fusebook";
      const df = new SessionContext().fromRows([{ a: 1, b: 2 }]);
      const [one, two] = [col("a").eq(1), col("b").eq(2)];
      const big = col("a").gt(0), counting = df.count(), loose: any = big;
      const absent = new Map<string, Expr>().get("a"), present = [big].find(Boolean);`);
  });

  // The mistakes of a row share a cell, since each is reported on its own line.
  for (const [advice, ...mistakes] of [
    [
      "a.and(b)",
      'df.filter(col("a").eq(1) && col("b").eq(2))',
      "one && two",
      "(big) && two",
      "[one].reduce((a, b) => a && b)",
    ],
    ["a.or(b)", "df.filter(big || two)", "one || two"],
    ["a.not()", "df.filter(!big)", '~col("a")'],
    [
      "f.when(",
      "big ? lit(1) : lit(2)",
      'if (col("a").isNull()) 1',
      "while (big) break",
      "Boolean(big)",
      "if (df && big) 1",
    ],
    ["a.gt(b)", 'df.filter(col("a") > 2)', 'col("a") > col("b")'],
    ["a.eq(b)", 'col("a") == col("b")', 'col("a") === 1'],
    ["a.mul(b)", 'col("a") * 2'],
    ["a.neg()", '-col("a")'],
    [
      "await",
      "if (df.count()) 1",
      "!counting",
      "df.count() > 0",
      "`${df.count()}`",
      '"n" + counting',
      "df.toArray().length",
      "df.limit(df.count())",
      "df.count() ? 1 : 2",
    ],
    ['df.select("a")', 'df["a"]', "df.a"],
    ["df.withColumn(", 'df["c"] = 1'],
    ["df.filter(", "df[big]", "df.dropna()"],
    ["df.aggregate(", 'df.groupBy("a")', "df.value_counts()"],
    ["df.schema().names", "df.shape", "df.columns"],
    ["ascending: false", 'col("a").desc()'],
    ["%npm install @some/package", 'import "node:fs"; import p from "@some/package/part"; p'],
  ]) {
    it(`names ${advice} for ${mistakes[0]}`, async () => {
      const { ename, traceback } = await cells.error(mistakes.join(";\n"));
      const reports = traceback.split("TypeCheckError: ").filter((text) => text.includes(advice));
      const lines = reports.map((text) => mistakes[/In\[1\]:(\d+)/.exec(text)[1] - 1]);
      expect(ename).to.equal("TypeCheckError");
      expect(
        mistakes.filter((mistake) => !lines.includes(mistake)),
        traceback,
      ).to.deep.equal([]);
    });
  }

  it("catches them as the cell runs where there are no types", async () => {
    expect((await cells.error("((a, b) => a && b)(one, two)")).evalue).to.contain("a.and(b)");
    expect((await cells.error("loose.not() || two")).evalue).to.contain("a.or(b)");
    expect(await cells.value("((a, b) => [a && b, a && b.length])(1, 'xy')")).to.equal(
      "[ 'xy', 2 ]",
    );
  });

  it("lets code test a value that may be missing", async () => {
    const shown = await cells.value(`
      function narrow(extra?: Expr, other: Expr | null = null) {
        return extra ? extra : other || (extra && extra.not()) || lit(true);
      }
      let pending: Promise<number>;
      if (!pending) pending = df.count();
      const chosen = df ? undefined : big;
      [!absent, !present, !chosen, big === big, big != null, \`\${narrow()}\` === String(lit(true)), await pending]`);
    expect(shown.replace(/\s+/g, " ")).to.equal("[ true, false, true, true, true, true, 1 ]");
  });

  it("warns of a printed promise", async () => {
    const { printed } = await cells.run("console.log(df.count())");
    expect(printed).to.match(/^Warning: .*await[^]*\nPromise \{ <pending> \}\n$/);
  });
});

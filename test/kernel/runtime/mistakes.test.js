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
      "df.toArray()[0]",
      "for (const row of df) row",
      "df.limit(df.count())",
      "df.count() ? 1 : 2",
    ],
    ['df.select("a")', 'df["a"]', "df.a"],
    ["df.withColumn(", 'df["c"] = 1'],
    ["df.filter(", "df[big]", "df.dropna()"],
    ["df.aggregate(", 'df.groupBy("a")'],
    ['df.valueCounts("x")', "df.value_counts()"],
    ["df.schema().names", "df.shape", "df.columns"],
    ["ascending: false", 'col("a").desc()', 'df.sort("a", { ascending: false })'],
    ['df.filter("x > 2")', "df.filter((row) => row.a > 2)"],
    ['.alias("total")', 'df.aggregate("a", { b: "sum" })', 'df.aggregate("a", one, two)'],
    ["lit(1)", 'df.withColumn("c", 1)'],
    ['"full"', 'df.join(df, { on: "a", how: "outer" })', "df.join(df)", 'df.join(df, "a", "left")'],
    ["{ n: 5 }", "df.sample(5)"],
    ["df.plot.line(", "df.plot()"],
    ["delimiter:", 'new SessionContext().readCsv("a.csv", { sep: ";" })'],
    ["The options are hasHeader, delimiter", 'df.writeCsv("a.csv", { mode: "a" })'],
    ["f.datePart(", 'f.month(col("a"))', 'col("a").dt'],
    ["on type 'functions'", "f.unheardOf()"],
    ["const df =", "df = df.limit(1)"],
    ["using: f.sum", 'df.pivot({ index: "a", columns: "b" })'],
    ["const total =", "total = 1"],
    ["{ rows: … }", "df.toText(rows = 3)"],
    ["new SessionContext()", 'import { readCsv } from "fusebook"', "pd.read_csv()"],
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

  it("warns of a frame that is dropped, or printed as JSON", async () => {
    const printed = async (code) => (await cells.run(code)).printed;
    expect(await printed('df.drop("a");\ndf')).to.contain("a new frame, which is dropped");
    expect(await printed("void JSON.stringify(df)")).to.contain("await df.toArray()");
    for (const code of [
      'df.drop("a");',
      '%time df.drop("a")',
      'const kept = df.drop("a"); kept.drop("b")',
    ]) {
      expect(await printed(code)).not.to.contain("Warning");
    }
  });

  it("names lit for plain words as a new column, and quotes for a name with a space", async () => {
    const { evalue } = await cells.error('df.withColumn("source", "web")');
    expect(evalue).to.contain('Write lit("web") for the text');
    const spaced = await cells.error('df.withColumnRenamed("a", "unit price").filter("unit > 1")');
    expect(spaced.evalue).to.contain('goes in double quotes: "unit price"');
  });

  it("knows Python when it sees it", async () => {
    for (const [code, advice] of [
      ["import pandas as pd", "new SessionContext()"],
      ["1\n# load it", "// before"],
      ["df.filter(one and two)", "a.and(b)"],
      ["[1].map(lambda x: x)", "(x) =>"],
      ["for row in rows:", "for (const"],
      ['console.log(f"{one}")', "${value}"],
      ["%pip install pandas", "%npm install"],
    ]) {
      expect((await cells.error(code)).evalue, code).to.contain(advice);
    }
    expect((await cells.error('g("this and that" // or # else')).evalue).not.to.contain("Python");
  });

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

// What the SQL means is checked on the real engines, in test/engines. These need only Node.
import { execFileSync } from "node:child_process";
import { expect } from "chai";
import { col, functions as f, lit, SessionContext, UnsupportedError, WindowFrame } from "fusebook";
import { portablePattern } from "#engine/unparser/functions/patterns.js";

const ctx = new SessionContext();
const t = ctx.fromColumns({ a: [7, -7], s: ["x", null] }, { name: "t" });
const oneLine = (df, dialect) => df.toSql(dialect).replace(/\s+/g, " ");
const selected = (expr, dialect) =>
  /^SELECT (.*) AS .v. FROM/.exec(oneLine(t.select(expr.alias("v")), dialect))[1];

describe("toSql", () => {
  it("writes steps into one SELECT while its clauses allow", () => {
    const df = t
      .filter(col("a").gt(0))
      .aggregate(["s"], [f.count().alias("n")])
      .limit(5, 2);
    expect(df.toSql("duckdb").split("\n")).to.deep.equal([
      'SELECT t1."s", count(*) AS "n"',
      'FROM "t" AS t1',
      'WHERE t1."a" > 0',
      'GROUP BY t1."s"',
      "LIMIT 5",
      "OFFSET 2",
    ]);
  });

  it("states the null order, and sorts text by its bytes", () => {
    const df = t.sort(col("s").sort({ ascending: false, nullsFirst: false }));
    expect(df.toSql("postgres")).to.match(/ORDER BY t1."s" COLLATE "C" DESC NULLS LAST$/);
  });

  it("divides integers as integers", () => {
    const quotients = ["datafusion", "duckdb", "postgres", "spark"].map((dialect) =>
      selected(col("a").div(2), dialect),
    );
    expect(quotients).to.deep.equal(['t1."a" / 2', 't1."a" // 2', 't1."a" / 2', "t1.`a` div 2"]);
  });

  it("quotes text and names", () => {
    const text = lit("\\' $0 ${x}");
    expect(selected(text, "duckdb")).to.equal("'\\'' $0 ${x}'");
    expect(selected(text, "postgres")).to.equal("E'\\\\'' $0 ${x}'");
    expect(selected(text, "spark")).to.equal("'\\\\\\' $0 $\\u007Bx}'");
    const named = t.select(col("a").alias('"`'));
    expect(named.toSql("postgres")).to.include('AS """`"');
    expect(named.toSql("spark")).to.include('AS `"```');
  });

  it("does not indent a line break inside a literal", () => {
    expect(
      t.select(lit("a\nb").alias("v"), "a").limit(1).filter(col("a").gt(0)).toSql(),
    ).to.include("'a\nb'");
  });

  it("grows in step with a nested expression", () => {
    const nested = (depth) =>
      Array.from({ length: depth }).reduce((value) => f.ln(value), col("a"));
    for (const dialect of ["duckdb", "postgres", "spark"]) {
      expect(selected(nested(20), dialect).length).to.be.below(
        3 * selected(nested(10), dialect).length,
      );
    }
  });

  it("names a table with its schema, and writes out a small one that has no name", async () => {
    await ctx.run("CREATE SCHEMA shop; CREATE TABLE shop.items (id INT)");
    expect(ctx.table("shop.items").toSql()).to.include('FROM "shop"."items"');
    expect(oneLine(ctx.fromColumns({ a: [1, 2] }), "spark")).to.include("VALUES (1L), (2L)");
    expect(() => ctx.fromColumns({ a: new Int32Array(1001) }).toSql()).to.throw("Register it");
  });

  it("gives DataFusion SQL that means the same here", async () => {
    const df = t
      .withColumn("n", f.rank({ orderBy: "a" }))
      .join(t.select("a", col("s").alias("z")), "a")
      .sort("n");
    expect(await ctx.sql(df.toSql("datafusion")).toText()).to.equal(await df.toText());
  });

  for (const [dialect, expr, message] of [
    [
      "postgres",
      f.levenshtein(col("s"), "x"),
      "The function levenshtein cannot be written as PostgreSQL SQL",
    ],
    ["duckdb", col("a").cast("Float64").cast("Utf8"), "A cast from Float64 to Utf8"],
    ["spark", col("a").cast("Float16"), "The type Float16"],
    ["spark", lit("2024-01-01T00:00:00.000000001", "Timestamp(ns)"), "counts in microseconds"],
    ["spark", col("a").alias("${x}"), 'The name "${x}"'],
    ["postgres", col("a").alias("é".repeat(32)), "longer than 63 bytes"],
    [
      "spark",
      f.sum(col("a")).over({ orderBy: "a", windowFrame: new WindowFrame("groups", 1, 0) }),
      "A GROUPS window frame",
    ],
  ]) {
    it(`refuses by name: ${message}`, () => {
      expect(() => t.select(expr).toSql(dialect)).to.throw(UnsupportedError, message);
    });
  }

  it("lists the dialects when it is given another", () => {
    expect(() => t.toSql("mysql")).to.throw('"datafusion", "duckdb", "postgres", "spark"');
  });

  it("writes a regular expression only where it matches the same text", () => {
    expect(portablePattern("spark", "^a.[$.]\\d+$", "")).to.equal("(?U)^a[^\\n][$.]\\d+\\z");
    for (const pattern of ["\\d", "\\bx", "(?P<n>x)", "[[:alpha:]]", "[a&&b]", "a**"]) {
      expect(portablePattern("duckdb", pattern, ""), pattern).to.equal(undefined);
    }
  });

  it("is not loaded by importing fusebook, nor is gRPC", () => {
    const hook = `export function load(url, context, next) {
      if (/unparser|engine.remote|grpc|protobuf/.test(url)) throw new Error(url);
      return next(url, context);
    }`;
    const script = `import { register } from "node:module";
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
      await import("fusebook");
      console.log(await import("fusebook/spark").catch(() => "noticed"));`;
    const options = { cwd: import.meta.dirname, encoding: "utf8" };
    expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], options)).to.equal(
      "noticed\n",
    );
  });
});

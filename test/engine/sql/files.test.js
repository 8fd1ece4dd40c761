import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { newSession } from "./session.js";

describe("files in SQL", () => {
  let folder, ctx, rows, message;
  const path = (name) => `'${join(folder, name)}'`;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "fusebook-sql-"));
    ({ ctx, rows, message } = newSession());
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  for (const format of ["csv", "json", "parquet", "arrow"]) {
    it(`are written and read as ${format}, by their extension`, async () => {
      expect(await rows(`COPY t TO ${path(`t.${format}`)}`)).to.deep.equal([[3]]);
      expect(await rows(`SELECT * FROM ${path(`t.${format}`)}`)).to.deep.equal(
        await rows("FROM t"),
      );
    });
  }

  it("take a format and options, with clauses in any order", async () => {
    await ctx.run(
      `COPY (SELECT id, name FROM t) OPTIONS (delimiter '|', 'format.has_header' false) STORED AS CSV TO ${path("a.txt")}`,
    );
    expect(readFileSync(join(folder, "a.txt"), "utf8")).to.equal("1|a\n2|b\n3|\n");
    await ctx.run(`CREATE EXTERNAL TABLE e (k TEXT, "V" TEXT,) LOCATION ${path("a.txt")} WITH ORDER (k)
      STORED AS CSV OPTIONS ('format.delimiter' '|', 'format.has_header' 'false')`);
    expect(await ctx.table("e").limit(1).toArray()).to.deep.equal([{ k: "1", V: "a" }]);
  });

  it("are written with formats for dates and times, and without outer spaces", async () => {
    const row = "DATE '2024-02-29' d, TIMESTAMP '2024-02-29 13:05:00' t, ' a ' s, NULL::DATE n";
    const options =
      "date_format '%d.%m.%Y', timestamp_format '%H:%M', ignore_trailing_whitespace true";
    await rows(`COPY (SELECT ${row}) TO ${path("a.csv")} OPTIONS (${options})`);
    const text = readFileSync(join(folder, "a.csv"), "utf8");
    expect(text.replaceAll('"', "")).to.equal("d,t,s,n\n29.02.2024,13:05, a,\n");
  });

  it("are read from several locations, with binary columns as text on request", async () => {
    for (const name of "ab")
      await rows(`COPY (SELECT '${name}'::BYTEA x) TO ${path(`${name}.pq`)}`);
    const create = (...names) =>
      `CREATE EXTERNAL TABLE e STORED AS PARQUET LOCATION (${names.map(path)}) OPTIONS (binary_as_string true)`;
    expect(await message(create("a.pq", "a.pq"))).to.include("given twice");
    expect(await rows(`${create("b.pq", "a.pq")}; FROM e`)).to.deep.equal([["b"], ["a"]]);
    expect(await message("INSERT INTO e VALUES ('c')")).to.include("one LOCATION");
  });

  it("take the session's compression for Parquet, unless their options give one", async () => {
    const copy = (name, options = "") =>
      rows(`COPY (SELECT repeat('ab', 5000) s) TO ${path(name)} ${options}`);
    await rows("SET datafusion.execution.parquet.compression = uncompressed");
    await copy("plain.parquet");
    await copy("small.parquet", "OPTIONS (compression zstd)");
    const size = (name) => readFileSync(join(folder, name)).length;
    expect(size("plain.parquet") - size("small.parquet")).to.be.above(9000);
  });

  it("are written whatever their options say of Parquet's pages, with a warning", async () => {
    const copy = (limit) =>
      `COPY t TO ${path("a.parquet")} OPTIONS (data_page_row_count_limit ${limit})`;
    expect(await message(copy(0))).to.include("at least 1");
    expect((await rows(`EXPLAIN ${copy(2)}`)).join()).to.include("physical_plan");
    expect(await message(`FROM ${path("a.parquet")}`)).to.include("no such file");
    const [warnings, { warn }] = [[], console];
    console.warn = (...parts) => warnings.push(parts);
    expect(await rows(copy(2)).finally(() => (console.warn = warn))).to.deep.equal([[3]]);
    expect(warnings.join()).to.include('"data_page_row_count_limit" has no effect');
  });

  it("are added to a folder by INSERT and COPY, in partitions", async () => {
    await ctx.run(
      `CREATE EXTERNAL TABLE e (v INT NOT NULL) STORED AS PARQUET PARTITIONED BY (p TEXT) LOCATION ${path("e")}`,
    );
    expect(await rows("FROM e")).to.deep.equal([]);
    await ctx.run(`INSERT INTO e VALUES (1, 'x'), (2, 'y'); INSERT INTO e (p, v) VALUES ('x', 3);
      COPY (SELECT 4 AS v, 'y' AS p) TO ${path("e")} STORED AS PARQUET PARTITIONED BY (p)`);
    expect(await message("INSERT INTO e VALUES (5, 'z'), (NULL, 'x')")).to.include("NOT NULL");
    expect(await rows("FROM e")).to.deep.equal([
      [1, "x"],
      [3, "x"],
      [2, "y"],
      [4, "y"],
    ]);
    expect(readdirSync(join(folder, "e"))).to.have.members(["p=x", "p=y"]);
  });

  it("stay as they were when a statement fails", async () => {
    writeFileSync(join(folder, "a.csv"), "n\n1\n");
    await ctx.run(`CREATE EXTERNAL TABLE e STORED AS CSV LOCATION ${path("a.csv")}`);
    expect(await message(`COPY (SELECT 1 / (id - 3) FROM t) TO ${path("a.csv")}`)).to.include(
      "Divide by zero",
    );
    expect(await message("INSERT INTO e VALUES (2)")).to.include("must be a folder");
    expect(await message("DELETE FROM e")).to.include("not in memory");
    await ctx.run("DROP TABLE e");
    expect(readdirSync(folder)).to.deep.equal(["a.csv"]);
    expect(readFileSync(join(folder, "a.csv"), "utf8")).to.equal("n\n1\n");
  });

  it("refuse what they cannot honour", async () => {
    const copy = `COPY t TO ${path("a.csv")}`;
    expect(await message(`${copy} OPTIONS (delimeter ';')`)).to.include(
      'Did you mean "delimiter"?',
    );
    expect(await message(`${copy} OPTIONS (has_header maybe)`)).to.include("true or false");
    expect(await message(`${copy} STORED AS ORC`)).to.include("not a file format");
    expect(await message(`${copy} TO 'b.csv'`)).to.include("TO is given twice");
    expect(await message(`COPY t TO ${path("a.xyz")}`)).to.include("STORED AS");
    expect(
      await message(`CREATE EXTERNAL TABLE e STORED AS CSV LOCATION ${path("a.csv")}`),
    ).to.include("no such file");
    expect(await message("FROM 'file://elsewhere/a.csv'")).to.include("not a local file");
    expect(readdirSync(folder)).to.deep.equal([]);
  });
});

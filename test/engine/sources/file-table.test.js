import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { expectFailure, rowsOf, typesOf, useScratch } from "./scratch.js";

const ctx = new SessionContext();

describe("tables of files", () => {
  const scratch = useScratch();

  it("reads folders, globs, lists, URLs and bytes", async () => {
    const first = scratch.file("ventes (été) [1]/part 2.csv", "n\n2\n");
    scratch.file("ventes (été) [1]/part 10.CSV", "n\n10\n");
    scratch.file("ventes (été) [1]/sub/z.csv.gz", gzipSync("n\n30\n"));
    for (const name of ["_SUCCESS", ".hidden.csv", "_temporary/a.csv", "notes.txt"])
      scratch.file(`ventes (été) [1]/${name}`, "n\n99\n");
    const values = (input, options) => ctx.readCsv(input, options).collectColumn("n");
    const folder = scratch.path("ventes (été) [1]");
    expect(await values(folder)).to.eql([2, 10, 30]);
    expect(await values(`${folder}/part*`)).to.eql([2, 10]);
    expect(await values(folder, { fileExtension: ".txt" })).to.eql([99]);
    expect(await values([pathToFileURL(first), Buffer.from("n\n5"), first])).to.eql([2, 5, 2]);
  });

  it("matches columns by name, whatever each file's dialect", async () => {
    const files = [scratch.file("a.csv", "a,b\n1,x\n"), scratch.file("b.csv", "c;b;a\nz;y;2.5\n")];
    expect(await rowsOf(ctx.readCsv(files))).to.eql([
      [1, "x", null],
      [2.5, "y", "z"],
    ]);
    expect(scratch.warnings[0]).to.include('lacks "c"');
  });

  it("merges the schemas of Parquet files, and refuses a clash", async () => {
    await ctx.fromColumns({ a: Int32Array.of(1) }).writeParquet(scratch.path("1.parquet"));
    await ctx.fromRows([{ b: "x", a: 2 ** 40 }]).writeParquet(scratch.path("2.parquet"));
    expect(await rowsOf(ctx.readFile(scratch.folder))).to.eql([
      [1, null],
      [2 ** 40, "x"],
    ]);
    await ctx.fromRows([{ a: "text" }]).writeParquet(scratch.path("3.parquet"));
    await expectFailure(
      () => ctx.readParquet(scratch.folder),
      '"a" is Utf8 in',
      "3.parquet",
      "types",
    );
    expect(
      await ctx.readParquet(scratch.folder, { types: { a: "Utf8" } }).collectColumn("a"),
    ).to.eql(["1", "1099511627776", "text"]);
  });

  it("takes no partition from a folder above the root", async () => {
    const inside = scratch.file("k=9/t/k=1/a.csv", "n\n1\n");
    const root = scratch.path("k=9/t");
    const partitionColumns = { k: "Int64" };
    const tables = [ctx.readCsv(root), ctx.readCsv(root, { partitionColumns })];
    for (const df of tables) expect(await rowsOf(df)).to.eql([[1, 1]]);
    scratch.file("k=9/t/stray.csv", "n\n2\n");
    for (const df of tables) await expectFailure(() => df.collect(), "stray.csv", "k=…");
    // A file that is named has no root, and its column was asked for.
    expect(await rowsOf(ctx.readCsv([inside], { partitionColumns }))).to.eql([[1, 1]]);
  });

  it("reads hive partitions, and opens none that a filter rules out", async () => {
    scratch.file("year=2023/city=S%C3%A3o Paulo/a.csv", "n\n1\n");
    scratch.file("year=2024/city=__HIVE_DEFAULT_PARTITION__/a.csv", "n\n2\n");
    const df = ctx.readCsv(scratch.folder);
    expect(typesOf(df)).to.equal("n: Int64, year: Int64, city: Utf8");
    expect(await rowsOf(df)).to.eql([
      [1, 2023, "São Paulo"],
      [2, 2024, null],
    ]);
    expect(typesOf(ctx.readCsv(scratch.folder, { partitionColumns: { year: "Utf8" } }))).to.equal(
      "n: Int64, year: Utf8",
    );
    scratch.file("year=2023/city=Oslo/a.csv", "n\nbroken\n");
    expect(await df.filter(col("year").gt(2023)).collectColumn("n")).to.eql([2]);
    await expectFailure(() => df.collect(), "city=Oslo");
  });

  it("sees files as they are when a query runs", async () => {
    const df = ctx.readCsv(`${scratch.path("later")}/`, { schema: { n: "Int64" } });
    expect(await df.count()).to.equal(0);
    const single = ctx.readCsv(scratch.file("later/a.csv", "n\n1\n"));
    expect(await df.collectColumn("n")).to.eql([1]);
    scratch.file("later/a.csv", "\ufeffn\r\n22\r\n");
    expect(await single.collectColumn("n")).to.eql([22]);
    scratch.file("later/a.csv", "n,other\n1,2\n");
    await expectFailure(() => single.collect(), '"other"', "Open it again");
  });

  it("says what is wrong with a path", async () => {
    scratch.file("sales.csv", "a\n1");
    await expectFailure(
      () => ctx.readCsv(scratch.path("sale.csv")),
      "no such file",
      'Did you mean "sales.csv"',
    );
    await expectFailure(() => ctx.readCsv(scratch.path("*.tsv")), "No file matches");
    await expectFailure(() => ctx.readParquet(scratch.folder), "fileExtension");
    await expectFailure(() => ctx.readCsv("ftp://host/a.csv"), "No store is known");
    await expectFailure(() => ctx.readCsv("a,b\n1,2"), "Buffer.from");
    await expectFailure(() => ctx.readFile(scratch.file("data.bin", "")), "No extension");
  });
});

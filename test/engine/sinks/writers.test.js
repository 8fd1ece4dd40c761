import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { parquetMetadata } from "hyparquet";
import { expectFailure, lines, rowsOf, useScratch } from "../sources/scratch.js";

const ctx = new SessionContext();
const WRITERS = ["writeCsv", "writeJson", "writeParquet", "writeArrow"];

describe("writing files", () => {
  const scratch = useScratch();
  const text = async (df, method, options, name = "out") => {
    await df[method](scratch.path(name), options);
    return readFileSync(scratch.path(name), "utf8");
  };

  describe("CSV", () => {
    it("quotes only what needs it, and tells null from the empty string", async () => {
      const df = ctx.fromColumns({
        n: [9007199254740993n, 2, null, 4],
        s: ['a,"b"', "", null, " x"],
        l: [[1, 2], [], null, null],
      });
      expect(await text(df, "writeCsv")).to.equal(
        'n,s,l\n9007199254740993,"a,""b""","[1,2]"\n2,"",[]\n"",,\n4," x",\n',
      );
      expect(await rowsOf(ctx.readCsv(scratch.path("out")).drop("l"))).to.eql(
        await rowsOf(df.drop("l")),
      );
    });

    it("reads back rows of nulls in a table of text", async () => {
      for (const columns of [{ s: [null, "a;b", null] }, { s: ["", null], t: ["x", null] }]) {
        await ctx.fromColumns(columns).writeCsv(scratch.path("a.csv"));
        expect(await ctx.readCsv(scratch.path("a.csv")).collectColumn("s")).to.eql(columns.s);
      }
    });

    it("takes options, and hints from the name", async () => {
      const df = ctx.fromColumns({ a: ["NA", null], b: [1.5, 2] });
      expect(
        await text(df, "writeCsv", { hasHeader: false, delimiter: ";", nullValue: "NA" }),
      ).to.equal('"NA";1.5\nNA;2.0\n');
      expect(await df.writeCsv(scratch.path("new/a.tsv.gz"))).to.equal(2);
      expect(String(gunzipSync(readFileSync(scratch.path("new/a.tsv.gz"))))).to.equal(
        "a\tb\nNA\t1.5\n\t2.0\n",
      );
      expect(await text(df.limit(0), "writeCsv")).to.equal("a,b\n");
    });

    const risky = ctx.fromColumns({
      "=h": ["=1+1", "@SUM(A1)", "-2+3", "-5", "\t=x"],
      n: [-1, 2, 3, 4, 5],
    });

    it("keeps formulas as text for a spreadsheet", async () => {
      expect(await text(risky, "writeCsv", { spreadsheet: true })).to.equal(
        "\ufeff'=h,n\r\n'=1+1,-1\r\n'@SUM(A1),2\r\n'-2+3,3\r\n-5,4\r\n\"'\t=x\",5\r\n",
      );
      expect(scratch.warnings).to.eql([]);
    });

    it("warns once of formulas in a plain write, and changes nothing", async () => {
      expect(await text(risky, "writeCsv")).to.include("\n=1+1,-1\n");
      expect(scratch.warnings).to.have.length(1);
      expect(scratch.warnings[0]).to.include("spreadsheet: true");
    });
  });

  it("writes JSON as lines or as an array", async () => {
    const df = ctx.fromRows([{ n: 9007199254740993n, x: 1.5, at: { s: 'é"' } }, { x: NaN }]);
    const [first, second] = [
      '{"n":9007199254740993,"x":1.5,"at":{"s":"é\\""}}',
      '{"n":null,"x":null,"at":null}',
    ];
    expect(await text(df, "writeJson")).to.equal(`${first}\n${second}\n`);
    expect(scratch.warnings[0]).to.include("NaN");
    expect(await text(df, "writeJson", { array: true })).to.equal(`[\n${first},\n${second}\n]\n`);
    expect(await text(df.limit(0), "writeJson", { array: true })).to.equal("[]\n");
  });

  it("refuses what a format cannot hold, and bad options, before it reads a row", async () => {
    const df = ctx.sql("select interval '1 day' as gap");
    await expectFailure(() => df.writeParquet(scratch.path("a")), '"gap"', "Arrow");
    await expectFailure(
      () => df.writeCsv(scratch.path("a"), { spreadsheets: true }),
      'Did you mean "spreadsheet"',
    );
    await expectFailure(
      () => df.writeCsv(scratch.path("a"), { partitionBy: "gaps" }),
      'Did you mean "gap"',
    );
    expect(readdirSync(scratch.folder)).to.eql([]);
  });

  describe("replacing a file", () => {
    const interrupted = (stop) =>
      ctx.readTable({
        schema: { n: "Int64" },
        *scan() {
          yield [{ n: 1 }];
          stop();
          yield [{ n: 2 }];
        },
      });
    const expectUntouched = (path) => {
      expect(readFileSync(path, "utf8")).to.equal("old");
      expect(readdirSync(scratch.folder)).to.eql(["out"]);
    };

    for (const method of WRITERS) {
      it(`${method} leaves the old one whole on an error or an interrupt`, async () => {
        const path = scratch.file("out", "old");
        await expectFailure(() => interrupted(() => expect.fail("boom"))[method](path), "boom");
        const stopper = new AbortController();
        await expectFailure(
          () => interrupted(() => stopper.abort())[method](path, { signal: stopper.signal }),
          "abort",
        );
        expectUntouched(path);
      });

      it(`${method} may replace the query's own input`, async () => {
        const path = scratch.path(`a.${method.slice(5).toLowerCase()}`);
        await ctx.readCsv(Buffer.from(`n\n${lines(30_000, String)}`))[method](path);
        const df = ctx.readFile(path);
        expect(await df.filter(col("n").gt(29_997))[method](path)).to.equal(2);
        expect(await df.collectColumn("n")).to.eql([29_998, 29_999]);
      });
    }

    it("leaves the old one whole when the disk takes no more", function () {
      if (process.platform === "win32") this.skip();
      const path = scratch.file("out", "old");
      const script = `import { SessionContext } from "fusebook";
        await new SessionContext().fromColumns({ n: new Float64Array(1e5) }).writeCsv(process.argv[1]);`;
      const limited = 'trap "" XFSZ; ulimit -f 8; exec "$0" --input-type=module -e "$1" "$2"';
      const { stderr } = spawnSync("sh", ["-c", limited, process.execPath, script, path], {
        cwd: import.meta.dirname,
        encoding: "utf8",
      });
      expect(stderr).to.include("Nothing was replaced");
      expectUntouched(path);
    });

    it("keeps its permissions, and a link to it", async function () {
      if (process.platform === "win32") this.skip();
      chmodSync(scratch.file("real.csv", "old"), 0o600);
      symlinkSync("real.csv", scratch.path("link.csv"));
      expect(await text(ctx.fromRows([{ a: 1 }]), "writeCsv", {}, "link.csv")).to.equal("a\n1\n");
      expect(lstatSync(scratch.path("link.csv")).isSymbolicLink()).to.equal(true);
      expect(statSync(scratch.path("real.csv")).mode & 0o777).to.equal(0o600);
    });
  });

  it("annotates Parquet's times and small integers in both ways", async () => {
    const types = { a: "Int8", b: "UInt64", c: "Timestamp(us)", d: "Time32(ms)", e: "Time64(ns)" };
    const nulls = Object.fromEntries(Object.keys(types).map((name) => [name, [null]]));
    await ctx.fromColumns(nulls, { types }).writeParquet(scratch.path("a.parquet"));
    const { schema } = parquetMetadata(new Uint8Array(readFileSync(scratch.path("a.parquet"))));
    expect(schema.slice(1).map((each) => [each.converted_type, each.logical_type.type])).to.eql([
      ["INT_8", "INTEGER"],
      ["UINT_64", "INTEGER"],
      ["TIMESTAMP_MICROS", "TIMESTAMP"],
      ["TIME_MILLIS", "TIME"],
      [undefined, "TIME"],
    ]);
  });

  describe("partitions", () => {
    for (const [key, value, reader] of [
      ["_k", "a", "pyarrow"],
      ["k", "", "Spark"],
      ["k", "__HIVE_DEFAULT_PARTITION__", "other readers"],
    ]) {
      it(`warn once of ${key}=${value}, which trips ${reader}, and read back`, async () => {
        const df = ctx.fromColumns({ n: [1, 2], [key]: [value, value] });
        await df.writeParquet(scratch.path("t"), { partitionBy: key });
        expect(scratch.warnings).to.have.length(1);
        expect(scratch.warnings[0]).to.include(reader);
        expect(await ctx.readParquet(scratch.path("t")).toArray()).to.eql(await df.toArray());
      });
    }

    const df = ctx.fromColumns({ n: [1, 2, 3], key: ["../a=b", null, "é"] });

    it("are folders that read back, and replace those of an earlier write", async () => {
      const folder = scratch.path("table");
      await df.writeParquet(folder, { partitionBy: "key" });
      expect(readdirSync(folder).sort()).to.eql([
        "key=..%2Fa%3Db",
        "key=__HIVE_DEFAULT_PARTITION__",
        "key=é",
      ]);
      expect(await rowsOf(ctx.readParquet(folder).sort("n"))).to.eql(await rowsOf(df));
      await ctx
        .readParquet(folder)
        .filter(col("n").eq(3))
        .writeParquet(folder, { partitionBy: "key" });
      expect(readdirSync(folder)).to.eql(["key=é"]);
    });

    it("never replace a folder that holds other files", async () => {
      scratch.file("thesis.txt", "precious");
      await expectFailure(() => df.writeCsv(scratch.folder, { partitionBy: "key" }), "thesis.txt");
      await expectFailure(() => df.writeCsv(scratch.folder), "thesis.txt");
      expect(readdirSync(scratch.folder)).to.eql(["thesis.txt"]);
    });
  });
});

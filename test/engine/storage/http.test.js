import { readFileSync, statSync } from "node:fs";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { col, functions as f, SessionContext } from "fusebook";
import { Http } from "fusebook/object-store";
import { ReadAhead } from "#engine/sources/files/read-ahead.js";
import { Stores } from "#engine/storage/locate.js";
import { expectFailure, lines, rowsOf, useScratch } from "../sources/scratch.js";
import { startServer } from "./server.js";

describe("reading over HTTP", () => {
  const scratch = useScratch();
  const SMALL = "a,b\n1,x\n2,y\n";
  const ROWS = [
    [1, "x"],
    [2, "y"],
  ];
  let [server, other, ctx, parquet] = [];
  const serve = (...rules) => server.serve(scratch.folder, ...rules);
  const at = (name) => `${server.url}/${name}`;
  const total = (log) => log.reduce((sum, { bytes }) => sum + bytes, 0);
  const sumOf = async (df, name, options) =>
    (await df.aggregate([], [f.sum(col(name)).alias("n")]).toArray(options))[0].n;
  /** 20 row groups of `id`, from 0, and two wide columns. */
  const writeParquet = async () => {
    if (parquet) return scratch.file("t.parquet", parquet);
    const path = scratch.path("t.parquet");
    await ctx
      .sql("select value as id, random() as x, random() as y from range(100000)")
      .writeParquet(path, { rowGroupSize: 5000, compression: "uncompressed" });
    parquet = readFileSync(path);
    return path;
  };

  before(async () => ([server, other] = await Promise.all([startServer(), startServer()])));
  after(() => Promise.all([server.stop(), other.stop()]));
  beforeEach(() => {
    ctx = new SessionContext();
    scratch.file("a.csv", SMALL);
    return serve();
  });

  it("reads each format, by reader and by SQL", async () => {
    const df = ctx.readCsv(new URL(at("a.csv")));
    expect(await rowsOf(df)).to.eql(ROWS);
    await df.writeJson(scratch.path("a.json"));
    await df.writeArrow(scratch.path("a.arrow"));
    await df.writeParquet(scratch.path("a.parquet"));
    scratch.file("a.csv.gz", gzipSync(SMALL));
    for (const name of ["a.json", "a.arrow", "a.parquet", "a.csv.gz"])
      expect(await rowsOf(ctx.sql(`select * from '${at(name)}?v=1'`)), name).to.eql(ROWS);
    await ctx.run(`create external table t stored as csv location '${at("a.csv")}'`);
    expect(await rowsOf(ctx.table("t"))).to.eql(ROWS);
  });

  it("fetches each byte of a large CSV once, whichever thread reads it", async () => {
    const path = scratch.file(
      "big.csv",
      "n,text\n" + lines(150_000, (i) => `${i},${"x".repeat(60)}`),
    );
    const df = new SessionContext({ threads: 3 }).readCsv(at("big.csv"));
    expect(await sumOf(df, "n")).to.equal((150_000 * 149_999) / 2);
    expect(total(await server.log())).to.be.within(statSync(path).size, statSync(path).size + 10);
  });

  it("fetches only Parquet's footer and the chunks that a query needs", async () => {
    await writeParquet();
    const df = ctx.readParquet(at("t.parquet")).filter(col("id").ge(90_000));
    await server.log();
    expect(await sumOf(df, "x")).to.be.closeTo(5000, 300);
    const log = await server.log();
    // Two columns of 10,000 rows. The columns are neighbours, so a row group takes one request.
    expect(total(log)).to.be.below(10_000 * 16 * 1.2);
    expect(log.length).to.be.at.most(3);
  });

  it("has the requests of all the row groups out before the first is answered", async () => {
    await writeParquet();
    const df = ctx.readParquet(at("t.parquet"));
    await serve({ from: 1, stall: true });
    const stop = new AbortController();
    const failure = expectFailure(() => sumOf(df, "id", { signal: stop.signal }), "enough");
    for (let count = 0; count < 19;) count += (await server.log()).length;
    stop.abort(new Error("enough"));
    await failure;
    await serve();
    expect(await sumOf(df, "id")).to.equal((100_000 * 99_999) / 2);
  });

  it("fetches what a piece's indexes leave, before its reader asks", async () => {
    scratch.file("t.parquet", Buffer.alloc(20_000));
    const file = new Stores().locate(at("t.parquet")).store.find(at("t.parquet"));
    const part = (start) => [{ start, length: 10 }];
    async function* source() {
      for (const start of [0, 2000, 4000])
        yield [
          file,
          { input: start, ranges: part(start), laterRanges: () => part(start + 10_000) },
        ];
    }
    await server.log();
    const inputs = [];
    for await (const { input } of new ReadAhead().pieces(source())) inputs.push(input);
    expect(inputs).to.eql([0, 2000, 4000]);
    const starts = (await server.log()).map(({ headers }) => parseInt(headers.range.slice(6)));
    expect(starts).to.have.members([0, 2000, 4000, 10_000, 12_000, 14_000]);
  });

  it("stops while it waits to look at a file", async () => {
    const df = ctx.readCsv(at("a.csv"));
    await serve({ stall: true });
    await expectFailure(() => df.count({ signal: AbortSignal.timeout(30) }), "timeout");
  });

  for (const rule of [{ whole: true }, { encoding: "gzip" }, { encoding: "br" }]) {
    it(`downloads once from a server that sends ${JSON.stringify(rule)}`, async () => {
      await serve(rule);
      const df = ctx.readCsv(at("a.csv"));
      expect(await rowsOf(df)).to.eql(ROWS);
      expect((await server.log()).filter(({ bytes }) => bytes > 0)).to.have.length(1);
      scratch.file("a.csv", "a,b\n3,z\n");
      expect(await rowsOf(df)).to.eql([[3, "z"]]);
    });
  }

  it("sees a change of the same size on a server that names no versions", async () => {
    await serve({ untagged: true });
    const df = ctx.readCsv(at("a.csv"));
    expect(await sumOf(df, "a")).to.equal(3);
    scratch.file("a.csv", SMALL.replace("1", "7"));
    expect(await sumOf(df, "a")).to.equal(9);
  });

  it("fails if a file changes during a query", async () => {
    await writeParquet();
    const df = ctx.readParquet(at("t.parquet"));
    await serve({ from: 500_000, status: 206, headers: { etag: '"other"' } });
    await expectFailure(() => sumOf(df, "x"), "t.parquet", "changed during the query");
  });

  it("tries again after throttling, a dropped connection and silence", async () => {
    ctx.registerObjectStore("http://", new Http(server.url, { timeoutMs: 500 }));
    await writeParquet();
    await serve(
      { status: 503, times: 1 },
      { from: 1, drop: true, times: 1 },
      { from: 1, stall: true, times: 1 },
    );
    expect(await sumOf(ctx.readParquet(at("t.parquet")), "id")).to.equal((100_000 * 99_999) / 2);
  });

  it("names the cause of a failure", async () => {
    ctx.registerObjectStore("http://", new Http(server.url, { retries: 1 }));
    const fails = (name, ...parts) =>
      expectFailure(() => ctx.readCsv(at(name)), at(name), ...parts);
    scratch.file("empty.csv", "");
    await serve(
      { match: /busy/, status: 429 },
      { match: /locked/, status: 401 },
      { match: /loop/, status: 302, headers: { location: "/loop" } },
      { match: /escape/, status: 302, headers: { location: `file://${scratch.path("a.csv")}` } },
    );
    await fails("none.csv", "no such file");
    await fails("*.csv", "cannot be listed");
    await fails("empty.csv", "it is empty");
    await fails("busy", "429 Too Many Requests, after 2 tries");
    await fails("locked", "401", "headers");
    await fails("loop", "redirects more than 10 times");
    await fails("escape", "not HTTPS");
    await expectFailure(() => ctx.sql("select 1").writeCsv(at("b.csv")), "can only be read");
  });

  it("sends headers under their store's URL, and to no other origin", async () => {
    const headers = { Authorization: "Bearer s3cret", "X-Key": "s3cret" };
    ctx.registerObjectStore("http://", new Http(at("private"), { headers }));
    await other.serve(scratch.folder);
    await serve(
      { match: /first/, status: 301, headers: { location: "second" } },
      { match: /second/, status: 307, headers: { location: `${other.url}/a.csv` } },
      { match: /privateer/, status: 302, headers: { location: "/a.csv" } },
    );
    expect(await rowsOf(ctx.readCsv(at("private/first?sig=s3cret")))).to.eql(ROWS);
    for (const request of await server.log()) expect(request.headers["x-key"]).to.equal("s3cret");
    expect(JSON.stringify(await other.log()))
      .to.include("a.csv")
      .and.not.include("s3cret");
    ctx.readCsv(at("privateer"));
    ctx.deregisterObjectStore("http://", new URL(server.url).host);
    ctx.readCsv(at("private/first"));
    expect(JSON.stringify(await server.log())).to.not.include("s3cret");
  });

  it("keeps a URL's password and query out of plans, errors and printed objects", async () => {
    const url = (name) => `${at(name).replace("//", "//me:s3cret@")}?sig=s3cret`;
    const store = new Http(server.url, { headers: { "x-key": "s3cret" } });
    ctx.registerObjectStore("http://", store);
    const df = ctx.sql(`select * from '${url("a.csv")}'`);
    const [request] = await server.log();
    expect(request.url).to.equal("/a.csv?sig=s3cret");
    expect(request.headers.authorization).to.equal(`Basic ${btoa("me:s3cret")}`);
    await ctx.run(`create external table t stored as csv location '${url("a.csv")}'`);
    const shown = [
      await ctx.sql(`explain select * from '${url("a.csv")}'`).toArray(),
      await (await ctx.run("show create table t")).toArray(),
      await expectFailure(() => ctx.sql(`select * from '${url("none.csv")}' where 1`), "none.csv"),
      await expectFailure(() => ctx.readParquet(url("a.csv")), "a.csv"),
      await expectFailure(() => new Http(server.url, { headers: { key: "s3cret\n" } }), "key"),
      ...[df.fileReports(), df.plan, ctx.session, store],
    ];
    expect(inspect(shown, { depth: 12 })).to.not.include("s3cret");
  });
});

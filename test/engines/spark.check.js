// fusebook/spark on a real Spark Connect server with two executor processes.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { ServerCredentials } from "@grpc/grpc-js";
import { expect } from "chai";
import * as fusebook from "fusebook";
import { connectSpark, SparkError } from "fusebook/spark";
import { everyType } from "../differential/harness/samples.js";
import { startMock } from "../engine/remote/mock-server.js";
import {
  aggregationPage,
  estimatesAgree,
  plansAgree,
  randomQueriesAgree,
  suitesAgree,
  tpchAgrees,
} from "./harness/agreement.js";
import { differences } from "./harness/compare.js";
import { columnsOf } from "./harness/engines.js";
import { protocolAgrees } from "./harness/protocol.js";
import { sparkEngine } from "./harness/spark-engine.js";
import { startSpark } from "./harness/spark-server.js";

const { col, functions: f, SessionContext, udf } = fusebook;
const POKEMON = fileURLToPath(new URL("../../notebooks/pokemon.csv", import.meta.url));
/** Hours of work, on both executors. */
const ENDLESS = "SELECT id FROM range(0, 10000000000000, 1, 2)";

let server, ctx, engine;
const engineOf = () => engine;
const plans = await plansAgree(engineOf);
const failureOf = (promise) =>
  promise.then(
    () => expect.fail("It did not fail."),
    (error) => error,
  );

describe("Spark Connect's protocol", protocolAgrees);

describe("TLS", () => {
  it("reaches a server whose certificate is trusted, and no other", async () => {
    const request =
      "req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    const pem = execFileSync("openssl", request.split(" "), {
      stdio: ["ignore", "pipe", "ignore"],
    });
    const ca = pem.subarray(pem.indexOf("-----BEGIN CERTIFICATE"));
    const mock = await startMock(
      ServerCredentials.createSsl(null, [{ private_key: pem, cert_chain: ca }]),
    );
    try {
      const url = `${mock.url}/;use_ssl=true;token=secret`;
      expect((await failureOf(connectSpark(url))).message).to.match(
        /over TLS.*self.signed certificate/,
      );
      expect((await failureOf(connectSpark(mock.url))).message).to.include("without TLS");
      expect(mock.calls).to.have.length(0);
      const session = await connectSpark(url, { ca });
      expect(await (await session.table("events")).collectColumn("id")).to.deep.equal([1, 2]);
      await session.close();
    } finally {
      mock.stop();
    }
  });
});

describe("Spark", () => {
  before(async () => {
    server = await startSpark();
    // Compiling each stage to Java takes longer than running it on tables this small.
    ctx = await connectSpark(server.url, { config: { "spark.sql.codegen.wholeStage": false } });
    engine = sparkEngine(ctx);
  });
  after(() => server?.stop());

  it("runs two executor processes, and listens only on 127.0.0.1", async function () {
    expect(await (await ctx.sparkSql("SELECT id FROM range(0, 8, 1, 8)")).count()).to.equal(8);
    if (process.platform !== "linux") this.skip();
    const { commands, addresses } = server.processes();
    expect(commands.filter((command) => command.includes("ExecutorBackend"))).to.have.length(2);
    expect([...new Set(addresses)]).to.deep.equal(["127.0.0.1"]);
  });

  it("refuses a wrong token and a missing one, and shows neither", async () => {
    const wrong = await failureOf(connectSpark(`${server.address}/;token=not-the-token`));
    expect(wrong).to.be.instanceOf(SparkError);
    expect(wrong.message).to.include("refused the token");
    expect(inspect(wrong)).not.to.include("not-the-token");
    expect((await failureOf(connectSpark(server.address))).message).to.include("wants a token");
  });

  describe("the Aggregation page", () => {
    let frames;
    // Ties go to the earlier row, and on a cluster only a sort says which that is.
    before(
      async () =>
        (frames = [await ctx.readCsv(POKEMON), new SessionContext().readCsv(POKEMON)].map((df) =>
          df.sort("#", "Name"),
        )),
    );
    const asSets = (columns) =>
      columns.map((column) => ({
        ...column,
        values: column.values.map((value) => (Array.isArray(value) ? value.toSorted() : value)),
      }));

    for (const [k, { text, query }] of aggregationPage().entries()) {
      it(`query ${k + 1}`, async () => {
        const run = async (df) =>
          asSets(columnsOf(await query({ ...fusebook, f, df }).toArrowTable()));
        const [there, here] = await Promise.all(frames.map(run));
        expect(differences(there, here, { typesOnly: text.includes("approx") })).to.deep.equal([]);
        if (!text.includes("approx")) return;
        const speeds = await frames[1]
          .aggregate(["Type 1"], [f.arrayAgg(col("Speed"), { orderBy: "Speed" }).alias("all")])
          .toArray();
        const [types, counts, medians, highs] = there.map(({ values }) => values);
        for (const { "Type 1": type, all } of speeds) {
          const row = types.indexOf(type);
          const around = (fraction) =>
            [Math.floor, Math.ceil].map((round) => all[round(fraction * (all.length - 1))]);
          expect(counts[row]).to.equal(new Set(all).size);
          expect(medians[row]).to.be.within(...around(0.5));
          expect(highs[row]).to.be.within(...around(0.9));
        }
      });
    }
  });

  describe("plans", plans);
  estimatesAgree(engineOf);
  randomQueriesAgree(engineOf, 12, (df) => df.crossJoin(ctx.fromRows([{ one: 1 }])).drop("one"));
  describe("differential cases", () =>
    suitesAgree(engineOf, { stride: (count) => Math.ceil(count / 6), least: 150 }));
  describe("TPC-H", () => tpchAgrees(engineOf, (name, path) => ctx.registerParquet(name, path)));

  describe("tables and files", () => {
    const rows = [
      { id: 1, kind: "a", note: ' say "hi", twice ' },
      { id: 2, kind: "b", note: null },
      { id: 3, kind: "a", note: "é" },
    ];

    for (const format of ["Parquet", "Csv", "Json"]) {
      it(`writes ${format} on the cluster, and reads it back`, async () => {
        const path = join(server.folder, format);
        expect(await ctx.fromRows(rows)[`write${format}`](path, { partitionBy: "kind" })).to.equal(
          3,
        );
        expect(readdirSync(path)).to.include.members(["_SUCCESS", "kind=a", "kind=b"]);
        expect(await (await ctx[`read${format}`](path)).sort("id").toArray()).to.deep.equal(rows);
      });
    }

    it("replaces a folder only when it is asked to", async () => {
      const [df, path] = [ctx.fromRows(rows), join(server.folder, "modes")];
      await df.writeParquet(path);
      expect((await failureOf(df.writeParquet(path))).message).to.include("already exists");
      expect(await ctx.write(df.limit(1), path, { mode: "overwrite" })).to.equal(1);
      expect(await (await ctx.readParquet(path)).count()).to.equal(1);
    });

    it("saves a table, and finds it by name in both kinds of SQL", async () => {
      expect(await ctx.writeTable(new SessionContext().fromRows(rows), "notes")).to.equal(3);
      expect(() => ctx.sql("SELECT * FROM notes")).to.throw("await ctx.table(name)");
      expect(String(await ctx.table("default.notes"))).to.equal(
        'DataFrame("id": Int64, "kind": Utf8, "note": Utf8)',
      );
      await ctx.table("notes");
      await ctx.sparkSql("INSERT INTO notes VALUES (4, 'c', '')");
      expect(await ctx.sql("SELECT sum(id) / 4 AS v FROM notes").toArray()).to.deep.equal([
        { v: 2 },
      ]);
      expect(await (await ctx.sparkSql("SHOW TABLES")).collectColumn("tableName")).to.deep.equal([
        "notes",
      ]);
    });

    it("names a table that is missing, and a column that it cannot hold", async () => {
      expect((await failureOf(ctx.table("nowhere"))).message).to.match(/`nowhere` cannot be found/);
      expect((await failureOf(ctx.sparkSql("SELECT parse_json('1') AS v"))).message).to.include(
        'The column "v"',
      );
    });

    it("gives back every type that it takes", async () => {
      const { columns, types } = everyType(12);
      const [remote, local] = [ctx, new SessionContext()].map((each) =>
        each
          .fromColumns(columns, { types })
          .drop(
            "float16",
            "date64",
            "time32_s",
            "time64_ns",
            "timestamp_ns",
            "interval_monthdaynano",
          )
          .sort("id"),
      );
      expect(await remote.toText({ rows: 12 })).to.equal(await local.toText({ rows: 12 }));
    });

    it("joins a local frame, and runs a user function after cache()", async () => {
      const names = new SessionContext().fromRows([{ id: 2, name: "two" }]);
      const joined = names.join(await ctx.sparkSql("SELECT id FROM range(5)"), "id");
      const shout = udf((text) => `${text}!`, ["Utf8"], "Utf8", { name: "shout" });
      const step = (df) => df.select(shout(col("name")).alias("v")).toArray();
      expect((await failureOf(step(joined))).message).to.match(
        /user function "shout" cannot run on Spark.*cache\(\)/,
      );
      expect(await step(await joined.cache())).to.deep.equal([{ v: "two!" }]);
    });

    it("summarizes and plots a frame on the cluster", async () => {
      const [remote, local] = [
        await ctx.readCsv(POKEMON),
        new SessionContext().readCsv(POKEMON),
      ].map((df) => df.select("Speed"));
      expect(inspect(await remote.summary())).to.equal(inspect(await local.summary()));
      const [there, here] = await Promise.all(
        [remote, local].map((df) => df.plot.histogram({ x: "Speed" }).toSvg()),
      );
      expect(there).to.equal(here);
    });

    it("puts a batch together again that is larger than a message", async () => {
      const small = await connectSpark(`${server.url};grpc_max_message_size=20000`);
      const ids = await (await small.sparkSql("SELECT id FROM range(30000)")).collectColumn("id");
      expect(ids.toSorted((a, b) => a - b)).to.deep.equal([...Array(30_000).keys()]);
      await small.close();
    });
  });

  describe("work that would never end", () => {
    const total = async (session) =>
      (await session.sparkSql(ENDLESS)).aggregate([], [f.max(col("id"))]);
    /** It needs an executor, so it ends only if one is free. */
    const probe = async () =>
      (await ctx.sparkSql("SELECT id FROM range(0, 4, 1, 2)")).count({
        signal: AbortSignal.timeout(90_000),
      });

    it("is previewed, since the limit goes to the cluster", async () => {
      expect(await (await ctx.sparkSql(ENDLESS)).toText()).to.include("Data truncated.");
    });

    it("is cancelled on the cluster", async () => {
      const controller = new AbortController();
      const outcome = failureOf((await total(ctx)).collect({ signal: controller.signal }));
      await server.executorsAreBusy();
      controller.abort(new Error("Stop"));
      expect((await outcome).message).to.equal("Stop");
      expect(await probe()).to.equal(4);
    });

    it("is an error if the server is killed in mid-query", async () => {
      const impatient = await connectSpark(server.url, { timeout: 3000 });
      const outcome = failureOf((await total(impatient)).toText());
      await server.executorsAreBusy();
      await server.stop();
      expect(await outcome).to.be.instanceOf(SparkError);
      expect((await outcome).message).to.include("was lost before the result was complete");
    });
  });
});

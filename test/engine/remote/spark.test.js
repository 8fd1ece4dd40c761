import { inspect } from "node:util";
import { status } from "@grpc/grpc-js";
import { tableFromIPC } from "apache-arrow";
import { expect } from "chai";
import { col, functions as f, SessionContext, udf, UnsupportedError } from "fusebook";
import { connectSpark, SparkError } from "fusebook/spark";
import { codecOf } from "#engine/remote/protocol.js";
import { COMPLETE, rows, sends, startMock } from "./mock-server.js";

const TOKEN = "s3cret/token+1";
const failureOf = (promise) =>
  promise.then(
    () => expect.fail("It did not fail."),
    (error) => error,
  );

describe("fusebook/spark, against a mock server", () => {
  let mock, ctx, df;
  const sent = async () => (await mock.received("ExecutePlan")).request.plan;
  const sentSql = async () => (await sent()).root.withRelations.root.sql.query;
  const ids = (options) => df.collectColumn("id", options);
  const count = (method) => mock.calls.filter((call) => call.method === method).length;

  beforeEach(async () => {
    mock = await startMock();
    ctx = await connectSpark(
      `${mock.url}/;token=${encodeURIComponent(TOKEN)};user_id=ann;x-cluster=c1`,
    );
    df = await ctx.table("events");
  });
  afterEach(async () => {
    await ctx.close();
    mock.stop();
  });

  describe("connecting", () => {
    it("sends the token, the user and other parameters, and sets ANSI mode and UTC", async () => {
      const { request, headers } = await mock.received("Config");
      expect(headers).to.include({ authorization: `Bearer ${TOKEN}`, "x-cluster": "c1" });
      expect(request).to.deep.include({
        userContext: { userId: "ann" },
        clientObservedServerSideSessionId: "first",
      });
      expect(request.operation.set.pairs).to.deep.include.members([
        { key: "spark.sql.ansi.enabled", value: "true" },
        { key: "spark.sql.session.timeZone", value: "UTC" },
      ]);
    });

    it("never shows the token, even if the server echoes it", async () => {
      mock.handlers.AnalyzePlan = (_, respond) =>
        respond({ code: status.UNAUTHENTICATED, details: `Bad: ${TOKEN}` });
      const error = await failureOf(ctx.table("other"));
      expect(error.message).to.match(/refused the token: Bad: \[hidden\]$/);
      const shown = inspect([error, ctx, df, df.plan], {
        depth: 12,
        showHidden: true,
        customInspect: false,
      });
      expect(shown + df.logicalPlan() + ctx).not.to.include("s3cret");
    });

    it("names a server that is too old, silent or gone", async () => {
      const attempt = async (timeout = 2000) =>
        (await failureOf(connectSpark(mock.url, { timeout }))).message;
      mock.handlers.AnalyzePlan = (_, respond) =>
        respond(null, { sparkVersion: { version: "3.5.1" } });
      expect(await attempt()).to.include("needs Spark 4 or later");
      mock.handlers.AnalyzePlan = () => {};
      expect((await failureOf(connectSpark(mock.url, { timeout: 30 }))).message).to.include(
        "did not answer within 30 ms",
      );
      mock.stop();
      expect(await attempt(300)).to.match(/^Cannot reach Spark at 127.0.0.1:\d+ without TLS/);
    });

    it("refuses a setting that would change what queries mean", async () => {
      const error = await failureOf(
        connectSpark(mock.url, { config: { "spark.sql.ansi.enabled": false } }),
      );
      expect(error.message).to.include("spark.sql.ansi.enabled must be true");
    });

    it("says when the session has expired, or the context is closed", async () => {
      mock.handlers.ExecutePlan = sends([], {
        code: status.INTERNAL,
        details: "[INVALID_HANDLE.SESSION_CLOSED] …",
      });
      expect((await failureOf(ids())).message).to.include("Call connectSpark again");
      await ctx.close();
      expect(count("ReleaseSession")).to.equal(1);
      expect((await failureOf(ids())).message).to.include("is closed");
    });
  });

  describe("what is sent", () => {
    it("has a preview's limit", async () => {
      expect(await df.toText()).to.include("| 2  |");
      expect(await sentSql()).to.match(/LIMIT 11$/);
    });

    it("counts on the cluster", async () => {
      mock.handlers.ExecutePlan = sends([rows([5e9]), COMPLETE]);
      expect(await df.count()).to.equal(5e9);
      expect(await sentSql()).to.include("count(*)");
    });

    it("has only the columns of a local frame that the query reads", async () => {
      const local = new SessionContext().fromRows([{ note: "private", id: 7 }]);
      await local.join(df, "id").select("id").collect();
      const { input } = (await sent()).root.withRelations.references
        .map((each) => each.subqueryAlias)
        .find((each) => each.input.length > 99);
      const table = tableFromIPC(
        new Uint8Array(codecOf("Relation").decode(input).localRelation.data),
      );
      expect(table.toArray().map((row) => ({ ...row }))).to.deep.equal([{ c1: 7n }]);
    });

    it("is nothing, if a local frame is too large or has nanoseconds", async () => {
      const small = await connectSpark(`${mock.url}/;grpc_max_message_size=4096`);
      expect(
        (await failureOf(small.fromColumns({ a: new Float64Array(1000) }).collect())).message,
      ).to.include("too large to send");
      await small.close();
      const fine = ctx.fromColumns(
        { at: ["2024-02-29T00:00:00.000000001"] },
        { types: { at: "Timestamp(ns)" } },
      );
      expect((await failureOf(fine.collect())).message).to.include(
        'The column "at" has nanoseconds',
      );
      expect(count("ExecutePlan")).to.equal(0);
    });

    it("is a write command for a writer, which refuses an option that Spark lacks", async () => {
      mock.handlers.ExecutePlan = sends([
        { observedMetrics: [{ values: [{ long: 42 }] }] },
        COMPLETE,
      ]);
      expect(await df.writeCsv("s3a://bucket/out", { delimiter: ";" })).to.equal(42);
      const { writeOperation } = (await sent()).command;
      expect(writeOperation).to.include({ source: "csv", path: "s3a://bucket/out", mode: 3 });
      expect(writeOperation.options).to.include({ delimiter: ";", header: "true" });
      expect((await failureOf(df.writeCsv("out", { spreadsheet: true }))).message).to.include(
        "does not take spreadsheet",
      );
    });
  });

  describe("what cannot run there", () => {
    it("is a user function, even with a built-in name, until cache() brings the rows", async () => {
      const step = (frame) =>
        frame.select(udf((id) => -id, ["Int64"], "Int64", { name: "abs" })(col("id")).alias("v"));
      const error = await failureOf(step(df).collect());
      expect(error).to.be.instanceOf(UnsupportedError);
      expect(error.message).to.match(
        /^The TypeScript user function "abs" cannot run on Spark.*cache\(\)/,
      );
      expect(await step(await df.cache()).collectColumn("v")).to.deep.equal([-1, -2]);
      expect(count("ExecutePlan")).to.equal(1);
    });

    it("is a function that Spark has no match for, a positional verb, or a second connection", async () => {
      const other = await connectSpark(mock.url);
      const messageOf = async (frame) => (await failureOf(frame.collect())).message;
      expect(await messageOf(df.select(f.gcd(col("id"), 4)))).to.include("gcd");
      expect(await messageOf(df.tail(2))).to.include("tail() cannot run on Spark");
      expect(await messageOf(df.union(await other.table("events")))).to.include(
        "two Spark connections",
      );
      await other.close();
    });
  });

  describe("a result", () => {
    const inChunks = (response, size) => {
      const { data } = response.arrowBatch;
      const numChunksInBatch = Math.ceil(data.length / size);
      return Array.from({ length: numChunksInBatch }, (_, chunkIndex) => ({
        responseId: `chunk ${chunkIndex}`,
        arrowBatch: {
          ...response.arrowBatch,
          chunkIndex,
          numChunksInBatch,
          data: data.subarray(chunkIndex * size, (chunkIndex + 1) * size),
        },
      }));
    };
    const chunks = inChunks(rows([1, 2, 3]), 100);

    it("is picked up where a stream ended or broke, even inside a batch", async () => {
      const later = [
        sends([chunks[1]], { code: status.UNAVAILABLE }),
        sends([...chunks.slice(2), rows([4], { startOffset: 3 }), COMPLETE]),
      ];
      mock.handlers.ExecutePlan = sends([chunks[0]]);
      mock.handlers.ReattachExecute = (call) => later.shift()(call);
      expect(await ids()).to.deep.equal([1, 2, 3, 4]);
      const resumed = mock.calls.filter((call) => call.method === "ReattachExecute");
      expect(resumed.map((call) => call.request.lastResponseId)).to.deep.equal([
        "chunk 0",
        "chunk 1",
      ]);
      await mock.received("ReleaseExecute", (request) => request.releaseAll);
      expect([count("ExecutePlan"), count("Interrupt")]).to.deep.equal([1, 0]);
    });

    for (const [fault, responses, message] of [
      ["a gap", [rows([1]), rows([3], { startOffset: 2 })], "starts at row 2, not 1"],
      ["a missing chunk", chunks.toSpliced(1, 1), "part 2 of a batch is missing"],
      ["an unfinished batch", chunks.slice(0, -1), "in the middle of a batch"],
      ["too few rows", [rows([1], { rowCount: 2 })], "of 2 rows holds 1"],
      ["cut bytes", [rows([1], { data: chunks[0].arrowBatch.data })], "damaged"],
    ]) {
      it(`is an error with ${fault}`, async () => {
        mock.handlers.ExecutePlan = sends([...responses, COMPLETE]);
        expect((await failureOf(ids())).message).to.include(message);
      });
    }

    it("is an error if it has another type than the plan", async () => {
      const error = await failureOf(df.select(col("id").cast("Float64")).collect());
      expect(error.message).to.include("Int64 where Float64 was expected");
    });

    it("is an error if the query fails after some rows", async () => {
      mock.handlers.ExecutePlan = sends([rows([1])], {
        code: status.INTERNAL,
        details: "[DIVIDE_BY_ZERO] \x1b[2J",
      });
      expect((await failureOf(df.toText())).message).to.equal("Spark says: [DIVIDE_BY_ZERO] [2J");
    });

    it("is an error if the server has forgotten the query", async () => {
      mock.handlers.ExecutePlan = sends([rows([1])]);
      mock.handlers.ReattachExecute = sends([], {
        code: status.INTERNAL,
        details: "[INVALID_HANDLE.OPERATION_NOT_FOUND]",
      });
      expect((await failureOf(ids())).message).to.include("lost before the result was complete");
    });

    it("is an error if the server goes away after some rows", async () => {
      const impatient = await connectSpark(mock.url, { timeout: 400 });
      mock.handlers.ExecutePlan = (call) => call.write(rows([1]));
      const stream = (await impatient.table("events")).executeStream();
      expect((await stream.next()).value.numRows).to.equal(1);
      mock.stop();
      const error = await failureOf(stream.next());
      expect(error).to.be.instanceOf(SparkError);
      expect(error.message).to.include("lost before the result was complete");
      await impatient.close();
    });
  });

  describe("stopping", () => {
    const expectInterrupt = async () => {
      const [started, stopped] = await Promise.all(
        ["ExecutePlan", "Interrupt"].map((method) => mock.received(method)),
      );
      expect(stopped.request).to.include({
        operationId: started.request.operationId,
        interruptType: 3,
      });
    };

    it("interrupts the operation when the signal aborts", async () => {
      const controller = new AbortController();
      mock.handlers.ExecutePlan = () => controller.abort(new Error("Stop"));
      expect((await failureOf(ids({ signal: controller.signal }))).message).to.equal("Stop");
      await expectInterrupt();
    });

    it("interrupts again if the server did not know the operation yet", async () => {
      const controller = new AbortController();
      mock.handlers.ExecutePlan = () => controller.abort();
      mock.handlers.Interrupt = (_, respond) => respond(null, {});
      await failureOf(ids({ signal: controller.signal }));
      await mock.received("ReleaseExecute", (request) => request.releaseAll);
      expect(count("Interrupt")).to.equal(2);
    });

    it("interrupts the operation when a loop leaves its stream", async () => {
      mock.handlers.ExecutePlan = (call) => call.write(rows([1]));
      const stream = df.executeStream();
      await stream.next();
      await stream.return();
      await expectInterrupt();
    });
  });
});

import { rejects } from "node:assert/strict";
import { constants } from "node:http2";
import { setTimeout } from "node:timers/promises";
import { status } from "@grpc/grpc-js";
import { expect } from "chai";
import { connectSpark } from "fusebook/spark";
import { COMPLETE, rows, sends, startMock } from "./mock-server.js";

const DOWN = { code: status.UNAVAILABLE, details: "down" };
const handleError = (name) =>
  sends([], { code: status.INTERNAL, details: `[INVALID_HANDLE.${name}]` });
const NOT_FOUND = handleError("OPERATION_NOT_FOUND");
const WHOLE = sends([rows([1, 2]), COMPLETE]);
const fails = (_, respond) => respond(DOWN);

/** A handler that is each of these in turn, and then stays the last. */
const inTurn =
  (...handlers) =>
  (...args) =>
    (handlers.length > 1 ? handlers.shift() : handlers[0])(...args);

describe("a Spark session", () => {
  let mock, ctx;
  const connect = async (options, parameters = "") =>
    (ctx = await connectSpark(`${mock.url}/;${parameters}`, options));
  const ids = async (options) => (await ctx.table("events")).collectColumn("id", options);
  const requests = (method) =>
    mock.calls.filter((call) => call.method === method).map((call) => call.request);

  beforeEach(async () => (mock = await startMock()));
  afterEach(async () => {
    await ctx?.close();
    mock.stop();
  });

  describe("whose query is lost on its way", () => {
    beforeEach(() => connect());

    it("sends it again, with the same id", async () => {
      mock.handlers.ExecutePlan = inTurn(sends([], DOWN), WHOLE);
      mock.handlers.ReattachExecute = NOT_FOUND;
      expect(await ids()).to.deep.equal([1, 2]);
      const [first, ...later] = requests("ExecutePlan");
      expect(later).to.deep.equal([first]);
    });

    it("picks up the first, if that arrives after all", async () => {
      mock.handlers.ExecutePlan = inTurn(sends([], DOWN), handleError("OPERATION_ALREADY_EXISTS"));
      mock.handlers.ReattachExecute = inTurn(NOT_FOUND, WHOLE);
      expect(await ids()).to.deep.equal([1, 2]);
    });

    for (const [reason, first, next] of [
      ["a response has come", sends([rows([1])], DOWN), NOT_FOUND],
      ["its stream ended in order", sends([]), NOT_FOUND],
      ["Spark has dropped it", sends([], DOWN), handleError("OPERATION_ABANDONED")],
      ["the session is gone", sends([], DOWN), handleError("SESSION_NOT_FOUND")],
    ]) {
      it(`does not send it again if ${reason}`, async () => {
        Object.assign(mock.handlers, { ExecutePlan: first, ReattachExecute: next });
        await rejects(ids(), /was lost|no longer has this session/);
        expect(requests("ExecutePlan")).to.have.length(1);
      });
    }
  });

  describe("whose server is out of reach", () => {
    it("tries a call again, also the first", async () => {
      const { AnalyzePlan } = mock.handlers;
      mock.handlers.AnalyzePlan = inTurn(fails, AnalyzePlan, fails, fails, AnalyzePlan);
      await connect();
      expect(await ids()).to.deep.equal([1, 2]);
      expect(requests("AnalyzePlan")).to.have.length(5);
    });

    it("gives up at the timeout, and at once on the server's own error", async () => {
      await connect({ timeout: 400 });
      mock.handlers.AnalyzePlan = (_, respond) => respond({ code: status.INTERNAL, details: "no" });
      await rejects(ids(), /Spark says: no/);
      expect(requests("AnalyzePlan")).to.have.length(2);
      mock.handlers.AnalyzePlan = fails;
      await rejects(ids(), /Cannot reach Spark.*down/);
    });

    const breaksAfter = (ms) => (call) => setTimeout(ms).then(() => call.emit("error", DOWN));

    it("times an outage afresh after a reattach that held in silence", async () => {
      await connect({ timeout: 400 });
      const { AnalyzePlan } = mock.handlers;
      mock.handlers.ExecutePlan = sends([], DOWN);
      mock.handlers.ReattachExecute = inTurn((call) => {
        mock.handlers.AnalyzePlan = (...args) => (AnalyzePlan(...args), breaksAfter(400)(call));
      }, WHOLE);
      expect(await ids()).to.deep.equal([1, 2]);
    });

    it("does not take a gateway that is slow to fail for such a reattach", async () => {
      await connect({ timeout: 400 });
      mock.handlers.ExecutePlan = (call) => {
        mock.handlers.AnalyzePlan = fails;
        call.emit("error", DOWN);
      };
      mock.handlers.ReattachExecute = breaksAfter(200);
      await rejects(ids(), /lost before the result was complete/);
    });
  });

  it("lets Spark drop each response that has come, and then all", async () => {
    await connect();
    mock.handlers.ExecutePlan = async (call) => {
      for (const id of [1, 2]) {
        call.write(rows([id]));
        await mock.received(
          "ReleaseExecute",
          (sent) => sent.releaseUntil?.responseId === `after ${id}`,
        );
      }
      call.write(COMPLETE);
    };
    expect(await ids()).to.deep.equal([1, 2]);
    await mock.received("ReleaseExecute", (sent) => sent.releaseAll);
  });

  describe("that pings", () => {
    for (const [version, parameters, pingMs] of [
      ["4.0.0", "", 310_000],
      ["4.2.1", "", 310_000],
      ["4.3.0", "", 60_000],
      ["5.0.0-preview1", "", 60_000],
      ["4.3.0", "grpc_keepalive_time_ms=15000", 15_000],
    ]) {
      it(`does so every ${pingMs} ms on Spark ${version}`, async () => {
        const answer = (_, respond) => respond(null, { sparkVersion: { version } });
        mock.handlers.AnalyzePlan = inTurn(answer, mock.handlers.AnalyzePlan);
        await connect({}, parameters);
        expect(ctx.cluster.channel.pingMs).to.equal(pingMs);
        expect(await ids()).to.deep.equal([1, 2]);
      });
    }

    it("goes on with a result that was cut off for too many pings", async () => {
      await connect();
      mock.handlers.ExecutePlan = ({ call }) => {
        while (!call.stream) call = call.nextCall;
        const { session } = call.stream;
        session.goaway(constants.NGHTTP2_ENHANCE_YOUR_CALM, 0, Buffer.from("too_many_pings"));
        setImmediate(() => session.destroy());
      };
      mock.handlers.ReattachExecute = WHOLE;
      expect(await ids()).to.deep.equal([1, 2]);
    });
  });

  describe("that is shared", () => {
    const ZONE = "spark.sql.session.timeZone";
    const join = (zone, config) => {
      const values = { "spark.sql.ansi.enabled": "TRUE", [ZONE]: zone };
      mock.handlers.Config = ({ request }, respond) => {
        const keys = request.operation.get?.keys ?? [];
        respond(null, { pairs: keys.map((key) => ({ key, value: values[key] ?? "false" })) });
      };
      return connect({ config }, "session_id=550e8400-e29b-41d4-a716-446655440000");
    };
    const changes = () => requests("Config").flatMap(({ operation }) => operation.set?.pairs ?? []);

    it("is refused, and left alone, if its settings differ", async () => {
      await rejects(
        join("Europe/Oslo"),
        /timeZone = "Europe\/Oslo",.*config: \{"spark.sql.session.timeZone":"UTC"\}/,
      );
      expect([changes(), requests("ReleaseSession")]).to.deep.equal([[], []]);
    });

    it("is joined if they mean the same, or if the user names them", async () => {
      await (await join("Etc/UTC")).close();
      mock.calls.length = 0;
      await join("Europe/Oslo", { [ZONE]: "UTC" });
      expect(changes()).to.deep.include({ key: ZONE, value: "UTC" });
    });
  });
});

import * as grpc from "@grpc/grpc-js";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { describeMethod } from "#engine/remote/protocol.js";

const UNARY = ["AnalyzePlan", "Config", "ReleaseExecute", "Interrupt", "ReleaseSession"];
const STREAMING = ["ExecutePlan", "ReattachExecute"];
const ID_COLUMN = { struct: { fields: [{ name: "id", dataType: { long: {} } }] } };

/** A response with these Int64 values as its one column. */
export function rows(values, more = {}) {
  const data = tableToIPC(tableFromArrays({ c0: BigInt64Array.from(values, BigInt) }), "stream");
  return {
    responseId: `after ${values.at(-1)}`,
    arrowBatch: { rowCount: values.length, data, ...more },
  };
}

export const COMPLETE = { responseId: "last", resultComplete: {} };

/** A handler that sends the responses, and then ends the stream, with an error if one is given. */
export function sends(responses, error) {
  return (call) => {
    for (const response of responses) call.write(response);
    if (error) call.emit("error", error);
    else call.end();
  };
}

/**
 * A Spark Connect server on 127.0.0.1, where every table is one Int64 column, `id`. A test replaces
 * members of `handlers`, and reads `calls`.
 */
export async function startMock(credentials = grpc.ServerCredentials.createInsecure()) {
  const server = new grpc.Server();
  const calls = [];
  const waiting = [];
  const handlers = {
    AnalyzePlan: (_, respond) =>
      respond(null, {
        sparkVersion: { version: "4.0.0" },
        schema: { schema: ID_COLUMN },
        serverSideSessionId: "first",
      }),
    ExecutePlan: sends([rows([1, 2]), COMPLETE]),
    Interrupt: ({ request }, respond) => respond(null, { interruptedIds: [request.operationId] }),
  };
  for (const method of [...UNARY, ...STREAMING]) {
    const { path, request, response } = describeMethod(method);
    const handle = (call, respond) => {
      calls.push({ method, request: call.request, headers: call.metadata.getMap() });
      for (const wake of waiting.splice(0)) wake();
      if (handlers[method]) handlers[method](call, respond);
      else respond(null, {});
    };
    server.register(
      path,
      handle,
      response.encode,
      request.decode,
      UNARY.includes(method) ? "unary" : "serverStream",
    );
  }
  const port = await new Promise((resolve, reject) =>
    server.bindAsync("127.0.0.1:0", credentials, (error, bound) =>
      error ? reject(error) : resolve(bound),
    ),
  );
  return {
    url: `sc://127.0.0.1:${port}`,
    handlers,
    calls,
    /** The first call of a method whose request passes the test, once it has come. */
    async received(method, test = () => true) {
      const isIt = (call) => call.method === method && test(call.request);
      while (!calls.some(isIt)) await new Promise((wake) => waiting.push(wake));
      return calls.find(isIt);
    },
    stop: () => server.forceShutdown(),
  };
}

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import protobuf from "protobufjs";
import { PING_MS } from "#engine/remote/channel.js";
import { parseConnectionString } from "#engine/remote/connection-string.js";
import { DEFINITIONS } from "#engine/remote/protocol.js";
import { PYTHON } from "./spark-server.js";

/** Holds our definitions to the descriptors and the client that pyspark carries. */
export function protocolAgrees() {
  const { root } = protobuf.parse(DEFINITIONS, { keepCase: true });
  let spark;
  before(() => {
    root.resolveAll();
    spark = JSON.parse(
      execFileSync(PYTHON, [fileURLToPath(new URL("descriptors.py", import.meta.url))]),
    );
  });

  /** Follows both definitions down from a message, which may have another name in ours. */
  function compare(type, name, seen) {
    if (seen.has(`${type.name} ${name}`)) return;
    seen.add(`${type.name} ${name}`);
    if (type.values) return void expect(spark.types[name], name).to.include({ ...type.values });
    for (const field of type.fieldsArray) {
      const [theirs, where] = [spark.types[name][field.name], `${name}.${field.name}`];
      expect(theirs, where).to.include({ id: field.id, repeated: field.repeated || field.map });
      if (field.resolvedType) compare(field.resolvedType, theirs.type, seen);
      else if (field.map) expect(spark.types[theirs.type].value.type, where).to.equal(field.type);
      // A message that we leave encoded is bytes on the wire.
      else
        expect(theirs.type === "spark.connect.Relation" ? "bytes" : theirs.type, where).to.equal(
          field.type,
        );
    }
  }

  it("has Spark's methods, field numbers and types", () => {
    const seen = new Set();
    for (const method of root.lookupService("SparkConnectService").methodsArray) {
      const { name, requestType, responseType, responseStream = false } = method;
      expect([requestType, responseType, responseStream]).to.deep.equal(spark.methods[name]);
      for (const type of [requestType, responseType])
        compare(root.lookupType(type), `spark.connect.${type}`, seen);
    }
    expect(seen).to.include("StructField spark.connect.DataType.StructField");
  });

  it("has the message size and the keep-alive times of Spark's own client", () => {
    const product = (name) => spark.defaults[name].split("*").reduce((a, b) => a * b, 1);
    expect(parseConnectionString("sc://host")).to.deep.include({
      maxMessageBytes: product("GRPC_MAX_MESSAGE_LENGTH_DEFAULT"),
      keepAlive: {
        timeMs: undefined,
        timeoutMs: product("GRPC_DEFAULT_KEEPALIVE_TIMEOUT_MS"),
      },
    });
    // With no time given, this one is used once the server is known to allow it.
    expect(PING_MS).to.equal(product("GRPC_DEFAULT_KEEPALIVE_TIME_MS"));
  });
}

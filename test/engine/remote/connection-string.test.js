import { inspect } from "node:util";
import { expect } from "chai";
import { parseConnectionString as parse } from "#engine/remote/connection-string.js";

describe("a Spark connection string", () => {
  it("has port 15002 and no TLS by default", () => {
    expect(parse("sc://spark.example")).to.include({ address: "spark.example:15002", tls: false });
    expect(parse("sc://[::1]:7/").address).to.equal("[::1]:7");
  });

  it("sends a token to another machine only over TLS", () => {
    expect(parse("sc://spark.example/;token=a%3Bb==")).to.include({ tls: true, token: "a;b==" });
    expect(parse("sc://spark.example", "given")).to.include({ tls: true, token: "given" });
    expect(parse("sc://127.0.0.1.example/;token=a").tls).to.equal(true);
    expect(parse("sc://localhost/;token=a").tls).to.equal(false);
    expect(() => parse("sc://spark.example/;use_ssl=false;token=a")).to.throw("only over TLS");
  });

  it("keeps unknown parameters as headers", () => {
    const { headers, keepAlive } = parse(
      "sc://h/;X-Route=eu;user_id=ann;grpc_keepalive_enabled=false;",
    );
    expect([[...headers], keepAlive]).to.deep.equal([[["x-route", "eu"]], null]);
  });

  it("reads names in their exact case, as Spark does", () => {
    const { userId, headers } = parse("sc://h/;USER_ID=ann");
    expect([userId, [...headers]]).to.deep.equal([undefined, [["user_id", "ann"]]]);
  });

  for (const [text, message] of [
    ["sc://h/;Token=hunter2", "spell token in lower case"],
    ["sc://h/;USE_SSL=true;x-key=hunter2", "spell use_ssl in lower case"],
    ["http://h/;token=hunter2", "must look like"],
    ["sc://h;token=hunter2", "must look like"],
    ["sc://ann:hunter2@h", "must look like"],
    ["sc://h/path;token=hunter2", "must look like"],
    ["sc://h:70000/;token=hunter2", "must look like"],
    ["sc://h/;hunter2", "name=value as parameter 1"],
    ["sc://h/;token=hunter2%", "write it as %25"],
    ["sc://h/;token=hunter2%0A", "not printable ASCII"],
    ["sc://h/;use_ssl=hunter2", "true or false as use_ssl"],
    ["sc://h/;session_id=hunter2", "a UUID"],
    ["sc://h/;grpc_max_message_size=hunter2", "a positive whole number"],
  ]) {
    it(`is refused, and not quoted: ${text}`, () => {
      expect(() => parse(text))
        .to.throw(message)
        .that.satisfies((error) => !inspect(error).includes("hunter2"));
    });
  }
});

import { rejects } from "node:assert/strict";
import { expect } from "chai";
import { Child } from "../../bench/queries/child.js";
import { orderingOf } from "../../bench/queries/ordering.js";

describe("the benchmark runner", () => {
  it("finds the output column of each sort key", () => {
    const keysOf = (sql) => orderingOf(sql).keys;
    expect(keysOf("SELECT a FROM (SELECT a FROM t ORDER BY a)")).to.eql([]);
    expect(keysOf("SELECT t.a, b AS x, SUM(c) FROM t ORDER BY sum(c), x, a, 2, b, d")).to.eql([
      2,
      1,
      0,
      1,
      1,
      null,
    ]);
    expect(keysOf("SELECT a AS b, b AS a FROM t ORDER BY a")).to.eql([1]);
    expect(keysOf("SELECT t.a FROM t, u ORDER BY u.a")).to.eql([null]);
    expect(keysOf("SELECT * FROM t ORDER BY A, a + 1")).to.eql(["a", null]);
    expect(orderingOf("SELECT a FROM t UNION SELECT b FROM t ORDER BY a LIMIT 5 OFFSET 2")).to.eql({
      keys: [0],
      limit: 5,
      offset: 2,
    });
  });

  const node = (code) => new Child([process.execPath, "-e", code]);
  const IDLE = "setInterval(() => {}, 1000)";

  it("ends an engine that breaks a limit, and says which", async () => {
    await rejects(node(IDLE).ask({}, { seconds: 0.05 }), /over 0.05 s/);
    await rejects(node(IDLE).ask({}, { bytes: 1e6 }), /over 0.001 GB/);
  });

  it("reports an engine that dies", () => rejects(node("process.exit(3)").ask({}), /code 3/));
});

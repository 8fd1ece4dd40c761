import { tableFromArrays } from "apache-arrow";
import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { expectFailure, rowsOf } from "./scratch.js";

const ctx = new SessionContext();
const schema = { id: "Int64", name: "Utf8" };

describe("table providers", () => {
  it("take objects, arrays and Arrow, sync or async", async () => {
    const chunks = [
      { id: 1 },
      [{ id: 2, name: "b" }],
      [],
      tableFromArrays({ name: ["c"], id: Int32Array.of(3) }),
    ];
    const scans = [
      () => chunks,
      async () => chunks,
      async function* () {
        yield* chunks;
      },
    ];
    for (const scan of scans) {
      expect(await rowsOf(ctx.readTable({ schema, scan }))).to.eql([
        [1, null],
        [2, "b"],
        [3, "c"],
      ]);
      expect(await ctx.readTable({ schema, scan }).count()).to.equal(3);
    }
  });

  it("are told the columns and the filters, which the engine applies again", async () => {
    let request;
    ctx.registerTable("people", {
      schema,
      scan: (given) => ((request = given), [{ id: 1 }, { id: 5 }]),
    });
    expect(await ctx.table("people").filter(col("id").gt(2)).collectColumn("id")).to.eql([5]);
    expect(request).to.deep.include({
      columns: ["id"],
      filters: [{ column: "id", operator: ">", values: [2] }],
      limit: null,
    });
  });

  it("are read no further than a limit, and closed", async () => {
    const seen = { rows: 0, closed: false };
    function* scan({ limit }) {
      try {
        for (seen.limit = limit; ;) yield { id: seen.rows++ };
      } finally {
        seen.closed = true;
      }
    }
    expect(await ctx.readTable({ schema, scan }).limit(3).collectColumn("id")).to.eql([0, 1, 2]);
    expect(seen).to.eql({ rows: 3, closed: true, limit: 3 });
  });

  it("are named in errors", async () => {
    const read = (scan) => ctx.readTable({ name: "crm", schema, scan }).collect();
    await expectFailure(() => read(() => [{ id: "x" }]), '"crm"', '"id"');
    await expectFailure(
      () => read(() => [tableFromArrays({ id: [1] })]),
      'without the column "name"',
    );
    await expectFailure(() => read(() => 5), "must give an iterable");
    await expectFailure(() => ctx.readTable({ schema }), "scan method");
  });
});

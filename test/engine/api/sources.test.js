import * as arrow from "apache-arrow";
import { expect } from "chai";
import { functions as f, PlanError, SessionContext } from "fusebook";
import { columnsOf, expectColumns, frame } from "../frames.js";

const ctx = new SessionContext();
const typeOf = (values) => /: (.*)\)$/.exec(String(frame({ a: values })))[1];

describe("frames from JavaScript values", () => {
  it("takes the keys of all the rows", async () => {
    await expectColumns(ctx.fromRows([{ p: null }, { q: 4 }]), { p: [null, null], q: [null, 4] });
  });

  it("does not read an inherited key for a row that lacks it", async () => {
    expect(await ctx.fromRows([{ toString: "a" }, {}]).collectColumn("toString")).to.deep.equal([
      "a",
      null,
    ]);
  });

  it("finds each type from all the values", () => {
    expect(
      String(
        frame({ a: [1, 2.5], b: [1, 2n], c: [2n ** 63n, 1], d: [-1, 2n ** 64n], e: [1e20, 1] }),
      ),
    ).to.equal(
      'DataFrame("a": Float64, "b": Int64, "c": UInt64, "d": Decimal128(38, 0), "e": Float64)',
    );
    expect(typeOf([[], [null, 1.5]])).to.equal("List(Float64)");
    expect(typeOf(new Float32Array(1))).to.equal("Float32");
    expect(typeOf([new Date(0)])).to.equal("Timestamp(ms)");
  });

  it("gives back what it was given", async () => {
    const columns = {
      wide: [9007199254740993n, 5, null],
      float: [NaN, -0, Infinity],
      text: ["", "😀", null],
      bytes: [Uint8Array.of(0, 255), new Uint8Array(0), null],
      date: [new Date("2024-02-29T01:02:03.004Z"), new Date(-1), null],
      nested: [{ a: [1, null], b: { c: "x" } }, { a: [], b: null }, null],
      map: [new Map([["k", 1]]), new Map(), null],
    };
    await expectColumns(frame(columns), columns);
    await expectColumns(ctx.fromArrow(await frame(columns).toArrowTable()), columns);
    await expectColumns(ctx.readArrow(await frame(columns).toArrowIpc()), columns);
    expect(() => ctx.fromArrow({ schema: { fields: [] } })).to.throw("IPC bytes to readArrow");
  });

  it("converts as the options ask", async () => {
    const types = { d: "Decimal128(5, 2)", t: "Timestamp(ns)" };
    const df = frame({ n: [1], d: ["1.50"], t: ["1969-12-31T23:59:59.999999999"] }, { types });
    expect(await df.toArray()).to.deep.equal([{ n: 1, d: "1.50", t: new Date(-1) }]);
    expect(
      await df.toArray({ int64: "bigint", decimal: "number", temporal: "string" }),
    ).to.deep.equal([{ n: 1n, d: 1.5, t: "1969-12-31T23:59:59.999999999" }]);
  });

  it("gives counts that JSON can hold", async () => {
    const counts = frame({ k: ["a", "a"] }).aggregate("k", f.count().alias("n"));
    expect(JSON.stringify(await counts.toArray())).to.equal('[{"k":"a","n":2}]');
  });

  it("is not changed by a later change to the input", async () => {
    const values = Float64Array.of(1);
    const df = frame({ a: values });
    values[0] = 2;
    await expectColumns(df, { a: [1] });
  });

  it("names the columns of no rows by their types", async () => {
    await expectColumns(ctx.fromRows([], { types: { a: "Int8" } }), { a: [] });
  });

  it("refuses what it cannot hold, and says where", () => {
    expect(() => frame({ a: [1, "x"] })).to.throw(
      PlanError,
      /Column "a" mixes types.*"x" at index 1/,
    );
    expect(() => frame({ a: [0.5, 2n ** 53n + 1n] })).to.throw(
      /9007199254740993, which a Float64 cannot hold/,
    );
    expect(() => frame({ a: [new Date(NaN)] })).to.throw(/an invalid Date/);
    expect(() => frame({ a: [1], b: [] })).to.throw(/"a" has 1 values and "b" has 0/);
    expect(() => frame({ a: [1] }, { types: { b: "Int8" } })).to.throw(/"b", which the data lacks/);
    expect(() => ctx.fromRows({ a: [1] })).to.throw(/use fromColumns/);
    expect(() => ctx.fromRows([[1]])).to.throw(/row 0 is an array/);
  });
});

describe("frames from Arrow", () => {
  const item = new arrow.Field("item", new arrow.Int32(), true);
  const strings = [
    "a",
    null,
    "a string of more than twelve bytes",
    "",
    "a",
    "b",
    "c",
    "d",
    "e",
    null,
  ];
  const vectors = {
    dictionary: [strings, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())],
    large: [strings, new arrow.LargeUtf8()],
    view: [strings, new arrow.Utf8View()],
    flag: [
      strings.map((text) => text && text === "a").map((flag) => (flag === "" ? false : flag)),
      new arrow.Bool(),
    ],
    half: [
      strings.map((text) => text && text.length / 4).map((n) => (n === "" ? 0 : n)),
      new arrow.Float16(),
    ],
    list: [strings.map((text, i) => (text === null ? null : [i, null])), new arrow.List(item)],
    fixed: [strings.map((_, i) => [i, -i - 1]), new arrow.FixedSizeList(2, item)],
    struct: [
      strings.map((text, i) => (text === null ? null : { item: i })),
      new arrow.Struct([item]),
    ],
  };

  for (const [name, [values, type]] of Object.entries(vectors)) {
    it(`reads a ${name} column, whole and sliced`, async () => {
      const table = new arrow.Table({ a: arrow.vectorFromArray(values, type) });
      await expectColumns(ctx.fromArrow(table), { a: values });
      await expectColumns(ctx.fromArrow(table.slice(3, 10)), { a: values.slice(3, 10) });
    });
  }

  it("keeps two columns that share a name apart", async () => {
    const joined = frame({ a: [1] }, { name: "t" }).crossJoin(frame({ a: ["x"] }, { name: "u" }));
    expect(await columnsOf(joined)).to.deep.equal({ "t.a": [1], "u.a": ["x"] });
    const table = await joined.toArrowTable();
    expect(table.schema.fields.map((field) => String(field.type))).to.deep.equal(["Int64", "Utf8"]);
    expect(await columnsOf(ctx.fromArrow(table))).to.deep.equal({ a: [1], "a:1": ["x"] });
  });
});

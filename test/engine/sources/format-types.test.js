import { join } from "node:path";
import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { compileSchema } from "#engine/sources/avro/schema.js";
import { readSchema } from "#engine/sources/parquet/schema.js";
import { typeName } from "#engine/types/type-name.js";
import { expectFailure, rowsOf, typesOf } from "./scratch.js";

// pyarrow, DataFusion and Polars wrote the fixtures: test/formats/quirks.py.
const fixture = (name) => join(import.meta.dirname, "fixtures", name);
const ctx = new SessionContext();
const texts = (df, name) => df.select(col(name).cast("Utf8").alias("t")).collectColumn("t");

describe("the types of Parquet columns", () => {
  it("are those in the Arrow schema where DataFusion wrote bare integers", async () => {
    const df = ctx.readParquet(fixture("bare-units.parquet"));
    expect(typesOf(df)).to.equal(
      'at: Timestamp(s), zoned: Timestamp(s, "Europe/Paris"), day: Date64, clock: Time32(s), ats: List(Timestamp(s))',
    );
    expect(await texts(df, "at")).to.eql(["2024-02-29T13:05:09", null]);
    expect(await texts(df, "clock")).to.eql(["13:05:09", null]);
    expect(await df.collectColumn("day")).to.eql([new Date("2024-02-29"), null]);
  });

  it("keep their hints beside and inside a list view", () => {
    expect(typesOf(ctx.readParquet(fixture("list-view.parquet")))).to.equal(
      'view: List(Duration(ms)), span: Duration(s), at: Timestamp(µs, "Asia/Tokyo")',
    );
  });

  it("are microseconds for INT96 only where nanoseconds cannot hold the dates", async () => {
    const df = ctx.readParquet(fixture("int96.parquet"));
    expect(typesOf(df)).to.equal(
      "far: Timestamp(µs), near: Timestamp(ns), inside: List(Timestamp(µs))",
    );
    expect(await texts(df, "far")).to.eql([
      "2024-02-29T13:05:09.250001",
      "9999-12-31T00:00:00",
      "0001-01-01T00:00:00",
    ]);
    expect((await texts(df, "near"))[2]).to.equal("1969-12-31T23:59:59.999999999");
  });

  it("follow the hint or the user for INT96", async () => {
    const hinted = ctx.readParquet(fixture("int96-hint.parquet"));
    expect(typesOf(hinted)).to.equal('at: Timestamp(ms, "Europe/Paris")');
    expect((await rowsOf(hinted))[1]).to.eql([new Date("9999-12-31")]);
    const as = (far) => ctx.readParquet(fixture("int96.parquet"), { types: { far } });
    expect((await texts(as("Timestamp(s)"), "far"))[1]).to.equal("9999-12-31T00:00:00");
    await expectFailure(() => as("Timestamp(ns)").collect(), "INT96", "Timestamp(us)");
  });

  describe("of legacy lists follow the rules of LogicalTypes.md", () => {
    const group = (name, repetition_type, num_children, converted_type) => ({
      name,
      repetition_type,
      num_children,
      converted_type,
    });
    const int = (name, repetition_type) => ({ name, repetition_type, type: "INT32" });
    const cases = [
      [1, "List(Int32)", int("element", "REPEATED")],
      [2, 'List(Struct("a": Int32, "b": Int32))', group("e", "REPEATED", 2), int("a"), int("b")],
      [3, 'List(Struct("a": List(Int32)))', group("e", "REPEATED", 1), int("a", "REPEATED")],
      [3, "List(List(Int32))", group("e", "REPEATED", 1, "LIST"), int("a", "REPEATED")],
      [4, 'List(Struct("a": Int32))', group("array", "REPEATED", 1), int("a")],
      [4, 'List(Struct("a": Int32))', group("l_tuple", "REPEATED", 1), int("a")],
      [5, "List(Int32)", group("e", "REPEATED", 1), int("a")],
    ];
    for (const [rule, expected, ...inside] of cases) {
      it(`rule ${rule}: ${expected}`, () => {
        const elements = [
          group("root", "REQUIRED", 1),
          group("l", "OPTIONAL", 1, "LIST"),
          ...inside,
        ];
        expect(typeName(readSchema(elements)[0].node.type)).to.equal(expected);
      });
    }
  });
});

describe("the types of Arrow columns", () => {
  it("are refused by name if no column can hold them", () =>
    expectFailure(
      () => ctx.readArrow(fixture("int128.arrow")),
      '"wide"',
      "Int128",
      "not supported",
    ));
});

describe("the types of Avro fields", () => {
  const typeOf = (schema) => typeName(compileSchema(schema).type);
  const decimal = (more) => ({ type: "bytes", logicalType: "decimal", ...more });

  for (const [schema, expected] of [
    [{ type: "long", logicalType: "date" }, "Int64"],
    [{ type: "long", logicalType: "time-millis" }, "Int64"],
    [{ type: "int", logicalType: "time-micros" }, "Int32"],
    [{ type: "int", logicalType: "timestamp-millis" }, "Int32"],
    [{ type: "int", logicalType: "local-timestamp-micros" }, "Int32"],
    [{ type: "bytes", logicalType: "duration", size: 12 }, "Binary"],
    [{ type: "bytes", logicalType: "uuid", size: 16 }, "Binary"],
    [decimal({ precision: 4, scale: 5 }), "Binary"],
    [decimal({ precision: 4, scale: -1 }), "Binary"],
    [decimal({ precision: 4.5 }), "Binary"],
    [decimal({ scale: 0 }), "Binary"],
    [decimal({ type: "fixed", name: "F", size: 2, precision: 5 }), "Binary"],
    [decimal({ type: "fixed", name: "F", size: 2, precision: 4 }), "Decimal128(4, 0)"],
  ]) {
    it(`${JSON.stringify(schema)} is ${expected}`, () => expect(typeOf(schema)).to.equal(expected));
  }

  it("take names only from records, enums and fixed", () => {
    const point = { type: "record", name: "Point", fields: [{ name: "x", type: "int" }] };
    const fields = [
      point,
      { type: "array", name: "Point", items: "Point" },
      { type: "map", name: "Row", namespace: "other", values: "Point" },
      { type: "string", name: "Point" },
      "Point",
    ].map((type, k) => ({ name: `f${k}`, type }));
    const row = compileSchema({ type: "record", name: "Row", namespace: "shop", fields });
    expect(row.fields.map(({ type }) => type.kind)).to.eql([
      "struct",
      "list",
      "map",
      "utf8",
      "struct",
    ]);
  });
});

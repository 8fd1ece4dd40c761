import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { col, lit, SessionContext } from "fusebook";
import { decompress } from "#engine/sources/codecs/index.js";
import { expectFailure, rowsOf, typesOf, useScratch } from "./scratch.js";

// pyarrow and fastavro wrote the fixtures: `python test/formats/samples.py FOLDER`.
const fixture = (name) => join(import.meta.dirname, "fixtures", name);
const ctx = new SessionContext();

describe("reading Parquet, Arrow and Avro", () => {
  const scratch = useScratch();

  for (const name of ["lz4.feather", "zstd.feather", "snappy.parquet", "encodings.parquet"]) {
    it(`reads ${name}, whole and by column`, async () => {
      const rows = Array.from({ length: 200 }, (_, i) => [
        i % 7 ? 9007199254740993n + BigInt(i * i) : null,
        i / 4,
        `word ${i % 3}`,
      ]);
      const df = ctx.readFile(fixture(name));
      expect(await rowsOf(df)).to.eql(rows);
      expect(await df.collectColumn("word")).to.eql(rows.map((row) => row[2]));
      expect(await df.count()).to.equal(200);
    });
  }

  for (const codec of ["null", "deflate", "snappy", "bzip2", "xz"]) {
    it(`reads Avro's logical types with the codec ${codec}`, async () => {
      const df = ctx.readAvro(readFileSync(fixture(`${codec}.avro`)));
      expect(typesOf(df)).to.include(
        'price: Decimal128(20, 2), day: Date32, at: Timestamp(µs, "+00:00"), clock: Time32(ms)',
      );
      const [first, second] = await df.toArray();
      expect(first).to.deep.include({
        id: 9007199254740993n,
        name: "é0",
        price: "-123456789012345678.90",
        day: new Date("2024-02-29"),
      });
      expect(second).to.deep.include({
        name: null,
        suit: "SPADE",
        more: [{ x: 2.5 }],
        counts: new Map([["a", -1]]),
      });
    });
  }

  it("names a file that is truncated", async () => {
    for (const name of ["lz4.feather", "snappy.parquet", "deflate.avro"]) {
      const bytes = readFileSync(fixture(name));
      for (const length of [9, bytes.length >> 1, bytes.length - 1]) {
        await expectFailure(
          () => ctx.readFile(scratch.file(name, bytes.subarray(0, length))).collect(),
          name,
          "truncated",
        );
      }
    }
    const cut = scratch.file("a.csv.gz", gzipSync("a,b\n1,2\n").subarray(0, -6));
    await expectFailure(() => ctx.readCsv(cut).count(), "a.csv.gz", "truncated");
  });

  it("survives damage to a length in Arrow's metadata", async () => {
    const bytes = readFileSync(fixture("lz4.feather"));
    const footer = bytes.length - 10 - bytes.readInt32LE(bytes.length - 10);
    // The footer's list of fields is the first of length 3.
    bytes.writeInt32LE(2 ** 30, bytes.indexOf(Uint8Array.of(3, 0, 0, 0), footer));
    await expectFailure(() => ctx.readArrow(scratch.file("a.arrow", bytes)), "a.arrow", "damaged");
  });

  it("names a file in the wrong format, and the right reader", async () => {
    await expectFailure(
      () => ctx.readCsv(fixture("snappy.parquet")),
      "snappy.parquet",
      "readParquet",
    );
    await expectFailure(() => ctx.readParquet(fixture("lz4.feather")), "readArrow");
    await expectFailure(() => ctx.readArrow(fixture("null.avro")), "readAvro");
    await expectFailure(
      () => ctx.readAvro(scratch.file("a.avro", "a,b\n1,2\n")),
      "a.avro",
      "another format",
    );
    await expectFailure(() => ctx.readCsv(scratch.file("a.csv", '{"a":1,"b":2}\n')), "readJson");
    await expectFailure(() => ctx.readCsv(scratch.file("a.csv", "PK\x03\x04")), "Excel");
    for (const name of ["a.csv", "a.json", "a.parquet", "a.arrow", "a.avro"]) {
      await expectFailure(() => ctx.readFile(scratch.file(name, "")), name, "empty");
    }
  });

  it("refuses a block past the limit before it allocates it", () => {
    expect(() => decompress("lz4Raw", Uint8Array.of(0), 2 ** 31)).to.throw("1 GiB");
  });

  describe("Parquet's statistics", () => {
    const ids = [...Array(40).keys()];
    const columns = {
      n: ids.map((i) => (i === 35 ? null : i)),
      word: ids.map((i) => `w${String(i).padStart(2, "0")}`),
      price: ids.map((i) => `${i}.07`),
      x: ids.map((i) => (i === 5 ? NaN : i + 0.5)),
      y: ids.map((i) => i + 0.5),
    };
    let path;
    beforeEach(async () => {
      path = scratch.path("groups.parquet");
      await ctx
        .fromColumns(columns, { types: { price: "Decimal128(10, 2)" } })
        .writeParquet(path, { rowGroupSize: 10 });
    });

    it("rule out row groups", async () => {
      const groups = async (column, operator, ...values) => {
        const filters = [{ column, operator, values }];
        const request = {
          projection: [0],
          filters,
          limit: null,
          batchSize: 100,
          signal: new AbortController().signal,
        };
        const pieces = [];
        for await (const piece of ctx.readParquet(path).plan.source.pieces(request))
          pieces.push(piece);
        return pieces.length;
      };
      expect(await groups(0, "<", 10)).to.equal(1);
      expect(await groups(0, "<=", 10)).to.equal(2);
      expect(await groups(0, "in", 3, 33)).to.equal(2);
      expect(await groups(0, "isNull")).to.equal(1);
      expect(await groups(1, ">", "w29")).to.equal(1);
      expect(await groups(2, "=", 1907)).to.equal(1);
      expect(await groups(4, ">", 38)).to.equal(1);
    });

    it("have no bounds for a column with a NaN, which other readers would miss", async () => {
      const { columns } = await ctx.readParquet(path).plan.source.statistics();
      expect(columns[3]).to.include({ min: undefined, max: undefined, nulls: 0 });
      expect(columns[4]).to.include({ min: 0.5, max: 39.5, exactBounds: true });
    });

    it("do not rule out a NaN", async () => {
      expect(
        await ctx
          .readParquet(path)
          .filter(col("x").gt(lit(39)))
          .collectColumn("n"),
      ).to.eql([5, 39]);
    });
  });
});

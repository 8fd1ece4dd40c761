import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { col, SessionContext } from "fusebook";
import { toValues } from "#engine/columns/values.js";
import { comparator } from "#engine/types/compare.js";
import { useScratch } from "./scratch.js";

// pyarrow wrote the fixtures: `write_indexed` in test/formats/quirks.py.
const fixture = (name) => readFileSync(join(import.meta.dirname, "fixtures", name));
const ctx = new SessionContext();
const [ID, EVEN, WORD, X, BIG, PRICE, FLAG] = [0, 1, 2, 3, 4, 5, 6];

/** The rows that a frame's source gives, before the engine filters them again. */
async function scan(df, request) {
  const { source } = df.plan;
  const projection = source.fields.map((_, k) => k);
  const { signal } = new AbortController();
  const defaults = { projection, filters: [], limit: null, batchSize: 128, signal };
  const rows = [];
  for await (const { length, columns } of source.scan({ ...defaults, ...request })) {
    const values = columns.map(toValues);
    for (let row = 0; row < length; row++) rows.push(values.map((column) => column[row]));
  }
  return rows;
}

const where = (column, operator, ...values) => ({ column, operator, values });

function passes(value, type, { operator, values }) {
  if (operator.endsWith("Null")) return (value === null) === (operator === "isNull");
  if (value === null) return false;
  const orders = values.map((operand) => Math.sign(comparator(type)(value, operand)));
  const wanted = { "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1], "!=": [-1, 1] }[operator];
  return orders.some((order) => (wanted ?? [0]).includes(order + 0));
}

/** Bytes that note which parts of them are read. */
class Watched extends Uint8Array {
  read = 0;
  subarray(start, end) {
    this.read += end - start;
    return new Uint8Array(this.buffer, start, end - start);
  }
}

describe("filters on a Parquet scan", () => {
  const scratch = useScratch();

  for (const name of ["indexed.parquet", "indexed-plain.parquet"]) {
    describe(name, () => {
      const df = ctx.readParquet(fixture(name));
      const ids = async (...filters) => (await scan(df, { filters })).map(([id]) => id);

      it("has the values that were written", async () => {
        const expected = Array.from({ length: 1000 }, (_, i) => [
          i,
          ((i * 37) % 500) * 2,
          i % 9 === 0 ? null : `é${((i * 7) % 40) * 2}`,
          i === 123 ? NaN : Math.floor(i / 10) / 2 - 5,
          i >= 300 && i < 400 ? null : 2n ** 62n + BigInt(Math.floor(i / 3)),
          ((i % 50) - 25) * 25,
          i % 5 === 0 ? null : i % 3 === 0,
          Array(i % 3).fill(i % 7),
          i % 4 === 0 ? null : [i % 5],
        ]);
        for (const batchSize of [7, 16_384]) expect(await scan(df, { batchSize })).to.eql(expected);
        expect(await scan(df, { limit: 3 })).to.eql(expected.slice(0, 3));
      });

      it("lose no row that passes, and keep each row whole", async () => {
        const all = await scan(df);
        const { fields } = df.plan.source;
        const others = [[-1], [1, 999], ["", "é1", "\ud83d"], [NaN, -0, 0.25], [0], [1], []];
        const filter = fc.integer({ min: ID, max: FLAG }).chain((column) => {
          const present = all.map((row) => row[column]).filter((value) => value !== null);
          const value = fc.oneof(
            fc.constantFrom(...present),
            fc.constantFrom(present[0], ...others[column]),
          );
          const compared = fc.constantFrom("=", "!=", "<", "<=", ">", ">=");
          return fc
            .oneof(
              { weight: 6, arbitrary: fc.tuple(compared, value) },
              { weight: 2, arbitrary: fc.tuple(fc.constant("in"), value, value, value) },
              { weight: 1, arbitrary: fc.tuple(fc.constantFrom("isNull", "isNotNull")) },
            )
            .map((parts) => where(column, ...parts));
        });
        const filters = fc.array(filter, { minLength: 1, maxLength: 3 });
        const property = fc.asyncProperty(
          filters,
          fc.constantFrom(16, 999),
          async (filters, batchSize) => {
            const isWanted = (row) =>
              filters.every((each) => passes(row[each.column], fields[each.column].type, each));
            const given = await scan(df, { filters, batchSize });
            expect(String(given.filter(isWanted))).to.equal(String(all.filter(isWanted)));
          },
        );
        await fc.assert(property, { seed: 15, numRuns: 50 });
      });

      it("give only the rows that pass", async () => {
        expect(await ids(where(ID, ">", 497), where(ID, "<", 502))).to.eql([498, 499, 500, 501]);
        expect(await ids(where(EVEN, "in", 74, 75))).to.eql([1, 501]);
        expect(await ids(where(WORD, "=", "é14"), where(ID, "<", 100))).to.eql([1, 41]);
        expect(await ids(where(BIG, "isNull"), where(PRICE, "<", -600))).to.eql([300, 350]);
        expect(await ids(where(X, ">", 44), where(FLAG, "=", true))).to.eql([123, 993, 996, 999]);
      });

      it("read no page that an index or a Bloom filter rules out", async () => {
        const bytes = new Watched(fixture(name));
        const watched = ctx.readParquet(bytes);
        const cost = async (...filters) => {
          bytes.read = 0;
          await scan(watched, { projection: [ID, EVEN, WORD, X, BIG], filters });
          return bytes.read;
        };
        const whole = await cost();
        // Both are within the bounds of every page. What is read is the two groups' Bloom filters.
        expect(await cost(where(EVEN, "=", 501))).to.be.below(2200);
        expect(await cost(where(WORD, "in", "é41", "é43"))).to.be.below(2200);
        expect(await cost(where(ID, "<", 0))).to.equal(0);
        const oneGroup = await cost(where(ID, "<", 500));
        expect(oneGroup).to.be.below(whole * 0.6);
        expect(await cost(where(ID, "=", 260))).to.be.below(oneGroup * 0.85);
      });
    });
  }

  it("work across pages, dictionaries and batches of a large file", async () => {
    const each = (value) => Array.from({ length: 70_000 }, (_, i) => value(i));
    const table = ctx.fromColumns({
      id: each((i) => i),
      n: each((i) => (i * 7) % 50),
      word: each((i) => `w${i % 11}`),
      unique: each((i) => (i % 13 ? `${i}`.repeat(i % 20) : null)),
      x: each((i) => [NaN, 0, 1.5, -1.5, 3][i % 5]),
      sparse: each((i) => (i > 40_000 && i % 3 === 0 ? null : i % 4)),
      list: each((i) => (i % 2 ? [i] : [])),
    });
    await table.writeParquet(scratch.path("a.parquet"), { compression: "snappy" });
    const file = ctx.readParquet(scratch.path("a.parquet"));
    const rare = col("n").eq(7);
    for (const predicate of [
      rare.and(col("word").gt("w5")),
      rare.and(col("x").gt(2.5)),
      col("unique").gt("9"),
      col("sparse").eq(1),
      col("sparse").isNull(),
      col("n").ne(7),
    ]) {
      const last = col("id").sort({ ascending: false });
      const digest = async (df) => [
        await df.filter(predicate).count(),
        await df.filter(predicate).sort(last).limit(50).toArray(),
      ];
      expect(await digest(file)).to.eql(await digest(table));
    }
    const filters = [where(1, "=", 7)];
    expect(await scan(file, { projection: [0, 1], filters })).to.have.length(70_000 / 50);
  });

  it("leave dictionaries coded, and known to be distinct", async () => {
    const { source } = ctx.readParquet(fixture("indexed.parquet")).plan;
    const { signal } = new AbortController();
    const request = { projection: [WORD], filters: [], limit: 9, batchSize: 100, signal };
    const { value } = await source.scan(request).next();
    expect(value.columns[0].pool).to.include({ size: 40, distinct: true });
  });
});

import { expect } from "chai";
import fc from "fast-check";
import { SessionContext } from "fusebook";
import { bigColumn, bigints } from "#engine/columns/column.js";
import { splitBig } from "#engine/columns/split-big.js";
import { operateWide } from "#engine/columns/wide-arithmetic.js";
import { allocateWide, setWide } from "#engine/columns/wide.js";
import { decimalType } from "#engine/types/data-type.js";

// JavaScript's bigints are the reference.

const numRuns = Number(process.env.RUNS ?? 1000);
const size = (value) => (value < 0n ? -value : value);

/** Numbers of every length, many of them next to a power of two. */
const upTo = (bits) =>
  fc
    .tuple(fc.nat(bits), fc.bigInt(0n, 2n ** 256n), fc.nat(4), fc.boolean())
    .map(([length, noise, kind, isNegative]) => {
      const top = 2n ** BigInt(length);
      const value = kind < 2 ? top - BigInt(kind) : (noise * 0x9e3779b97f4a7c15n ** 4n) % top;
      return isNegative ? -value : value;
    });

function wide(...numbers) {
  const values = allocateWide(numbers.length, 4);
  numbers.forEach((number, row) => setWide(values, row, number));
  return values;
}

describe("128-bit integers", () => {
  const pairs = fc.sample(fc.tuple(upTo(126), upTo(126)), { seed: 1, numRuns });
  for (const [operation, oracle] of Object.entries({
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "/": (a, b) => (b ? a / b : undefined),
    "%": (a, b) => (b ? a % b : undefined),
    nearest: (a, b) => (b ? a / b + ((a % b) * 2n) / b : undefined),
  })) {
    it(`give the exact result of ${operation}, or none`, () => {
      for (const [a, b] of pairs) {
        const [expected, got] = [oracle(a, b), operateWide(operation, wide(a), wide(b), null)];
        expect(got && bigints(got)[0], `${a} and ${b}`).to.equal(
          size(expected ?? 0n) < 2n ** 127n ? expected : undefined,
        );
      }
    });
  }

  it("split into the nearest double and the rest", () => {
    const numbers = pairs.flat();
    const { near, rest } = splitBig(bigColumn(decimalType(38, 0), wide(...numbers)));
    expect([...near]).to.deep.equal(numbers.map(Number));
    expect([...rest]).to.deep.equal(numbers.map((value) => Number(value - BigInt(Number(value)))));
  });
});

for (const [type, bits] of [
  ["Decimal128(38, 0)", 110],
  ["Decimal256(70, 0)", 200],
]) {
  describe(`queries on ${type}`, () => {
    const ctx = new SessionContext({ batchSize: 64 });
    const numbers = fc.sample(upTo(bits), { seed: 2, numRuns: 150 });
    const rows = [...numbers, ...numbers].map((a, id) => ({ id, a, b: numbers[(id * 7) % 150] }));
    const texts = rows.map(({ id, a, b }) => ({ id, a: String(a), b: String(b) }));
    const typed = `SELECT id, arrow_cast(a, '${type}') AS a, arrow_cast(b, '${type}') AS b FROM texts`;
    before(async () => {
      ctx.registerView("texts", ctx.fromRows([...texts, { id: -1, a: null, b: "0" }]));
      ctx.registerView("everything", ctx.fromArrow(await ctx.sql(typed).toArrowTable()));
      ctx.registerView("t", ctx.sql("SELECT * FROM everything WHERE id >= 0"));
    });

    const order = (a, b) => (a < b ? -1 : +(a > b));
    const sorted = rows.map(({ a }) => a).sort(order);
    const distinct = [...new Set(numbers)];
    const sums = (count) =>
      Array.from({ length: count }, (_, key) =>
        rows.reduce((sum, { id, a }) => (id % count === key ? sum + a : sum), 0n),
      );
    for (const [value, rest, expected] of [
      ["a - b", "t", rows.map(({ a, b }) => a - b)],
      ["a * 3 % 1000003", "t", rows.map(({ a }) => (a * 3n) % 1000003n)],
      ["a < b", "t", rows.map(({ a, b }) => a < b)],
      ["a = b", "t", rows.map(({ a, b }) => a === b)],
      ["TRY_CAST(a AS BIGINT)", "t", rows.map(({ a }) => (BigInt.asIntN(64, a) === a ? a : null))],
      ["a", "everything ORDER BY everything.a", [...sorted, null]],
      ["a", "t GROUP BY t.a", distinct],
      [
        "count(*)",
        "t JOIN t u ON t.a = u.b",
        [rows.flatMap(({ a }) => rows.filter(({ b }) => a === b)).length],
      ],
      ["max(a) - min(a)", "everything", [sorted.at(-1) - sorted[0]]],
      ["sum(a)", "t GROUP BY id % 2", sums(2)],
      ["sum(a)", "t GROUP BY id % 100", sums(100)],
    ]) {
      it(`compute ${value} from ${rest}`, async () => {
        const df = ctx.sql(`SELECT CAST(${value} AS VARCHAR) AS v FROM ${rest}`);
        expect(await df.collectColumn("v")).to.deep.equal(
          expected.map((each) => each?.toString() ?? null),
        );
      });
    }
  });
}

import { expect } from "chai";
import fc from "fast-check";
import { pooledColumn } from "#engine/columns/column.js";
import { Pool } from "#engine/columns/pool.js";
import { slice, take } from "#engine/columns/take.js";
import { toValues } from "#engine/columns/values.js";
import * as op from "#engine/functions/operators/index.js";
import { UTF8 } from "#engine/types/data-type.js";
import { typeName } from "#engine/types/type-name.js";
import { apply, column, constant, parsed } from "./apply.js";

const seeded = { seed: 11, numRuns: 500 };

const run = (fn, ...args) => toValues(apply(fn, ...args));
const stringOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });

describe("LIKE", () => {
  function asRegExp(pattern, flags) {
    const literal = (character) => `\\u{${character.codePointAt(0).toString(16)}}`;
    const source = pattern.replace(/\\(.)|./gsu, (token, escaped) =>
      token === "%" ? ".*" : token === "_" ? "." : literal(escaped ?? token),
    );
    return new RegExp(`^${source}$`, flags);
  }

  it("matches what the equivalent regular expression does", () => {
    const letters = ["a", "A", "é", "É", "😀", "ς", "Σ", "ı", "I", "\n", "%", "\\"];
    const texts = fc.array(stringOf("a", "a", ...letters), { minLength: 8 });
    const property = fc.property(
      texts,
      stringOf("%", "%", "_", "_", ...letters),
      (rows, pattern) => {
        const values = column("Utf8", rows);
        const patterns = column("Utf8", Array(rows.length).fill(pattern));
        for (const [fn, flags] of [
          [op.like, "su"],
          [op.ilike, "isu"],
        ]) {
          const expected = rows.map((text) => asRegExp(pattern, flags).test(text));
          expect(run(fn, values, constant("Utf8", pattern))).to.deep.equal(expected);
          expect(run(fn, values, patterns)).to.deep.equal(expected);
        }
      },
    );
    fc.assert(property, seeded);
  });

  it("finishes on a pattern that makes a backtracking matcher explode", () => {
    const pattern = constant("Utf8", `${"%a".repeat(60)}%b`);
    const texts = column("Utf8", ["a".repeat(20_000), `${"a".repeat(60)}b`]);
    expect(run(op.like, texts, pattern)).to.deep.equal([false, true]);
  });
});

describe("a column against a constant", () => {
  it("orders strings by code point, whichever side the constant is on", () => {
    const text = stringOf("a", "b", "\uffff", "😀");
    const property = fc.property(text, text, (a, b) => {
      const expected = [Buffer.compare(Buffer.from(a), Buffer.from(b)) <= 0];
      const [left, right] = [column("Utf8", [a]), column("Utf8", [b])];
      expect(run(op.lessOrEqual, left, right)).to.deep.equal(expected);
      expect(run(op.lessOrEqual, left, constant("Utf8", b))).to.deep.equal(expected);
      expect(run(op.lessOrEqual, constant("Utf8", a), right)).to.deep.equal(expected);
    });
    fc.assert(property, seeded);
  });

  it("keeps up with a pool that grows between batches", () => {
    const args = [{ type: UTF8 }, constant("Utf8", "b")];
    const kernel = op.equal.kernel({ args });
    const pool = new Pool();
    const results = [..."abcb"].flatMap((letter) => {
      const code = pool.add(Buffer.from(letter), 0, 1);
      return toValues(
        kernel([pooledColumn(UTF8, Int32Array.of(code), pool), column("Utf8", ["b"])], 1),
      );
    });
    expect(results).to.deep.equal([false, true, false, true]);
  });

  it("casts the constant instead of the column when nothing is lost", () => {
    const comparedAs = (type, ...literal) =>
      typeName(op.less.signature([column(type, []), constant(...literal)]).args[0]);
    expect(comparedAs("Int8", "Int64", 100)).to.equal("Int8");
    expect(comparedAs("Int8", "Int64", 300)).to.equal("Int64");
    expect(comparedAs("UInt64", "Int64", -1)).to.equal("Decimal128(20, 0)");
    expect(comparedAs("Int32", "Float64", 2.5)).to.equal("Float64");
    expect(comparedAs("Decimal128(15, 2)", "Float64", 0.06 + 0.01)).to.equal("Decimal128(15, 2)");
    expect(comparedAs("Decimal128(15, 2)", "Float64", 0.005)).to.equal("Decimal128(18, 3)");
    expect(comparedAs("Timestamp(s)", "Utf8", "2024-02-29")).to.equal("Timestamp(s)");
    expect(comparedAs("Timestamp(s)", "Utf8", "2024-02-29 00:00:00.5")).to.equal("Timestamp(ns)");
  });

  it("gives the answer that a column of that constant would", () => {
    const types = fc.constantFrom("Int8", "UInt64", "Decimal128(5, 2)");
    const literal = fc.oneof(
      fc.integer({ min: -2000, max: 2000 }).map((value) => ["Int64", value]),
      fc.integer({ min: -20, max: 900 }).map((eighths) => ["Float64", eighths / 8]),
      fc.integer({ min: -20, max: 9000 }).map((value) => ["Decimal128(9, 3)", value]),
    );
    const property = fc.property(types, literal, (type, [literalType, value]) => {
      const values = parsed(type, ["0", "1", "5", "100", null]);
      const repeated = column(literalType, Array(values.length).fill(value));
      for (const fn of [op.less, op.equal, op.notInList, op.isDistinctFrom]) {
        expect(run(fn, values, constant(literalType, value))).to.deep.equal(
          run(fn, values, repeated),
        );
      }
    });
    fc.assert(property, { ...seeded, numRuns: 150 });
  });

  it("finds a decimal by the float that is written the same", () => {
    const prices = parsed("Decimal128(12, 2)", ["4503599.63", "4503599.64"]);
    expect(run(op.equal, prices, constant("Float64", 4503599.63))).to.deep.equal([true, false]);
  });
});

describe("floats in predicates", () => {
  const values = column("Float64", [NaN, -0, Infinity, null]);

  it("treat NaN as equal to itself and above infinity", () => {
    expect(run(op.equal, values, constant("Float64", NaN))).to.deep.equal([
      true,
      false,
      false,
      null,
    ]);
    expect(run(op.less, values, constant("Float64", NaN))).to.deep.equal([false, true, true, null]);
  });

  it("treat -0 as 0, in a hashed list too", () => {
    const items = [0, 1, 2, 3, NaN].map((item) => constant("Float64", item));
    expect(run(op.inList, values, ...items)).to.deep.equal([true, true, false, null]);
  });
});

describe("the shortcuts of predicates", () => {
  it("search ahead for LIKE without losing a match, in any order of rows", () => {
    const text = fc.array(fc.constantFrom("a", "ab", "b", "ba", "x".repeat(1500)), {
      maxLength: 4,
    });
    const property = fc.property(
      fc.array(text, { minLength: 20 }),
      fc.array(fc.nat(19)),
      (parts, jumps) => {
        const texts = parts.map((part) => part.join(""));
        const rows = Int32Array.of(...jumps, ...texts.keys());
        const found = run(op.like, take(column("Utf8", texts), rows), constant("Utf8", "%aba%"));
        expect(found).to.deep.equal(Array.from(rows, (row) => texts[row].includes("aba")));
      },
    );
    fc.assert(property, { ...seeded, numRuns: 150 });
  });

  it("look small integers up in a table without confusing larger ones", () => {
    const values = column("Int64", [7, 8, 7 + 2 ** 16, 7 - 2 ** 32, 65535, -1]);
    const found = run(op.inList, values, constant("Int64", 7), constant("Int64", 65535));
    expect(found).to.deep.equal([true, false, false, false, true, false]);
  });

  it("combine masks four rows at a time, at any offset and length", () => {
    const flags = fc.array(fc.constantFrom(true, false, null), { minLength: 11, maxLength: 11 });
    const property = fc.property(flags, flags, fc.nat(5), fc.nat(6), (p, q, start, length) => {
      const [a, b] = [p, q].map((side) => slice(column("Boolean", side), start, start + length));
      const expected = p.map((x, i) => (x === false || q[i] === false ? false : x && q[i]));
      expect(run(op.and, a, b)).to.deep.equal(expected.slice(start, start + length));
    });
    fc.assert(property, { ...seeded, numRuns: 150 });
  });
});

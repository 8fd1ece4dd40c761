// The "number" and "big" layouts must agree with each other, and with plain bigint arithmetic.
import { expect } from "chai";
import fc from "fast-check";
import { withNulls } from "#engine/columns/validity.js";
import { toValues } from "#engine/columns/values.js";
import { ExecutionError } from "#engine/errors.js";
import { castColumn } from "#engine/cast/index.js";
import * as op from "#engine/functions/operators/index.js";
import { parseType } from "#engine/types/type-name.js";
import { exactRange, toExact } from "#engine/types/value.js";
import { apply, column, widened } from "./apply.js";

const seeded = { seed: 7, numRuns: 100 };
const DAY = 86_400_000_000_000n;

/** Values of a type, crowded around the places where doubles and the type run out. */
function valueOf(type) {
  const [least, greatest] = exactRange(parseType(type)).map(BigInt);
  const edges = [0n, least, greatest, 2n ** 53n, -(2n ** 53n), 2n ** 31n, 2n ** 32n, 94906266n];
  const near = fc
    .tuple(fc.constantFrom(...edges), fc.bigInt(-3n, 3n))
    .map(([edge, step]) => edge + step);
  return fc
    .oneof(near, fc.bigInt(-1000n, 1000n), fc.bigInt(-(2n ** 53n), 2n ** 53n))
    .map((value) => (value < least ? least : value > greatest ? greatest : value));
}

/** The one value of a result, or "error". */
function outcome(compute) {
  try {
    return toValues(compute())[0];
  } catch (error) {
    if (error instanceof ExecutionError) return "error";
    throw error;
  }
}

function within(type, compute) {
  const [least, greatest] = exactRange(parseType(type));
  return (...args) => {
    const result = compute(...args);
    return result === undefined || result < least || result > greatest ? "error" : toExact(result);
  };
}

function agrees(fn, [leftType, rightType], expected) {
  const property = fc.property(valueOf(leftType), valueOf(rightType), (x, y) => {
    const [a, b] = [column(leftType, [toExact(x)]), column(rightType, [toExact(y)])];
    const layouts =
      a.type.bits < 64
        ? [[a, b]]
        : [
            [a, b],
            [widened(a), b],
            [a, widened(b)],
          ];
    for (const args of layouts) {
      expect([outcome(() => apply(fn, ...args))]).to.deep.equal([expected(x, y)]);
    }
    // Whatever lies under a null must not raise an error.
    expect(toValues(apply(fn, withNulls(a, Uint8Array.of(0)), b))).to.deep.equal([null]);
  });
  fc.assert(property, seeded);
}

describe("whole numbers in either layout", () => {
  for (const type of ["Int8", "UInt32", "Int64", "UInt64"]) {
    const { bits, signed } = parseType(type);
    const wrap = (value) => (signed ? BigInt.asIntN : BigInt.asUintN)(bits, value);
    const oracles = {
      add: (a, b) => a + b,
      subtract: (a, b) => a - b,
      multiply: (a, b) => a * b,
      divide: (a, b) => (b ? a / b : undefined),
      modulo: (a, b) => (b ? a % b : undefined),
      bitwiseAnd: (a, b) => a & b,
      bitwiseOr: (a, b) => a | b,
      bitwiseXor: (a, b) => a ^ b,
      shiftLeft: (a, b) => wrap(a * 2n ** BigInt.asUintN(Math.log2(bits), b)),
      shiftRight: (a, b) => a >> BigInt.asUintN(Math.log2(bits), b),
    };
    it(`${type} arithmetic is exact or an error`, () => {
      for (const [name, oracle] of Object.entries(oracles)) {
        agrees(op[name], [type, type], within(type, oracle));
      }
    });
  }

  it("decimal arithmetic aligns the scales exactly", () => {
    const types = ["Decimal128(30, 2)", "Decimal128(20, 5)"];
    const result = (precision, compute) => within(`Decimal128(${precision}, 0)`, compute);
    agrees(
      op.add,
      types,
      result(34, (a, b) => a * 1000n + b),
    );
    agrees(
      op.subtract,
      types,
      result(34, (a, b) => a * 1000n - b),
    );
    agrees(
      op.multiply,
      types,
      result(38, (a, b) => a * b),
    );
    agrees(
      op.divide,
      types,
      result(38, (a, b) => (b ? (a * 10n ** 9n) / b : undefined)),
    );
    agrees(
      op.modulo,
      types,
      result(20, (a, b) => (b ? (a * 1000n) % b : undefined)),
    );
  });

  it("comparisons never round", () => {
    agrees(op.less, ["Int64", "UInt64"], (a, b) => a < b);
    agrees(op.equal, ["Int64", "Int64"], (a, b) => a === b);
    agrees(op.greaterOrEqual, ["Decimal128(20, 2)", "Int64"], (a, b) => a >= b * 100n);
    agrees(op.inList, ["Int64", "UInt64"], (a, b) => a === b);
  });

  it("casts are exact or an error", () => {
    const casts = [
      ["Int64", "Int32", (value) => value],
      ["Int64", "UInt64", (value) => value],
      ["UInt64", "Decimal128(20, 0)", (value) => value],
      ["Int64", "Decimal128(20, 3)", (value) => value * 1000n],
      ["Decimal128(30, 2)", "Int64", (value) => value / 100n],
      ["Decimal128(30, 2)", "Decimal128(17, 1)", (value) => (value + (value < 0 ? -5n : 5n)) / 10n],
      ["Timestamp(ms)", "Timestamp(ns)", (value) => value * 1_000_000n],
      ["Duration(ns)", "Duration(us)", (value) => value / 1000n],
      ["Timestamp(ns)", "Date32", (value) => (value + 10n ** 6n * DAY) / DAY - 10n ** 6n],
      ["Timestamp(s)", "Date32", (value) => (value + 86_400n * 2n ** 64n) / 86_400n - 2n ** 64n],
    ];
    for (const [from, to, oracle] of casts) {
      const property = fc.property(valueOf(from), (value) => {
        const source = column(from, [toExact(value)]);
        for (const layout of [source, widened(source)]) {
          const cast = outcome(() => castColumn(layout, parseType(to)));
          expect([cast]).to.deep.equal([within(to, oracle)(value)]);
        }
      });
      fc.assert(property, seeded);
    }
  });
});

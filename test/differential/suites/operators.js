import * as operators from "#engine/functions/operators/index.js";
import { parseType } from "#engine/types/type-name.js";
import { SAMPLES } from "../harness/samples.js";
import { accepts, left, pairCases, pairTable, right } from "../harness/type-pairs.js";

// No result here overflows, since DataFusion would wrap it, and no divisor is zero.
const SIGNED = [-7, 3, 11, -1];
const UNSIGNED = [2, 2, 3, 9, 3, 14];

const VALUES = {
  ...SAMPLES,
  ...{ Int8: SIGNED, Int16: SIGNED, Int32: [-7, 3, 19000, -1], Int64: [-7, 3, 11, 19782] },
  ...{ UInt8: UNSIGNED, UInt16: UNSIGNED, UInt32: UNSIGNED, UInt64: UNSIGNED },
  Float16: [-2.5, 3, 0.1],
  Float32: [-2.5, 3, 0.1, 1000.75],
  Float64: [-2.5, 3, 0.1, 11],
  "Decimal128(10, 2)": ["-2.50", "3", "0.10", "12345.67"],
  "Decimal128(30, 6)": ["-2.5", "0.000001", "3", "12345678901.901234"],
  "Decimal256(50, 3)": ["-7", "0.125", "3"],
  Utf8: [null],
  Date32: ["1969-12-31", "2024-01-31", "2024-02-29"],
  "Timestamp(ms)": ["1969-12-31T23:59:58.5", "2024-01-31T00:00:00"],
  "Duration(ns)": [-1500000001, 86400e9],
  "Interval(MonthDayNano)": [{ months: 1 }, { months: -13, days: 40 }, { nanoseconds: -90000.5e9 }],
  "List(Float64)": [[1], [1, 2.5], []],
};

export const tables = {
  t: pairTable(VALUES),
  e: {
    columns: {
      p: [true, true, true, false, false, false, null, null, null],
      q: [true, false, null, true, false, null, true, false, null],
      n: [0, 1, -7, 12, 9007199254740993n, null, 5, 64, -1],
      x: [0, -0, NaN, Infinity, -Infinity, null, 1e308, 0.1, -5.5],
      s: ["", "abc", "ABC", "a%c", "é😀", null, "a_c", "a\\c", "12"],
      d: ["1", "-1.5", "0", "12", "5", null, "0.05", "0.07", "99.99"],
    },
    types: { d: "Decimal128(4, 2)" },
    batchRows: 4,
  },
};

const TYPES = Object.keys(VALUES);
const NUMBERS = TYPES.filter((type) => /^(Null|U?Int\d|Float|Decimal)/.test(type));
const kind = (type) => parseType(type).kind;

/** Left out where Fusebook's answer differs on purpose; the tests of the operators have those. */
const SKIP = {
  // DataFusion reads the side without a zone as UTC here, but as local time when it compares.
  sub: (a, b) => [a, b].includes("Timestamp(ms)") && `${a}${b}`.includes("New_York"),
};

function pairs(method, fn, types) {
  return pairCases(method, types, {
    allowed: (a, b) => accepts(fn, a, b),
    build: ({ col }, a, b) => col(left(a))[method](col(right(b))),
    skip: SKIP[method],
  });
}

const operate = (method, a, b) => a[method](b);
const overEdges = (build) => (scope) => scope.e.select(...build(scope));

export const cases = {
  ...pairs("add", operators.add, TYPES),
  ...pairs("sub", operators.subtract, TYPES),
  ...pairs("mul", operators.multiply, [...NUMBERS, "Duration(ms)", "Interval(MonthDayNano)"]),
  ...pairs("div", operators.divide, NUMBERS),
  ...pairs("mod", operators.modulo, NUMBERS),
  ...pairs("lt", operators.less, TYPES),
  ...Object.fromEntries(
    ["eq", "ne", "le", "gt", "ge"].map((method) => [
      `${method} of each type`,
      ({ t, col }) =>
        t.select(
          ...TYPES.map((type) =>
            operate(method, col(left(type)), col(right(type))).alias(left(type)),
          ),
        ),
    ]),
  ),
  "a constant interval": ({ t, col, lit }) =>
    t.select(
      ...TYPES.filter((type) => ["date", "time", "timestamp"].includes(kind(type))).flatMap(
        (type) =>
          ["1 year", "250 days", "25 hours 1 nanosecond"].flatMap((step) =>
            ["add", "sub"].map((method) =>
              operate(method, col(left(type)), lit(step, "Interval(MonthDayNano)")).alias(
                `${type} ${method} ${step}`,
              ),
            ),
          ),
      ),
    ),
  "three-valued logic": overEdges(({ col }) => [
    col("p").and(col("q")),
    col("p").or(col("q")),
    col("p").not(),
    col("p").isNull(),
    col("p").isNotNull(),
  ]),
  "special floats": overEdges(({ col, lit }) => [
    ...["eq", "lt", "ge", "add", "mul", "div", "mod"].map((method) =>
      col("x")[method](lit(0, "Float64")).alias(method),
    ),
    col("x").lt(NaN).alias("below NaN"),
    col("x").eq(NaN).alias("is NaN"),
  ]),
  "strings against constants": overEdges(({ col }) => [
    col("s").eq("abc"),
    col("s").lt("a_"),
    col("s").ge("é"),
  ]),
  "text is read as the other side's type": overEdges(({ col }) => [
    col("n").gt("5"),
    col("d").eq("0.05"),
    col("x").le("1e3"),
  ]),
  "decimals against constants": overEdges(({ col }) => [
    col("d")
      .le(0.06 + 0.01)
      .alias("near"),
    col("d").gt(0.055),
    col("d").lt(1000),
    col("d").mul(3),
    col("d").div(7),
  ]),
  between: overEdges(({ col, lit }) => [
    col("n").between(lit(0), lit(12)),
    col("d").between(lit(0.05), col("n"), { negated: true }),
    col("s").between(lit("a"), lit(null)),
  ]),
  "in a list": overEdges(({ f, col, lit }) => [
    f.inList(col("n"), [lit(1), lit(12), lit(9007199254740993n), lit(99)]),
    f.inList(col("n"), [lit(1), lit(null)], { negated: true }),
    f.inList(col("d"), [lit(5), col("n"), lit(0.05)]),
    f.inList(col("s"), [lit(""), lit("é😀"), lit("x"), lit("y")]),
    f.inList(col("s"), []).alias("empty"),
  ]),
  "an integer divided by zero": overEdges(({ col, lit }) => [lit(1).div(col("n"))]),
  "a decimal modulo zero": overEdges(({ col }) => [col("d").mod(0)]),
};

import { commonType } from "#engine/types/coercion.js";
import { parseType } from "#engine/types/type-name.js";
import { SAMPLES } from "../harness/samples.js";
import { left, pairCases, pairTable, right } from "../harness/type-pairs.js";

const VALUES = {
  ...SAMPLES,
  Int32: [-3, 0, 19782],
  Int64: [-3, 0, 1, 19782],
  "Decimal128(30, 6)": ["-2.5", "0.000001", "1"],
  Utf8: [null],
  "List(Utf8)": [["1"], [], [null]],
  'Struct("s": Utf8, "n": Float64)': [{ s: "a", n: 0.5 }],
};

export const tables = {
  t: pairTable(VALUES),
  e: {
    columns: {
      n: [0, 4, null, null, -2],
      x: [NaN, 0.5, 7, null, null],
      s: ["1", null, "x", null, "300"],
      u: ["b", "é", null, null, ""],
    },
    batchRows: 2,
  },
};

const TYPES = Object.keys(VALUES);

function eachType(build, types = TYPES.slice(1)) {
  return ({ t, f, col }) =>
    t.select(...types.map((type) => build(f, col(left(type)), col(right(type)))));
}

const overEdges = (build) => (scope) => scope.e.select(...build(scope));

export const cases = {
  ...pairCases("case", TYPES, {
    allowed: (a, b) => commonType(parseType(a), parseType(b)) !== undefined,
    build: ({ f, col }, a, b) => f.when(col("a_boolean"), col(left(a))).otherwise(col(right(b))),
    // DataFusion orders a struct's fields as the last branch does, and Fusebook as the first.
    skip: (a, b) => a !== b && [a, b].every((type) => type.startsWith("Struct")),
  }),
  coalesce: eachType((f, a, b) => f.coalesce(a, b)),
  nullif: eachType((f, a, b) => f.nullif(a, b)),
  greatest: eachType((f, a, b) => f.greatest(a, b)),
  // Within a list or a struct, DataFusion's least puts null last although its < puts null first.
  least: eachType(
    (f, a, b) => f.least(a, b),
    TYPES.filter((type) => !/^(List|Struct)/.test(type)),
  ),
  // DataFusion's nvl turns other types into strings or floats.
  nvl: eachType(
    (f, a, b) => f.nvl(a, b),
    TYPES.filter((type) => /^(Boolean|U?Int\d|Float[36])/.test(type)),
  ),
  "mixed arguments": overEdges(({ f, col, lit }) => [
    f.coalesce(col("n"), col("x"), lit("9")),
    f.coalesce(col("s"), col("u"), lit("none")),
    f.coalesce(lit(null), col("n")),
    f.greatest(col("n"), col("x"), lit(1)),
    f.least(col("n"), col("x")),
    f.greatest(col("s"), col("u")),
    f.least(col("u")),
    f.nullif(col("n"), lit(0)),
    f.nullif(col("u"), lit("")),
    f.nullif(col("x"), lit(NaN)),
    f.nvl(col("n"), lit("none")),
    f.ifnull(col("x"), col("n")),
    f.nvl2(col("n"), col("x"), lit(-1)),
    f.nvl2(col("s"), col("u"), lit("no")),
  ]),
  "a later argument fails only where it is needed": overEdges(({ f, col, lit }) => [
    f.coalesce(col("n"), lit(8).div(col("n"))),
    f.nvl(col("n"), lit(8).div(col("n"))),
    f.nvl2(col("n"), lit(1), lit(8).div(col("n"))),
  ]),
  "a later argument that is needed": overEdges(({ f, col }) => [f.coalesce(col("n"), col("s"))]),
  "no arguments": overEdges(({ f }) => [f.greatest()]),
  "no common type": ({ t, f, col }) => t.select(f.coalesce(col("a_boolean"), col("a_int8"))),
  arrow_typeof: eachType((f, a) => f.arrowTypeof(a), TYPES),
  "alias and order_by": ({ e, f, col }) =>
    e
      .sort(f.orderBy(col("n"), { ascending: false, nullsFirst: true }), f.orderBy(col("x")))
      .select(f.alias(col("s"), "Some text")),
  "casts as functions": overEdges(({ f, col, lit }) => [
    f.arrowCast(col("n"), "Decimal128(5, 1)"),
    f.arrowTryCast(col("s"), "Int8"),
    f.castToType(col("n"), col("s")),
    f.tryCastToType(col("s"), col("x")),
    f.castToType(lit("2"), lit(8).div(col("n"))),
  ]),
  "arrow_cast of a bad value": overEdges(({ f, col }) => [f.arrowCast(col("s"), "Int8")]),
  "arrow_cast to an unknown type": overEdges(({ f, col }) => [f.arrowCast(col("s"), "Int9")]),
};

import { columnFor } from "../harness/samples.js";

const WHOLE = [0, 1, -1, 7, 20, -15, 125, 3, 99, null];
const FLOATS = [0, -0, 0.5, -2.5, 1.005, 1234.5678, NaN, Infinity, -Infinity, null];
const DECIMALS = ["0", "0.5", "-0.5", "2.45", "-2.45", "14.99", "1234.56", "-999.95", "1", null];

const COLUMNS = {
  Null: WHOLE.map(() => null),
  Int16: WHOLE,
  Int64: WHOLE.with(8, -9007199254740995n),
  UInt32: WHOLE.map((value) => value && Math.abs(value)),
  Float16: FLOATS,
  Float32: FLOATS,
  Float64: FLOATS,
  "Decimal128(10, 2)": DECIMALS,
  "Decimal128(30, 4)": DECIMALS.with(8, "12345678901234567890.1255"),
  "Decimal128(5, 0)": WHOLE.map((value) => (value === null ? null : String(value))),
};
const TYPES = Object.keys(COLUMNS);

export const tables = {
  t: {
    columns: {
      ...Object.fromEntries(TYPES.map((type) => [columnFor(type), COLUMNS[type]])),
      places: [0, 1, -1, 1, null, 2, -2, 0, 3, 1],
      text: WHOLE.map(String),
    },
    types: Object.fromEntries(TYPES.map((type) => [columnFor(type), type])),
    batchRows: 4,
  },
};

/** One column for each type. Float32 goes apart, since libraries differ in its last digit. */
function eachType(title, build, types = TYPES) {
  const query = (some) => (scope) =>
    scope.t.select(...some.map((type) => build(scope, scope.col(columnFor(type)))));
  const single = types.includes("Float32") && { query: query(["Float32"]), tolerance: 3e-7 };
  return {
    [title]: query(types.filter((type) => type !== "Float32")),
    ...(single && { [`${title} in Float32`]: single }),
  };
}

const except = (...types) => TYPES.filter((type) => !types.includes(type));
const EXACT = TYPES.filter((type) => /Int|Decimal/.test(type));

const UNARY = [
  ...["abs", "signum", "ceil", "floor", "cbrt", "exp", "ln", "log2", "log10", "isnan", "iszero"],
  ...["sin", "cos", "tan", "cot", "asin", "acos", "atan", "degrees", "radians"],
  ...["sinh", "cosh", "tanh", "asinh", "acosh", "atanh"],
];

export const cases = Object.assign(
  {
    "sqrt of a negative number": ({ t, f, col }) => t.select(f.sqrt(col("float64"))),
    "zero to a negative power": ({ t, f, col }) => t.select(f.power(col("int16"), -1)),
    factorial: ({ t, f, col, lit }) =>
      t.filter(col("int16").between(lit(0), lit(20))).select(f.factorial(col("int16"))),
    "factorial past 20": ({ t, f, col }) => t.select(f.factorial(col("uint32"))),
    "factorial of a negative number": ({ t, f, lit }) => t.select(f.factorial(lit(-1))),
    "abs of the least Int8": ({ t, f, lit }) => t.select(f.abs(lit(-128, "Int8"))),
    "round past the end of Int8": ({ t, f, lit }) => t.select(f.round(lit(127, "Int8"), -1)),
    "ceil past a decimal's precision": ({ t, f, lit }) =>
      t.select(f.ceil(lit("99.5", "Decimal128(3, 1)"))),
    "text is not a number": ({ t, f, col }) => t.select(f.ceil(col("text"))),
    "random lies from 0 up to 1": ({ t, f }) =>
      t.select(f.random().alias("r")).select(f.floor(f.col("r"))),
    "log with one argument": {
      query: ({ t, f, col }) => t.select(f.log(col("float64")).alias("l")),
      reference: "SELECT log(float64) AS l FROM t",
    },
    "as methods of an expression": ({ t, col }) =>
      t.select(
        ...[...UNARY, "arrowTypeof"].map((name) => col("float64")[name]()),
        col("uint32").sqrt(),
        col("uint32").mod(20).factorial(),
      ),
    "pi and aliases": ({ t, f, col }) =>
      t.select(f.pi(), f.pow(col("int16"), 3), f.isNan(col("float64"))),
  },
  ...UNARY.map((name) => eachType(name, ({ f }, value) => f[name](value))),
  eachType("sqrt", ({ f }, value) => f.sqrt(f.abs(value))),
  ...[0, 1, 3, -1].flatMap((places) => [
    eachType(`round to ${places}`, ({ f }, value) => f.round(value, places)),
    eachType(`trunc to ${places}`, ({ f }, value) => f.trunc(value, places), except("Null")),
  ]),
  eachType("round by a column", ({ f, col }, value) => f.round(value, col("places"))),
  eachType(
    "trunc by a column",
    ({ f, col }, value) => f.trunc(value, col("places")),
    except("Null"),
  ),
  ...[2, 0.5].map((n) => eachType(`power ${n}`, ({ f }, value) => f.power(value, n))),
  eachType("a power of -1", ({ f, lit }, value) => f.power(lit(-1), value)),
  ...[2, 10, 0.3].map((base) =>
    eachType(`log to base ${base}`, ({ f }, value) => f.log(base, value), except("Float16")),
  ),
  eachType("atan2", ({ f, col }, value) => f.atan2(value, col("float32"))),
  eachType("nanvl", ({ f, col }, value) => f.nanvl(col("float32"), value)),
  eachType("nanvl of each type", ({ f, col }, value) => f.nanvl(value, col("places"))),
  eachType("gcd", ({ f, col }, value) => f.gcd(value, col("uint32")), EXACT),
  eachType("lcm", ({ f, col }, value) => f.lcm(col("int16"), value), EXACT),
);

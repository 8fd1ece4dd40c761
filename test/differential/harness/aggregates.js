const ALL = /./;
const NUMBERS = /^(U?Int\d|Float|Decimal)/;
const NUMBERS_OR_NULL = /^(U?Int\d|Float|Decimal|Null)/;

const unary = (name, takes, more) => [name, { takes, call: (f, x) => f[name](x), ...more }];
const binary = (name) => [
  name,
  { takes: NUMBERS_OR_NULL, call: (f, x, y) => f[name](x, y), pair: true },
];

/**
 * Every aggregate by its name in `functions`. `call(f, x, y)` applies it to a column and, if it takes
 * a `pair`, to a second one of positive numbers. `takes` matches the types that DataFusion accepts,
 * and `extra` those that only Fusebook does. The order of rows matters to one that is `ordered`, and
 * a `percentile` orders them itself. An `estimate` of integers is an integer only in Fusebook.
 */
export const AGGREGATES = Object.fromEntries([
  unary("count", ALL),
  unary("approxDistinct", /^(?!Float)/, { extra: /^Float/ }),
  unary("min", ALL),
  unary("max", ALL),
  unary("sum", /^(U?Int|Float|Decimal|Duration)/, { extra: /^Null/ }),
  unary("avg", /^(U?Int\d|Float|Decimal|Duration)/, { extra: /^Null/ }),
  unary("median", NUMBERS_OR_NULL),
  ...["bitAnd", "bitOr", "bitXor"].map((name) => unary(name, /^U?Int\d/, { extra: /^Null/ })),
  ...["boolAnd", "boolOr"].map((name) => unary(name, /^(Boolean|Null)/)),
  ...["varSamp", "varPop", "stddev", "stddevPop"].map((name) => unary(name, NUMBERS_OR_NULL)),
  ...["corr", "covarSamp", "covarPop", "regrCount", "regrSlope", "regrIntercept"].map(binary),
  ...["regrR2", "regrAvgx", "regrAvgy", "regrSxx", "regrSyy", "regrSxy"].map(binary),
  ...["arrayAgg", "firstValue", "lastValue", "anyValue"].map((name) =>
    unary(name, ALL, { ordered: true }),
  ),
  ["nthValue", { takes: ALL, ordered: true, call: (f, x) => f.nthValue(x, 2) }],
  [
    "stringAgg",
    { takes: /^(?!Struct)/, extra: /^Binary/, ordered: true, call: (f, x) => f.stringAgg(x, "|") },
  ],
  [
    "percentileCont",
    { takes: NUMBERS_OR_NULL, percentile: true, call: (f, x) => f.percentileCont(x, 0.3) },
  ],
  unary("approxMedian", NUMBERS_OR_NULL, { estimate: true }),
  [
    "approxPercentileCont",
    {
      takes: NUMBERS,
      extra: /^Null/,
      percentile: true,
      estimate: true,
      call: (f, x) => f.approxPercentileCont(x, 0.3),
    },
  ],
  [
    "approxPercentileContWithWeight",
    {
      takes: NUMBERS,
      extra: /^Null/,
      percentile: true,
      estimate: true,
      pair: true,
      call: (f, x, y) => f.approxPercentileContWithWeight(x, y, 0.3),
    },
  ],
]);

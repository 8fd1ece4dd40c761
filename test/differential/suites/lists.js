import { columnFor, draw, SAMPLES, seeded } from "../harness/samples.js";

const ITEM_TYPES = [
  "Boolean",
  "Int64",
  "Float64",
  "Decimal128(30, 6)",
  "Utf8",
  "Date32",
  "List(Int64)",
  'Struct("n": Int64, "s": Utf8)',
];
const ROWS = 10;

function lists(type, seed) {
  const random = seeded(seed);
  const some = (row) => draw(SAMPLES[type], Math.floor(random() * 6), seed * 31 + row);
  return Array.from({ length: ROWS }, (_, row) => (row === seed % ROWS ? null : some(row)));
}

/** For each item type, two lists `a` and `b` and two values `x` and `y`. */
const itemTables = ITEM_TYPES.map((type, k) => [
  columnFor(type),
  {
    columns: {
      a: lists(type, k + 1),
      b: lists(type, k + 24),
      x: draw(SAMPLES[type], ROWS, k + 40),
      y: draw(SAMPLES[type], ROWS, k + 60),
      n: [2, 0, 1, 3, -1, 1, 7, 2, -2, null],
    },
    types: { a: `List(${type})`, b: `List(${type})`, x: type, y: type, n: "Int64" },
    batchRows: 4,
  },
]);

const BOUNDS = [-9, -4, -2, -1, 0, 1, 2, 4, 9];
const boundPairs = BOUNDS.flatMap((begin) => BOUNDS.map((end) => [begin, end]));

export const tables = {
  ...Object.fromEntries(itemTables),
  bounds: {
    columns: {
      a: boundPairs.map(() => [1, 2, 3, 4]),
      begin: boundPairs.map(([begin]) => begin),
      end: boundPairs.map(([, end]) => end),
    },
  },
  e: {
    columns: {
      a: [[3, 1, null, 3], [], null, [null], [5]],
      small: [[1, 2], [], null, [null], [100]],
      floats: [[NaN, 1, -Infinity, NaN], [1e21, 1e-7, 2], null, [null, 0.5], [Infinity]],
      deep: [[[1, 2], [3]], [[], [1]], null, [null, [4, null]], []],
      text: ["a,b,,c", "", null, "é😀,x", "none"],
      n: [1, 0, 2, null, 3],
    },
    types: { small: "List(Int8)" },
    batchRows: 2,
  },
  v: {
    columns: {
      p: [[3, 4], [], null, [1, null], [0, 0], [-1.5, 2, NaN], [null]],
      q: [[1, 2], [], [1], [1, 2], [1, 1], [1, 2, 3], [2]],
      k: [2, 1, 3, 0.5, null, -1, 1],
    },
    batchRows: 3,
  },
};

/** `build` gets `f` and `lit`, and every other name that it asks for as a column. */
const over = (table, build) => (scope) => {
  const names = new Proxy(
    {},
    { get: (_, name) => (["f", "lit"].includes(name) ? scope[name] : scope.col(name)) },
  );
  return scope[table].select(...build(names));
};

const eachItemType = (title, build, types = ITEM_TYPES) =>
  Object.fromEntries(types.map((type) => [`${title} of ${type}`, over(columnFor(type), build)]));
const FLAT_TYPES = ITEM_TYPES.filter((type) => !/^(List|Struct)/.test(type));

const searchAndEdit = ({ f, a, x, y, n }) => [
  f.arrayHas(a, x),
  f.arrayPosition(a, x),
  f.arrayPositions(a, x),
  f.arrayRemove(a, x),
  f.arrayRemoveN(a, x, n),
  f.arrayRemoveAll(a, x),
  f.arrayReplace(a, x, y),
  f.arrayReplaceN(a, x, y, n),
  f.arrayReplaceAll(a, x, y),
];

export const cases = {
  ...eachItemType("building", ({ f, lit, a, b, x, y, n }) => [
    f.makeArray(x, y),
    f.arrayRepeat(x, n),
    f.arrayAppend(a, x),
    f.arrayPrepend(x, a),
    f.arrayConcat(a, b),
    f.arrayResize(a, lit(3), y),
    f.arraysZip(a, b),
  ]),
  ...eachItemType("extracting", ({ f, lit, a, n }) => [
    f.arrayElement(a, n),
    f.arraySlice(a, n, lit(-2)),
    f.arrayPopFront(a),
    f.arrayPopBack(a),
    f.arrayAnyValue(a),
    f.arrayReverse(a),
    f.arrayCompact(a),
  ]),
  ...eachItemType("searching and editing", searchAndEdit, FLAT_TYPES),
  // DataFusion cannot seek a struct, and seeks a null list as if it were empty.
  "searching and editing lists of lists": ({ list_int64: t, f, col, lit }) =>
    over("t", searchAndEdit)({ t: t.filter(col("x").isNotNull()), f, col, lit }),
  ...eachItemType("sets", ({ f, a, b }) => [
    f.arrayDistinct(a),
    f.arrayUnion(a, b),
    f.arrayIntersect(a, b),
    f.arrayExcept(a, b),
    f.arrayHasAll(a, b),
    f.arrayHasAny(a, b),
  ]),
  ...eachItemType("sorting", ({ f, a }) => [
    f.arraySort(a),
    f.arraySort(a, { descending: true }),
    f.arraySort(a, { descending: true, nullFirst: true }),
  ]),
  // Here DataFusion passes over a struct's null fields, although its array_sort does not.
  ...eachItemType(
    "extremes",
    ({ f, a }) => [f.arrayMin(a), f.arrayMax(a)],
    ITEM_TYPES.slice(0, -1),
  ),
  ...eachItemType(
    "joining",
    ({ f, lit, a }) => [f.arrayToString(a, lit("|"), lit("?"))],
    FLAT_TYPES,
  ),

  "every pair of slice bounds": over("bounds", ({ f, a, begin, end }) => [
    f.arraySlice(a, begin, end),
    f.arraySlice(a, begin, end, 2),
    f.arraySlice(a, begin, end, -1),
    f.arraySlice(a, begin, end, -3),
    f.arrayElement(a, begin),
  ]),
  "a stride of 0": over("e", ({ f, a }) => [f.arraySlice(a, 1, 2, 0)]),
  shapes: over("e", ({ f, a, deep }) =>
    [a, deep].flatMap((list) => [
      f.arrayLength(list),
      f.arrayDims(list),
      f.arrayNdims(list),
      f.cardinality(list),
      f.empty(list),
      f.flatten(list),
    ]),
  ),
  "the length of an inner dimension": {
    // DataFusion crashes on the last row, whose list is empty.
    query: ({ e, f, col }) =>
      e.limit(4).select(f.arrayLength(col("deep"), 2), f.arrayLength(col("deep"), col("n"))),
    reference: "SELECT array_length(deep, 2), array_length(deep, n) FROM (SELECT * FROM e LIMIT 4)",
  },
  "items and values of different types": over("e", ({ f, lit, a, small, floats, n }) => [
    f.makeArray(n, lit(0.5), lit(null)),
    f.makeArray(small, a),
    f.arrayAppend(small, lit(1000)),
    f.arrayConcat(small, floats, a),
    f.arrayHas(small, lit(1000)),
    f.arrayHas(a, lit(3.5)),
    f.arrayRemove(small, n),
    f.arrayReplace(a, lit(3), lit(0.5)),
    f.arrayUnion(small, a),
    f.arrayHasAll(a, small),
  ]),
  "lists of different depths": over("e", ({ f, lit, a, deep }) => [
    f.arrayConcat(deep, a),
    f.arrayConcat(a, deep),
    f.arrayAppend(deep, a),
    f.arrayToString(deep, lit("-")),
  ]),
  "NaN and infinities": over("e", ({ f, lit, floats }) => [
    f.arraySort(floats),
    f.arrayDistinct(floats),
    f.arrayMin(floats),
    f.arrayMax(floats),
    f.arrayHas(floats, lit(NaN)),
    f.arrayPositions(floats, lit(NaN)),
    f.arrayToString(floats, lit(" ")),
  ]),
  "untyped nulls": over("e", ({ f, lit, a }) => [
    f.makeArray(),
    f.makeArray(lit(null)),
    f.arrayAppend(lit(null), lit(1)),
    f.arrayAppend(a, lit(null)),
    f.arrayHas(a, lit(null)),
    f.arrayPosition(a, lit(null)),
    f.arrayRemove(a, lit(null)),
    f.arrayReplaceAll(a, lit(null), lit(0)),
    f.arrayElement(a, lit(null)),
    f.arrayUnion(a, lit(null)),
    f.arrayResize(a, lit(2), lit(null)),
    f.arrayDistinct(lit(null)),
    f.flatten(lit(null)),
  ]),
  "a constant list": over("e", ({ f, lit, a, n, text }) => [
    f.arrayPosition(f.makeArray(lit(3), lit(null), lit(1), lit(3)), n),
    f.arrayHasAny(a, f.makeArray(lit(1), lit(7))),
    f.arrayHasAny(f.makeArray(lit(5), lit(null)), a),
    f.arrayHasAll(f.makeArray(lit(5), lit(null), lit(1)), a),
    f.arrayHasAll(a, f.makeArray(lit(1), lit(3))),
    f.arrayHas(f.makeArray(lit(1), lit(3)), n),
    f.arrayHas(f.makeArray(lit("none"), lit("")), text),
    f.arrayElement(f.makeArray(lit("a"), lit("b")), n),
  ]),
  "a search from a later position": ({ e, f, col, lit }) =>
    e.limit(1).select(f.arrayPosition(col("a"), lit(3), 2)),
  "a search from past the end": over("e", ({ f, lit, a }) => [f.arrayPosition(a, lit(3), 9)]),
  "a negative size": over("e", ({ f, lit, a }) => [f.arrayResize(a, lit(-1), lit(0))]),
  "a number for a list": over("e", ({ f, n }) => [f.arrayLength(n)]),
  "a boolean among numbers": over("e", ({ f, lit, a }) => [f.arrayAppend(a, lit(true))]),
  "sorting strings that do not repeat": over("e", ({ f, lit, text }) => {
    const parts = f.stringToArray(text, lit(","), lit("b"));
    return [f.arraySort(parts), f.arraySort(parts, { descending: true, nullFirst: true })];
  }),
  "joining durations": over("e", ({ f, lit, n }) => [
    f.arrayToString(
      f.makeArray(n.mul(-1500).cast("Duration(ms)"), n.mul(10).cast("Duration(ms)")),
      lit(","),
    ),
  ]),
  splitting: over("e", ({ f, lit, text }) => [
    f.stringToArray(text, lit(",")),
    f.stringToArray(text, lit(","), lit("b")),
    f.stringToArray(text, lit("")),
    f.stringToArray(text, lit(null, "Utf8")),
    f.stringToArray(text, text),
  ]),

  // The distance of two empty lists is -0 in DataFusion.
  distances: over("v", ({ f, p, q }) => [f.abs(f.arrayDistance(p, q))]),
  vectors: over("v", ({ f, p, q, k }) => [
    f.arrayAdd(p, q),
    f.arraySubtract(p, q),
    f.arrayScale(p, k),
    f.arrayNormalize(p),
    f.innerProduct(p, q),
    f.cosineDistance(p, q),
    ...[p, q].flatMap((list) => [f.arraySum(list), f.arrayAvg(list), f.arrayProduct(list)]),
  ]),
  "vectors of different lengths": over("e", ({ f, a, small }) => [f.arrayAdd(a, small)]),

  "ranges of integers": over("e", ({ f, lit, n }) => [
    f.range(n),
    f.range(n, 3),
    f.range(5, n, -2),
    f.generateSeries(n, 3),
    f.generateSeries(3, n, -1),
    f.generateSeries(lit(9007199254740990n), lit(9007199254740994n), 2),
  ]),
  "a range with a step of 0": over("e", ({ f, n }) => [f.range(0, 3, n)]),
  "ranges of dates and timestamps": over("e", ({ f, lit }) => {
    const every = (text) => lit(text, "Interval(MonthDayNano)");
    const zoned = (text) => lit(text, 'Timestamp(ns, "America/New_York")');
    const [first, last] = [lit("2024-01-31", "Date32"), lit("2024-04-29", "Date32")];
    return [
      f.range(first, last, every("1 month")),
      f.range(first, last, every("25 days")),
      f.range(last, first, every("-2 months")),
      f.generateSeries(first, last, every("1 month")),
      f.generateSeries(last, first, every("-40 days")),
      f.range(first.cast("Timestamp(s)"), last.cast("Timestamp(s)"), every("1000 hours")),
      f.generateSeries(zoned("2024-03-09T12:00:00"), zoned("2024-03-11T12:00:00"), every("1 day")),
    ].map((series, k) => series.alias(`s${k}`));
  }),

  "series as tables": ({ ctx }) =>
    ctx.sql(`SELECT * FROM range(1, 4) a, generate_series(5, 1, -2) b(other) ORDER BY 1, 2`),
  "a table of timestamps": ({ ctx }) =>
    ctx.sql(
      `SELECT * FROM generate_series(DATE '2024-01-31', DATE '2024-04-30', INTERVAL '1' MONTH)`,
    ),

  lambdas: over("e", ({ f, a, deep, n }) => [
    f.arrayTransform(a, (x) => x.mul(2)),
    f.arrayTransform(a, (x) => x.add(n)),
    f.arrayTransform(a, (x) => x.isNull()),
    f.arrayTransform(deep, (x) => f.arrayLength(x)),
    f.arrayFilter(a, (x) => x.gt(n)),
    f.arrayFirst(a, (x) => x.lt(4)),
    f.arrayAnyMatch(a, (x) => x.gt(2)),
    f.arrayAnyMatch(a, (x) => x.gt(3)),
  ]),
  "a lambda with a named parameter": over("e", ({ f, a, n }) => [
    f.arrayTransform(a, f.lambda(["v"], f.lambdaVar("v").add(n))),
  ]),
  "a lambda that fails": over("e", ({ f, a }) => [f.arrayTransform(a, (x) => x.div(x.sub(1)))]),
  "a lambda on filtered rows": ({ e, f, col, lit }) =>
    e.filter(col("n").eq(3)).select(f.arrayTransform(col("a"), (x) => lit(8).div(x.sub(1)))),
  "indexing from 0": {
    query: over("e", ({ a, deep }) => [a.get(0), deep.get(1).get(0), a.slice(1, 3)]),
    reference: over("e", ({ f, a, deep }) => [a.get(0), deep.get(1).get(0), f.arraySlice(a, 2, 3)]),
  },
};

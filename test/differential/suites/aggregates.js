// Every aggregate, with every option, on every type: by group, over all rows and over no rows.
import { AGGREGATES } from "../harness/aggregates.js";
import { columnFor, draw, everyType, SAMPLES, seeded } from "../harness/samples.js";

const LENGTH = 20;
const mixed = everyType(LENGTH);
mixed.columns.g = draw([0, 1], LENGTH, 3);
mixed.columns.y = draw([1, 2, 3, 8], LENGTH, 4);
mixed.columns.nan = draw([NaN, -3, 1, 2.5, 8, 11], LENGTH, 5);
mixed.columns.infinite = draw([Infinity, -3, 1, 2.5, 8, 11], LENGTH, 6);

const random = seeded(9);
const skewed = Array.from({ length: 2000 }, () => Math.round(1e4 * random() ** 3) / 8);

export const tables = {
  t: mixed,
  // DataFusion compresses a digest after each batch, and Fusebook after a fixed number of values.
  whole: { ...mixed, batchRows: LENGTH },
  long: { columns: { x: skewed, y: skewed.map((_, row) => 1 + (row % 3)) } },
};
export const cases = {};

/** The rows of each group, then of all rows, then of none; `shape` tells them apart. */
function shapes({ col, lit }, table, calls) {
  const named = Object.entries(calls).map(([name, call]) => call.alias(name));
  const tagged = (shape, frame) =>
    frame.select(shape.alias("shape"), ...Object.keys(calls).map((name) => col(name)));
  return tagged(col("g"), table.aggregate([col("g")], named))
    .union(tagged(lit(-1), table.aggregate([], named)))
    .union(tagged(lit(-2), table.filter(col("g").lt(0)).aggregate([], named)));
}

/** DataFusion passes over these in silence, or fails, so its side spells the option out. */
const IGNORES_NULL_TREATMENT = ["nthValue"];
const IGNORES_ORDER = ["anyValue"];
/** By group, DataFusion's answer to these depends on where in the group the odd value comes. */
const UNSTEADY = ["min nan", "max nan", "corr infinite", "covarSamp infinite", "covarPop infinite"];
const HAS_DISTINCT = /^(arrayAgg|avg|bitAnd|bitOr|count|median|percentileCont|stringAgg|sum)/;

/** The rows on which DataFusion's answer is well defined. */
function rowsFor(name, column, { t, whole, col }) {
  // It passes over a null field when it compares structs, so the winner depends on the order.
  if (/^m(in|ax)$/.test(name) && column.startsWith("struct")) {
    return t.filter(col(column).get("n").isNotNull().and(col(column).get("s").isNotNull()));
  }
  // Values near 2^53 cancel, and leave a covariance that is only rounding error.
  if (AGGREGATES[name].pair && column === "int64") return t.filter(col(column).ge(-3));
  // [] and [null] are different lists with the same text.
  if (name === "stringAgg" && column.startsWith("list"))
    return t.filter(col(column).get(0).isNotNull());
  return name.endsWith("WithWeight") ? whole : t;
}

function addCases(name, type, column) {
  const { call, ordered, percentile, estimate, pair } = AGGREGATES[name];
  const both = (title, query) => {
    // DataFusion runs the parts of a union at once, so only a sort makes its answer repeat.
    const sorted = (theirs) => (scope) => query(scope, theirs).sort(scope.col("shape"));
    cases[`${name} of ${title}`] = {
      query: sorted(false),
      reference: sorted(true),
      tolerance: 1e-9,
    };
  };
  const typed = (expr, theirs) => (theirs && estimate && /Int/.test(type) ? expr.cast(type) : expr);

  both(`${column}, with options`, (scope, theirs) => {
    const { f, col, NullTreatment } = scope;
    const plain = call(f, col(column), col("y"));
    const calls = { plain, filter: plain.filter(col("y").gt(1)).build() };
    // DataFusion fails if it is asked to order an aggregate that has no use for it.
    if (!percentile && !ordered) calls.order = theirs ? plain : plain.orderBy(col("y")).build();
    calls.ignore = (
      theirs && IGNORES_NULL_TREATMENT.includes(name)
        ? plain.filter(col(column).isNotNull())
        : plain.nullTreatment(NullTreatment.IGNORE_NULLS)
    ).build();
    for (const key of Object.keys(calls)) calls[key] = typed(calls[key], theirs);
    return shapes(scope, rowsFor(name, column, scope), calls);
  });

  // A query of its own, since DataFusion's sort would reach the other aggregates too.
  if (ordered && !IGNORES_ORDER.includes(name)) {
    both(`ordered ${column}`, (scope) => {
      const { t, f, col } = scope;
      const keys = [
        col("y").sort({ ascending: false, nullsFirst: true }),
        col("id").sort({ ascending: false }),
      ];
      const sorted = call(f, col(column)).orderBy(...keys);
      return shapes(scope, t, {
        all: sorted.build(),
        some: sorted.filter(col("id").gt(7)).build(),
      });
    });
  }

  both(`distinct ${column}`, (scope, theirs) => {
    const { f, col, lit } = scope;
    const plain = call(f, col(column), col("y"));
    const sorted = ordered && name !== "anyValue" ? plain.orderBy(col(column).sort()) : plain;
    const rows = rowsFor(name, column, scope);
    const native =
      HAS_DISTINCT.test(name) &&
      !type.startsWith("Duration") &&
      (name !== "stringAgg" || type === "Utf8");
    if (!theirs || native) return shapes(scope, rows, { v: sorted.distinct().build() });
    const args = pair ? [col(column), col("y")] : [col(column)];
    const once = (frame, g) => frame.select(g.alias("g"), ...args).distinct();
    const v = typed(sorted === plain ? plain : sorted.build(), true).alias("v");
    const none = rows.filter(col("g").lt(0)).aggregate([], [v]);
    return once(rows, col("g"))
      .union(once(rows, lit(-1)))
      .aggregate([col("g").alias("shape")], [v])
      .union(none.select(lit(-2).alias("shape"), col("v")));
  });
}

for (const [name, { call, takes, extra, ordered, percentile, estimate }] of Object.entries(
  AGGREGATES,
)) {
  for (const type of Object.keys(SAMPLES)) {
    if (extra?.test(type)) continue;
    if (takes.test(type)) addCases(name, type, columnFor(type));
    else {
      cases[`${name} refuses ${type}`] = ({ t, f, col }) =>
        t.aggregate([], [call(f, col(columnFor(type)), col("y"))]);
    }
  }
  // A NaN or an infinity spoils DataFusion's digest.
  for (const column of takes.test("Float64") && !estimate ? ["nan", "infinite"] : []) {
    if (!UNSTEADY.includes(`${name} ${column}`)) addCases(name, "Float64", column);
    else
      cases[`${name} of ${column}`] = ({ t, f, col }) =>
        t.aggregate([], [call(f, col(column), col("y"))]);
  }

  const column = columnFor(["Float64", "Int8", "Boolean"].find((type) => takes.test(type)));
  cases[`default names of ${name}`] = ({ t, f, col, NullTreatment }) => {
    const plain = call(f, col(column), col("y"));
    const variants = [
      plain.filter(col("y").gt(1)),
      plain.nullTreatment(NullTreatment.IGNORE_NULLS),
    ];
    if (ordered && !percentile)
      variants.push(plain.orderBy(col("y"), col("id").sort({ ascending: false })));
    if (HAS_DISTINCT.test(name)) variants.push(plain.distinct());
    return t.aggregate([], [plain, ...variants.map((variant) => variant.build())]).limit(0);
  };
}

for (const name of ["mean", "var", "varSample", "varPopulation", "stddevSamp"]) {
  cases[`the alias ${name}`] = ({ t, f, col }) => t.aggregate([], [f[name](col("float64"))]);
}

for (const fraction of [0, 0.01, 0.25, 0.5, 0.9, 0.999, 1]) {
  cases[`percentiles at ${fraction} of 2,000 values`] = ({ long, f, col }) =>
    long.aggregate(
      [],
      [
        f.quantileCont(col("x"), fraction),
        f.percentileCont(col("x").sort({ ascending: false }), fraction),
        f.approxPercentileCont(col("x"), fraction),
        f.approxPercentileCont(col("x").sort({ ascending: false }), fraction),
        f.approxPercentileCont(col("x"), fraction, { numCentroids: 20 }),
        f.approxPercentileContWithWeight(col("x"), col("y"), fraction),
      ],
    );
}

Object.assign(cases, {
  "the alias covar": ({ t, f, col }) => t.aggregate([], [f.covar(col("float64"), col("y"))]),
  "count of all rows": ({ t, f }) => t.aggregate([], [f.count()]),
  "countStar with a filter": ({ t, f, col }) =>
    t.aggregate([], [f.countStar({ filter: col("y").gt(1) })]),
  "count of several columns": {
    query: ({ t, f }) => t.aggregate([], [f.count(["utf8", "y"])]),
    reference: "SELECT count(utf8, y) FROM t",
  },
  "nthValue from the end": ({ t, f, col }) =>
    t.aggregate([], [f.nthValue(col("utf8"), -2, { orderBy: [col("id")] })]),
  "an expression over aggregates": {
    query: ({ t, f, col }) => t.aggregate([col("g")], [f.sum(col("y")).div(f.count()).alias("v")]),
    reference: "SELECT g, sum(y) / count(*) AS v FROM t GROUP BY g",
    unordered: true,
  },
});

const GROUPINGS = {
  "ROLLUP (g, boolean)": (GroupingSet) => [GroupingSet.rollup("g", "boolean")],
  "CUBE (g, boolean)": (GroupingSet) => [GroupingSet.cube("g", "boolean")],
  "GROUPING SETS ((g), (boolean), (g), ())": (GroupingSet) => [
    GroupingSet.groupingSets(["g"], ["boolean"], ["g"], []),
  ],
  "g, ROLLUP (boolean)": (GroupingSet) => ["g", GroupingSet.rollup("boolean")],
};
for (const [clause, keys] of Object.entries(GROUPINGS)) {
  for (const least of [0, LENGTH]) {
    cases[`${clause} from row ${least}`] = {
      query: ({ t, f, col, GroupingSet }) =>
        t
          .filter(col("id").ge(least))
          .aggregate(keys(GroupingSet), [
            f.grouping("g").alias("one"),
            f.grouping("boolean", "g").alias("two"),
            f.median("y").alias("m"),
            f.count("utf8", { distinct: true }).alias("n"),
          ]),
      reference: `SELECT g, boolean, grouping(g) one, grouping(boolean, g) two, median(y) m, count(DISTINCT utf8) n
        FROM t WHERE id >= ${least} GROUP BY ${clause}`,
      unordered: true,
    };
  }
}

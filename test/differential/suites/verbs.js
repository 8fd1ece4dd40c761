// The DataFrame's verbs, other than aggregates and windows.
import { columnFor, draw, everyType, SAMPLES } from "../harness/samples.js";

const side = (name, seed, length) => ({
  columns: {
    k: draw([1, 2, 3, 4, 5], length, seed),
    s: draw(["a", "b", ""], length, seed + 1),
    [name]: draw([0.5, 1, 2, NaN], length, seed + 2),
  },
  types: { k: "Int64", s: "Utf8", [name]: "Float64" },
  batchRows: 4,
});

export const tables = {
  t: everyType(12),
  l: side("x", 10, 13),
  r: side("y", 20, 9),
  none: side("y", 30, 0),
  nested: {
    columns: {
      id: [1, 2, 3, 4],
      a: [[1, 2], [], null, [null]],
      b: [["x"], ["y"], null, []],
      deep: [[[1, 2], [], null, [3]], [[4]], null, []],
      st: [{ p: 1, q: "a" }, null, { p: null, q: "b" }, { p: 4, q: null }],
    },
  },
};

const anyOrder = (query, more) => ({ query, unordered: true, ...more });

export const cases = {
  "default names": ({ l, col, lit, f }) => {
    const k = col("k");
    return l.select(
      k.add(1).mul(2),
      k.cast("Float64").add(0.5),
      k.isNull(),
      k.gt(1).not(),
      k.between(lit(1), lit(2)),
      lit("x"),
      lit(null),
      lit(true),
      lit(1e21),
      lit(1e-7),
      lit("2024-02-29", "Date32"),
      lit("1.50", "Decimal128(3, 2)"),
      lit(new Date(5)),
      f.when(k.gt(1), 1).otherwise(2),
      f.case(k).when(1, "a").end(),
    );
  },
  "case widens its results": ({ l, col, f }) =>
    l.select(f.when(col("k").eq(1), col("x")).when(col("k").gt(3), col("k")).end().alias("v")),
  "filter drops null": ({ l, col }) => l.filter(col("k").gt(2), col("s").ne("a")),
  withColumn: ({ l, col }) =>
    l.withColumn("k", col("k").mul(2)).withColumn("z", col("x").add(col("k"))),
  withColumns: ({ l, col }) =>
    l.withColumns(col("k").add(1).alias("p"), col("s").isNull().alias("q")),
  "rename and drop": ({ l }) => l.withColumnRenamed("k", "key").drop("s"),
  cast: {
    query: ({ l }) => l.cast({ k: "Utf8" }),
    reference: ({ l, col }) => l.withColumn("k", col("k").cast("Utf8")),
  },
  "fillNull with a number": ({ l }) => l.fillNull(0),
  "fillNull with text": ({ l }) => l.fillNull("none"),
  "fillNull of a subset": ({ l }) => l.fillNull(9, { subset: ["x"] }),
  fillNan: ({ l }) => l.fillNan(-0.5),
  distinct: anyOrder(({ l }) => l.select("k", "s").distinct()),
  distinctOn: ({ l, col }) =>
    l.distinctOn(
      [col("k")],
      [col("k"), col("x")],
      [col("k").sort(), col("x").sort({ ascending: false })],
    ),
  "limit with an offset": ({ l }) => l.limit(5, 3),
  "limit past the end": ({ l }) => l.limit(5, 50),
  "limit of a limit": ({ l }) => l.limit(6, 1).limit(9, 2),
  head: ({ l }) => l.head(),
  tail: ({ l }) => l.tail(4),
  describe: ({ t }) => t.select("int8", "float64", "utf8", "boolean", "decimal128_10_2").describe(),
  union: anyOrder(({ l, r }) => l.union(r)),
  "union of different widths": ({ l, r }) => l.union(r.select("k")),
  "union distinct": anyOrder(({ l, r }) => l.select("k", "s").unionDistinct(r.select("k", "s"))),
  "union by name": anyOrder(({ l, r }) => l.unionByName(r.select("y", "k"))),
  "cross join": anyOrder(({ l, r }) => l.limit(3).crossJoin(r), {
    reference: "SELECT * FROM (SELECT * FROM l LIMIT 3), r",
  }),
  "join by a pair": anyOrder(({ l, r }) => l.join(r, { leftOn: "k", rightOn: "y" })),
  "self-join": anyOrder(({ l, col }) =>
    l.alias("a").joinOn(l.alias("b"), col("a.k").eq(col("b.k").add(1))),
  ),
  "unnest a struct": ({ nested }) => nested.select("id", "st").unnestColumns("st"),
  rollup: anyOrder(({ l, f, col, GroupingSet }) =>
    l.aggregate([GroupingSet.rollup(col("k"), col("s"))], [f.count(), f.grouping(col("s"))]),
  ),
  cube: anyOrder(({ l, f, col, GroupingSet }) =>
    l.aggregate([GroupingSet.cube(col("k"), col("s"))], [f.count(), f.grouping(col("k"))]),
  ),
  "grouping sets": anyOrder(({ l, f, col, GroupingSet }) =>
    l.aggregate([GroupingSet.groupingSets([col("k")], [col("s")], [])], [f.max(col("k"))]),
  ),
  "rollup of no rows": ({ none, f, col, GroupingSet }) =>
    none.aggregate([GroupingSet.rollup(col("k"))], [f.count()]),
};

for (const distinct of [false, true]) {
  for (const verb of ["intersect", "exceptAll"]) {
    cases[`${verb}, distinct ${distinct}`] = anyOrder(({ l, r }) =>
      l.select("k", "s")[verb](r.select("k", "s"), { distinct }),
    );
  }
}

for (const preserveNulls of [true, false]) {
  cases[`unnest, preserveNulls ${preserveNulls}`] = ({ nested }) =>
    nested.select("id", "a").unnestColumns("a", { preserveNulls });
  cases[`unnest two, preserveNulls ${preserveNulls}`] = ({ nested }) =>
    nested.select("id", "a", "b").unnestColumns("a", "b", { preserveNulls });
  for (const [name, recursions] of Object.entries({
    "two levels": [["deep", "items", 2]],
    "one column to two depths": [
      ["deep", "lists", 1],
      ["deep", "items", 2],
    ],
    "deeper than the type": [["deep", "items", 3]],
  })) {
    cases[`unnest ${name}, preserveNulls ${preserveNulls}`] = ({ nested }) =>
      nested.select("id", "deep", "b").unnestColumns("deep", "b", { preserveNulls, recursions });
  }
}

for (const how of ["inner", "left", "right", "full", "semi", "anti"]) {
  const joins = {
    "one key": ({ l, r }) => l.join(r, "k", { how }),
    "two keys": ({ l, r }) => l.join(r, ["k", "s"], { how }),
    "both keys kept": ({ l, r }) => l.join(r, "k", { how, coalesceDuplicateKeys: false }),
    "an empty right": ({ l, none }) => l.join(none, "k", { how }),
    "an empty left": ({ l, none }) => none.join(l, "k", { how }),
    "a key and a predicate": ({ l, r, col }) =>
      l.joinOn(r, col("l.k").eq(col("r.k")), col("x").lt(col("y")), { how }),
    "a predicate alone": ({ l, r, col }) => l.joinOn(r, col("l.k").gt(col("r.k").add(2)), { how }),
    "a predicate on one side": ({ l, r, col }) =>
      l.joinOn(r, col("l.k").eq(col("r.k")), col("l.s").eq("a"), { how }),
  };
  for (const [title, query] of Object.entries(joins))
    cases[`${how} join, ${title}`] = anyOrder(query);
}

for (const type of Object.keys(SAMPLES).filter((name) => name !== "Null")) {
  const key = columnFor(type);
  cases[`join on ${type}`] = anyOrder(({ t, col }) =>
    t
      .alias("a")
      .joinOn(t.alias("b"), col(`a.${key}`).eq(col(`b.${key}`)))
      .select(col("a.id"), col("b.id").alias("other")),
  );
}

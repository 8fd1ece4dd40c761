import fc from "fast-check";
import { col, functions as f, GroupingSet, lit, SessionContext } from "fusebook";

// Every step takes and gives the integer columns a, b and c, so steps compose in any order.

const NAMES = ["a", "b", "c"];
const small = fc.integer({ min: 0, max: 3 });
const rows = fc.array(fc.tuple(...NAMES.map(() => fc.option(small, { freq: 4 }))), {
  maxLength: 7,
});

function expressions(names) {
  const column = fc.constantFrom(...names).map((name) => col(name));
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      column,
      column,
      small.map((n) => lit(n)),
      fc
        .tuple(tie("value"), fc.constantFrom("add", "sub", "fillNull"), tie("value"))
        .map(([x, op, y]) => x[op](y)),
    ),
    test: fc.oneof(
      { maxDepth: 2 },
      fc
        .tuple(column, fc.constantFrom("eq", "eq", "lt", "ne", "isNotDistinctFrom"), tie("value"))
        .map(([x, op, y]) => x[op](y)),
      fc.tuple(column, fc.constantFrom("eq", "le", "gt"), small).map(([x, op, n]) => x[op](n)),
      fc.tuple(column, fc.constantFrom("isNull", "isNotNull")).map(([x, op]) => x[op]()),
      fc
        .tuple(tie("test"), fc.constantFrom("and", "or"), tie("test"))
        .map(([x, op, y]) => x[op](y)),
      tie("test").map((x) => x.not()),
    ),
  }));
}

const own = expressions(NAMES);
const paired = expressions(["l", "r"].flatMap((side) => NAMES.map((name) => `${side}.${name}`)));
const named = (values) => values.map((value, k) => value.alias(NAMES[k]));
const three = (value) => fc.tuple(value, value, value).map(named);
const step = (arbitraries, apply) =>
  fc.tuple(...arbitraries).map((args) => (df) => apply(df, ...args));

/** Claims a size, so that small data takes the paths of large tables too. */
function source(data, estimatedRows) {
  const columns = Object.fromEntries(NAMES.map((name, k) => [name, data.map((row) => row[k])]));
  const df = new SessionContext().fromColumns(columns, {
    types: { a: "Int64", b: "Int64", c: "Int64" },
  });
  Object.defineProperty(df.plan.source, "estimatedRows", { value: estimatedRows });
  return df;
}

export const { query } = fc.letrec((tie) => ({
  query: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    {
      weight: 1,
      arbitrary: fc.tuple(rows, fc.constantFrom(5, 2e4, 1e6)).map((args) => source(...args)),
    },
    { weight: 6, arbitrary: fc.tuple(tie("query"), tie("step")).map(([df, apply]) => apply(df)) },
  ),
  step: fc.oneof(
    step([own.test], (df, test) => df.filter(test)),
    step([own.test], (df, test) => df.filter(test)),
    step([three(own.value)], (df, values) => df.select(values)),
    step([small, small], (df, count, offset) => df.sort(NAMES).limit(count + 1, offset)),
    step([own.value], (df, value) =>
      df.aggregate("a", [f.sum(value).alias("b"), f.count(value).alias("c")]),
    ),
    step([], (df) => df.aggregate([], named([f.min("a"), f.count(), f.max("c")]))),
    step([], (df) => df.aggregate(GroupingSet.rollup("a", "b"), f.count().alias("c"))),
    step([], (df) => df.distinct()),
    step([fc.subarray(NAMES, { minLength: 1 })], (df, keys) => df.sort(keys)),
    step([], (df) =>
      df.aggregate("b", [f.min("a").alias("a"), f.max("a").alias("c")]).select(NAMES),
    ),
    step([], (df) => df.aggregate(["a", col("a").add(1).alias("b")], f.count().alias("c"))),
    step([], (df) => df.withColumn("c", f.rank({ partitionBy: "a", orderBy: "b" }).cast("Int64"))),
    step([], (df) => df.withColumn("c", f.sum("b").over({ partitionBy: "a" }))),
    step([], (df) => df.withColumn("c", f.makeArray(col("b"), col("c"))).unnestColumns("c")),
    step([tie("query"), fc.constantFrom("union", "intersect", "except")], (df, other, verb) =>
      df[verb](other),
    ),
    step([tie("query"), fc.constantFrom("semi", "anti"), paired.test], (df, other, how, on) =>
      df.alias("l").joinOn(other.alias("r"), on, { how }),
    ),
    step(
      [
        tie("query"),
        fc.constantFrom("inner", "left", "right", "full", "semi", "anti"),
        fc.constantFrom("eq", "isNotDistinctFrom"),
        fc.constantFrom(lit(true), col("l.a").lt(3), col("r.a").isNull(), col("r.b").isNull()),
        fc.constantFrom("l", "r"),
      ],
      (df, other, how, equals, test, side) => {
        const joined = df
          .alias("l")
          .joinOn(other.alias("r"), col("l.a")[equals](col("r.a")), { how });
        if (how === "semi" || how === "anti") return joined;
        return joined.filter(test).select(named(NAMES.map((name) => col(`${side}.${name}`))));
      },
    ),
    ...[0, 1].map(() =>
      step(
        [
          tie("query"),
          fc.constantFrom("inner", "inner", "left", "right", "full"),
          paired.test,
          paired.test,
          three(paired.value),
        ],
        (df, other, how, on, test, values) =>
          df.alias("l").joinOn(other.alias("r"), on, { how }).filter(test).select(values),
      ),
    ),
    step(
      [tie("query"), tie("query"), paired.test, fc.constantFrom("l.a", "r.b")],
      (df, other, third, test, key) =>
        df
          .alias("l")
          .crossJoin(third.alias("m"))
          .crossJoin(other.alias("r"))
          .filter(test, col(key).eq(col("m.c")))
          .select("l.a", "m.b", "r.c"),
    ),
  ),
}));

// Plans that put the unparser's own choices to the test: when it needs a subquery, how it carries
// an order, and how it quotes. It has the form of a differential suite.
import { draw } from "../differential/harness/samples.js";

const TEXTS = [
  "it's",
  'say "hi"',
  "back\\slash\\",
  "\\'; DROP TABLE l; --",
  "$0 $1 ${env:HOME} ${spark.app.name}",
  "two\n  lines\ttab",
  "? :name /* */ `tick`",
  "é😀",
  "",
];
const NAMES = [
  "select",
  "Unit Price",
  "a.b",
  'q"uote',
  "t`ick",
  "it's",
  "$0",
  "two\nlines",
  "é",
  "t1",
];

const side = (name, seed, length) => ({
  columns: {
    [`${name}_id`]: Array.from({ length }, (_, row) => row),
    k: draw([1, 2, 3, 4], length, seed),
    s: draw(["a", "B", "b", "é", ""], length, seed + 1),
    [name]: draw([-7, 2, 3, 11], length, seed + 2),
  },
  types: { [`${name}_id`]: "Int64", k: "Int64", s: "Utf8", [name]: "Int64" },
});

export const tables = {
  l: side("x", 1, 14),
  r: side("y", 5, 9),
  none: side("y", 9, 0),
  texts: { columns: { text: TEXTS } },
  odd: { columns: Object.fromEntries(NAMES.map((name, k) => [name, [k, k + 1]])) },
  lists: {
    columns: {
      id: [3, 1, 2, 4],
      a: [[5, 1, 3], [], null, [null]],
      b: [["x"], ["y", "z"], null, []],
    },
  },
  money: {
    columns: {
      p: ["10.00", "-0.07", "99999.99", null],
      q: ["3", "0.000000007", "-7.123456789", "1"],
      d: ["2024-01-31", "2024-02-29", "1969-12-31", null],
    },
    types: { p: "Decimal128(15, 2)", q: "Decimal128(38, 9)", d: "Date32" },
  },
};

const down = (expr) => expr.sort({ ascending: false, nullsFirst: false });
const exact = (name) => `"${name.replaceAll('"', '""')}"`;
const sql =
  (text) =>
  ({ ctx }) =>
    ctx.sql(text);

export const cases = {
  "text literals": ({ texts, lit }) =>
    texts.limit(1).select(...TEXTS.map((text, k) => lit(text).alias(`c${k}`))),
  "text literals equal stored text": ({ texts, col }) => texts.filter(col("text").inList(TEXTS)),
  "a NUL character": ({ texts, col, f }) => texts.select(f.concat(col("text"), "a\0b").alias("v")),
  "odd names": ({ odd, col }) =>
    odd
      .sort(down(col("select")))
      .limit(5)
      .select(...NAMES.map((name) => col(exact(name)).add(1).alias(name))),
  "names that differ in case": ({ l, col }) =>
    l
      .select(col("k").add(1).alias("v"), col("x").add(1).alias("V"))
      .limit(9)
      .filter(col("v").lt(col("V"))),
  "an alias that hides a sort key": ({ l, col }) => l.sort("x").select(col("x").neg().alias("x")),
  "swapped names": ({ l, col }) => l.sort("x").select(col("x").alias("k"), col("k").alias("x")),
  "a minus before a negative number": ({ l, col }) =>
    l.select(col("x").sub(-1).neg().neg().alias("v")),
  "integer division": ({ l, col }) =>
    l.select(col("x").div(col("k")).alias("q"), col("x").mod(col("k")).alias("r")),
  "division by zero": ({ l, col }) =>
    l.select(
      col("x")
        .div(col("k").sub(col("k")))
        .alias("q"),
    ),
  "float division by zero": ({ l, col }) =>
    l.select(col("x").cast("Float64").div(col("k").sub(2)).alias("q")),
  "decimal arithmetic": ({ money, col }) =>
    money.select(
      ...["add", "sub", "mul", "div", "mod"].map((op) => col("p")[op](col("q")).alias(op)),
    ),
  "decimal averages": ({ money, col, f }) =>
    money.aggregate([], [f.avg(col("p")).alias("p"), f.avg(col("q")).alias("q")]),
  "functions nested twelve deep": ({ l, col, f }) =>
    l.select(
      Array.from({ length: 12 })
        .reduce((value) => f.ln(f.abs(value).add(1.5)), col("x"))
        .alias("v"),
    ),
  "random is drawn once a row": ({ l, col, f }) =>
    l
      .select(f.random().alias("a"), f.random().alias("b"))
      .select(col("a").eq(col("a")).alias("same"), col("a").eq(col("b")).alias("twins")),

  "a sort survives later steps": ({ l, col }) =>
    l
      .sort(down(col("s")))
      .withColumn("v", col("x").mul(2))
      .limit(11, 1)
      .filter(col("v").ne(4))
      .select("x_id"),
  "a second sort is stable": ({ l, col }) => l.sort(down(col("x"))).sort("k"),
  "a limit of a limit": ({ l }) => l.limit(9, 2).limit(20, 3),
  "an offset past the limit": ({ l }) => l.limit(3).limit(2, 5),
  "a sort by a constant": ({ l, lit, col }) => l.sort(lit(2), down(col("x_id"))),
  "a sort after a limit": ({ l }) => l.sort("s").limit(6).sort("x"),

  "a group key that is computed": ({ l, col, f }) =>
    l.aggregate([col("k").mod(2).alias("odd")], [f.sum(col("x")).alias("sum")]),
  "a group key that is constant": ({ none, lit, f }) =>
    none.aggregate([lit(2).alias("two")], [f.count().alias("n")]),
  "aggregates that nothing reads": ({ l, lit, f }) =>
    l.aggregate([], [f.count()]).select(lit(1).alias("one")),
  "a filter on an aggregate": ({ l, col, f }) =>
    l
      .aggregate(["s"], [f.count().alias("n")])
      .filter(col("n").gt(2))
      .sort("s"),
  "aggregates follow a sort": ({ l, col, f }) =>
    l
      .sort(down(col("x")), "s")
      .aggregate(
        ["k"],
        [
          f.arrayAgg(col("s")).alias("all"),
          f.firstValue(col("s")).alias("first"),
          f.lastValue(col("s")).alias("last"),
          f.stringAgg(col("s"), "'").alias("text"),
        ],
      ),
  "exact percentiles": ({ l, col, f }) =>
    l.aggregate(
      ["k"],
      [
        f.median(col("x")).alias("median"),
        f.percentileCont(col("x"), 0.25).alias("low"),
        f.percentileCont(down(col("x")), 0.25).alias("high"),
      ],
    ),
  "distinct on": ({ l, col }) => l.distinctOn([col("k")], [col("k"), col("s")], [down(col("x"))]),
  describe: ({ l }) => l.describe(),
  "a cube": ({ l, col, f, GroupingSet }) =>
    l.aggregate(
      [GroupingSet.cube(col("k"), col("s"))],
      [f.sum(col("k")).alias("sum"), f.grouping(col("s")).alias("g")],
    ),
  "a rollup of no rows": ({ none, col, f, GroupingSet }) =>
    none.aggregate([GroupingSet.rollup(col("k"))], [f.count().alias("n")]),

  "windows follow a sort": ({ l, col, f }) =>
    l
      .sort(down(col("x")))
      .select(
        "x_id",
        f.rowNumber({ partitionBy: "k" }).alias("n"),
        f.lag("x", { orderBy: "s" }).alias("before"),
        f.rank({ orderBy: "s" }).alias("rank"),
      ),
  "the top row of each group": ({ l, col, f }) =>
    l
      .withColumn("n", f.rowNumber({ partitionBy: "k", orderBy: down(col("x")) }))
      .filter(col("n").eq(1)),
  "a moving sum": ({ l, col, f, WindowFrame }) =>
    l.select(
      f
        .sum(col("x"))
        .over({ orderBy: "k", windowFrame: new WindowFrame("rows", 2, 0) })
        .alias("sum"),
    ),

  ...Object.fromEntries(
    ["inner", "left", "right", "full", "semi", "anti"].flatMap((how) => [
      [`${how} join`, ({ l, r }) => l.join(r, ["k", "s"], { how })],
      [
        `${how} join of computed sides`,
        ({ l, r, col, lit }) =>
          l
            .select("k", "x", lit("left").alias("a"))
            .joinOn(
              r.limit(6).select(col("k").alias("j"), "y", lit(1).alias("b")),
              col("k").eq(col("j")),
              col("x").lt(col("y")),
              { how },
            ),
      ],
    ]),
  ),
  "a join of joins": ({ l, r, col }) =>
    l
      .select("k", "x")
      .join(
        r.select("k", "y").join(l.select(col("x").alias("y"), "x_id"), "y", { how: "left" }),
        "k",
        { how: "left" },
      ),
  "a cross join": ({ l, r }) => l.select("x").crossJoin(r.select("y")),
  "a union of limits": ({ l, r }) => l.sort("x").limit(2).union(r.sort("y").limit(3)),
  "intersect and except": ({ l, r }) =>
    l
      .select("k", "s")
      .intersect(r.select("k", "s"))
      .union(l.select("k", "s").exceptAll(r.select("k", "s"))),
  "unnest keeps the order": ({ lists }) => lists.sort("id").unnestColumns("a", "b"),
  "unnest without nulls": ({ lists }) => lists.unnestColumns("a", { preserveNulls: false }),
  "an as-of join": ({ l, r }) => l.joinAsof(r, ["x_id", "y_id"], { by: "k", tolerance: 4 }),
  "shares of values": ({ l }) => l.valueCounts("k", { normalize: true }),
  "a forward fill": ({ l }) => l.fillForward({ partitionBy: "k", orderBy: "x_id" }),
  "a backward fill after a sort": ({ l }) => l.sort(down(l.col("x_id"))).fillBackward({ limit: 2 }),
  pivot: sql("SELECT * FROM (SELECT k, s, x FROM l) PIVOT (sum(x) FOR k IN (1, 2))"),
  unpivot: sql("SELECT * FROM l UNPIVOT (v FOR name IN (k, x))"),

  "a scalar subquery": sql("SELECT x_id, (SELECT max(y) FROM r WHERE r.k = l.k) AS top FROM l"),
  "a subquery of one row": sql("SELECT x_id, (SELECT y FROM r WHERE y_id = x_id) AS y FROM l"),
  "a subquery of several rows": sql("SELECT x_id, (SELECT y FROM r WHERE r.k = l.k) AS y FROM l"),
  "exists as a value": sql("SELECT x_id, EXISTS (SELECT 1 FROM r WHERE r.k = l.k) AS found FROM l"),
  "exists beside another test": sql(
    "SELECT x_id FROM l WHERE x > 2 OR EXISTS (SELECT 1 FROM r WHERE r.k = l.k AND y < x)",
  ),
  "not in, with nulls": sql("SELECT x_id, x NOT IN (SELECT y FROM r) AS absent FROM l"),
  "a recursive query": sql(
    "WITH RECURSIVE n AS (SELECT x_id AS v FROM l WHERE x_id < 2 UNION ALL SELECT v + 3 FROM n WHERE v < 7) SELECT v FROM n",
  ),
  "values joined to a table": sql(
    "SELECT x_id, name FROM l JOIN (VALUES (1, 'one'), (2, NULL)) AS v(k, name) USING (k)",
  ),
  "the clock": sql(
    "SELECT d < current_date AS past, now() > TIMESTAMP '2025-01-01 00:00:00' AS late FROM money",
  ),
  "dates as text": sql(
    "SELECT to_char(d, '%a %A, %d %b %B ''%y (%Y-%m, day %j) $0') AS v FROM money",
  ),
  "dates and intervals": sql(
    "SELECT d + INTERVAL '1 month 1 day' AS later, d - DATE '2024-01-01' AS days, extract(year FROM d) AS year FROM money",
  ),
};

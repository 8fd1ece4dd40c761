// What people bring from pandas, Polars and Python, and the way to write it here.
import { isBuiltin } from "node:module";
import type { Problem } from "../problems.js";
import { ts, type TS } from "../tslab.js";
import type { Kinds } from "./kinds.js";

type Ways = Readonly<Record<string, string>>;

/** Keys list spellings, in lower case and without underscores. */
const members: Readonly<Record<string, Ways | undefined>> = {
  DataFrame: {
    "groupby agg": 'df.aggregate(["key"], [f.sum("x")])',
    "shape size length len height numrows":
      "await df.count() for the rows, and df.schema().names for the columns",
    "columns names keys width": "df.schema().names",
    "dtypes info": "df.schema(), or await df.summary()",
    "dropna dropnulls notna": 'df.filter(col("x").isNotNull())',
    "isna isnull": 'df.filter(col("x").isNull()), or await df.summary() to count nulls',
    fillna: "df.fillNull(0)",
    "sortvalues orderby nlargest nsmallest":
      'df.sort(col("x").sort({ ascending: false })).limit(10)',
    "dropduplicates unique": "df.distinct()",
    nunique: 'df.aggregate([], [f.count(col("x"), { distinct: true })])',
    valuecounts: 'df.aggregate(["x"], [f.count()])',
    "sum mean avg min max median std": 'df.aggregate([], [f.avg("x")]), or df.describe()',
    rename: 'df.withColumnRenamed("old", "new")',
    "assign mutate": 'df.withColumn("total", col("a").add(col("b")))',
    "apply map applymap": 'df.withColumn("y", …), with udf() for a function of your own',
    astype: 'df.cast({ x: "Float64" })',
    "query where loc": 'df.filter(col("x").gt(2)), or df.filter("x > 2")',
    "iloc slice": "df.limit(count, offset)",
    merge: 'df.join(other, "key", { how: "left" })',
    "concat append vstack": "df.union(other), or df.unionByName(other)",
    melt: 'df.unpivot(["a", "b"])',
    "pivottable crosstab": "await df.pivot({ index, on, using })",
    explode: 'df.unnestColumns("x")',
    tocsv: 'await df.writeCsv("out.csv")',
    toparquet: 'await df.writeParquet("out.parquet")',
    "todict tojson torecords values rows iterrows itertuples foreach": "await df.toArray()",
    hist: 'df.plot.histogram({ x: "x" })',
    "copy clone resetindex setindex index":
      "df as it is: a DataFrame never changes, and has no index",
  },
  Expr: {
    "desc descending": ".sort({ ascending: false })",
    "asc ascending": ".sort()",
    isna: ".isNull()",
    "notna notnull": ".isNotNull()",
    fillna: ".fillNull(0)",
    astype: '.cast("Float64")',
    "isin in": "f.inList(x, [1, 2])",
    "as rename": '.alias("name")',
    gte: ".ge(x)",
    lte: ".le(x)",
    "neq notequal": ".ne(x)",
    "equals equal": ".eq(x)",
    "sum mean avg min max median count std":
      "f.sum(x), f.avg(x) and so on, in df.aggregate(keys, […])",
    "str contains startswith": 'a function of f, such as f.contains(x, lit("a")) or f.lower(x)',
    "dt year month day": 'f.datePart(lit("year"), x), or f.dateTrunc(lit("month"), x)',
    "shift diff": "f.lag(x)",
    "apply map": "udf(), to make a function of your own",
  },
};

const library = "SessionContext DataFrame col lit udf udaf udwf udtf display".split(" ");
const globals: Ways = {
  "pd pl ctx":
    'import { SessionContext } from "fusebook"; const ctx = new SessionContext(); then ctx.readCsv(path)',
  "f functions": 'import { functions as f } from "fusebook"',
  "plt sns": "df.plot.line({ x, y }) and its siblings",
  print: "console.log(x)",
  len: "await df.count(), or array.length",
  none: "null",
};

const codes = {
  noMember: [2339, 2551],
  noName: [2304, 2552],
  noModule: [2307],
};

/** What to add to one of the compiler's errors, which is about `node`. */
export function adviceFor(kinds: Kinds, node: TS.Node, { code = 0 }: Problem): string | undefined {
  if (ts.isStringLiteral(node) && codes.noModule.includes(code)) return installAdvice(node.text);
  if (!ts.isIdentifier(node)) return undefined;
  if (codes.noName.includes(code)) {
    if (library.includes(node.text)) return `Add: import { ${node.text} } from "fusebook"`;
    return wayFor(globals, node.text);
  }
  if (!codes.noMember.includes(code) || !ts.isPropertyAccessExpression(node.parent))
    return undefined;
  const kind = kinds.classOf(node.parent.expression) ?? "";
  const way = wayFor(members[kind] ?? {}, node.text);
  if (way || kind !== "DataFrame" || code !== codes.noMember[0]) return way;
  return ts.isCallExpression(node.parent.parent) && node.parent.parent.expression === node.parent
    ? undefined
    : columnAdvice(JSON.stringify(node.text));
}

/** Without `strict`, `df["qty"]` passes the check and gives `undefined`. */
export function wrongIndex(kinds: Kinds, node: TS.Node): string | undefined {
  if (!ts.isElementAccessExpression(node) || kinds.classOf(node.expression) !== "DataFrame")
    return undefined;
  const { checker } = kinds.program;
  const key = node.argumentExpression;
  const text = key.getText();
  if (kinds.classOf(key) === "Expr" || ts.isBinaryExpression(key)) {
    return "A DataFrame cannot be indexed. Write df.filter(condition).";
  }
  const type = checker.getTypeAtLocation(key);
  if (checker.isArrayLikeType(type) && !(type.flags & ts.TypeFlags.Any)) {
    return `A DataFrame cannot be indexed. Write df.select(${text}).`;
  }
  if (type.flags & ts.TypeFlags.NumberLike) {
    return `A DataFrame cannot be indexed. Write df.limit(1, ${text}), or index await df.toArray().`;
  }
  if (!type.isStringLiteral()) return undefined;
  if (checker.getTypeAtLocation(node.expression).getProperty(type.value)) return undefined;
  const advice = ts.isAssignmentTarget(node)
    ? `Write df.withColumn(${text}, …), which gives a new frame.`
    : columnAdvice(text);
  return `A DataFrame cannot be indexed. ${advice}`;
}

function columnAdvice(name: string): string {
  return `For a column, write df.select(${name}), col(${name}) in an expression, or await df.collectColumn(${name}) for its values.`;
}

function wayFor(ways: Ways, name: string): string | undefined {
  const spelling = name.toLowerCase().replaceAll("_", "");
  const key = Object.keys(ways).find((spellings) => spellings.split(" ").includes(spelling));
  return key && `Here, write ${ways[key]}.`;
}

function installAdvice(specifier: string): string | undefined {
  const name = /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
  if (!name || name === "fusebook" || isBuiltin(name)) return undefined;
  return `To get it, run this in a cell: %npm install ${name}`;
}

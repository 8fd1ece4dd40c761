// What people bring from pandas, Polars and Python, and the way to write it here.
import { isBuiltin } from "node:module";
import type { Problem } from "../problems.js";
import { ts, type TS } from "../tslab.js";
import { callAdvice } from "./calls.js";
import type { Kinds } from "./kinds.js";
import { setUp, wayFor, type Ways } from "./ways.js";

/** For a method of an expression, and for a function of `f`. */
const computations: Ways = {
  "dt year month day hour quarter weekday dayofweek":
    'f.datePart("year", x), or f.dateTrunc("month", x)',
  "std stdev": "f.stddev(x)",
  "nunique countdistinct": "f.count(x, { distinct: true })",
  "quantile percentile": "f.percentileCont(x, 0.9)",
  "shift diff pctchange": 'f.lag(x, { orderBy: "day" })',
  "cumsum rolling expanding":
    'f.sum(x).over({ orderBy: "day" }), with a windowFrame for a moving sum',
  strip: "f.trim(x)",
  tolowercase: "f.lower(x)",
  touppercase: "f.upper(x)",
  "strftime format": 'f.toChar(x, "%Y-%m")',
  "todatetime strptime": 'f.toDate(x, "%d/%m/%Y"), or f.toTimestamp',
  "where ifelse cut": "f.when(condition, a).otherwise(b)",
  clip: "f.least(f.greatest(x, 0), 100)",
};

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
    valuecounts: 'df.valueCounts("x")',
    "ffill bfill": "df.fillForward(…), or df.fillBackward(…)",
    mergeasof: 'df.joinAsof(other, "time")',
    selectdtypes: "df.select(selectors.numeric())",
    toexcel: 'await df.writeExcel("out.xlsx")',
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
    "corr cov": 'df.aggregate([], [f.corr("a", "b")])',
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
    "isin in": ".inList([1, 2])",
    "as rename": '.alias("name")',
    gte: ".ge(x)",
    lte: ".le(x)",
    "neq notequal": ".ne(x)",
    "equals equal": ".eq(x)",
    "sum mean avg min max median count std":
      "f.sum(x), f.avg(x) and so on, in df.aggregate(keys, […])",
    "str contains startswith": 'a function of f, such as f.contains(x, lit("a")) or f.lower(x)',
    "round replace rank split": "a function of f, such as f.round(x, 2)",
    ...computations,
    "apply map": "udf(), to make a function of your own",
  },
  functions: computations,
};

const library = [
  ...["SessionContext", "DataFrame", "col", "lit", "udf", "udaf", "udwf", "udtf"],
  ...["display", "interact", "slider", "menu", "textBox", "selectors"],
];
const globals: Ways = {
  "pd pl ctx readcsv readjson readparquet readexcel": setUp,
  "f functions": 'import { functions as f } from "fusebook"',
  "plt sns": "df.plot.line({ x, y }) and its siblings",
  print: "console.log(x)",
  len: "await df.count(), or array.length",
  none: "null",
  true: "true",
  false: "false",
};

const codes = {
  noMember: [2339, 2551],
  noName: [2304, 2552],
  noModule: [2307],
  constant: [2588],
  noExport: [2305, 2724],
  notIterable: [2488, 2504],
  wrongArguments: [2345, 2353, 2554, 2559, 2561, 2769, 6234],
};

/** What to add to one of the compiler's errors, which is about `node`. */
export function adviceFor(kinds: Kinds, node: TS.Node, { code = 0 }: Problem): string | undefined {
  if (ts.isStringLiteral(node) && codes.noModule.includes(code)) return installAdvice(node.text);
  if (codes.wrongArguments.includes(code)) return callAdvice(kinds, node);
  if (!ts.isIdentifier(node)) return undefined;
  if (codes.constant.includes(code) && !ts.findAncestor(node, ts.isBlock)) {
    return `A later cell may declare it again: const ${node.text} = …`;
  }
  if (codes.noExport.includes(code)) return wayFor(globals, node.text);
  if (codes.notIterable.includes(code) && kinds.classOf(node) === "DataFrame") {
    return `For its rows, write await ${node.text}.toArray().`;
  }
  if (codes.noName.includes(code)) {
    if (ts.isAssignmentTarget(node)) return assignmentAdvice(node);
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

/** An assignment to an unknown name is Python's declaration, or its keyword argument. */
function assignmentAdvice({ text, parent }: TS.Identifier): string | undefined {
  if (!ts.isBinaryExpression(parent) || parent.operatorToken.getText() !== "=") return undefined;
  return ts.isCallExpression(parent.parent)
    ? `Options go in an object: { ${text}: … }.`
    : `Declare it: const ${text} = …`;
}

/** Without `strict`, `df["qty"]` and `df.toArray()[0]` pass the check and give `undefined`. */
export function wrongIndex(kinds: Kinds, node: TS.Node): string | undefined {
  if (!ts.isElementAccessExpression(node)) return undefined;
  const kind = kinds.classOf(node.expression);
  if (kind === "Promise" && ts.isNumericLiteral(node.argumentExpression)) {
    return `This is a promise, and not yet its value. Write (await …)[${node.argumentExpression.text}].`;
  }
  if (kind !== "DataFrame") return undefined;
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

function installAdvice(specifier: string): string | undefined {
  const name = /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
  if (!name || name === "fusebook" || isBuiltin(name)) return undefined;
  return `To get it, run this in a cell: %npm install ${name}`;
}

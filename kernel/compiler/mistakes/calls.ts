// Arguments as pandas takes them, given to one of Fusebook's methods.
import { ts, type TS } from "../tslab.js";
import type { Kinds } from "./kinds.js";
import { wayFor, type Ways } from "./ways.js";

const usages: Ways = {
  "sort sortby": 'df.sort("a", col("b").sort({ ascending: false }))',
  filter: 'df.filter(col("x").gt(2)), or df.filter("x > 2")',
  aggregate: 'df.aggregate(["key"], [f.sum("x").alias("total"), f.count()])',
  "withcolumn withcolumns":
    'df.withColumn("y", col("x").add(1)), with lit(1) for a constant and udf() for a function',
  withcolumnrenamed: 'df.withColumnRenamed("old", "new")',
  join: 'df.join(other, "key", { how: "left" }); an outer join is "full"',
  drop: 'df.drop("a", "b")',
  distinct: 'df.distinctOn("x") for a row for each value, or df.select("x").distinct()',
  sample: "df.sample({ n: 5 }), or df.sample({ fraction: 0.1 })",
  pivot: 'await df.pivot({ index: "row", on: "column", using: f.sum("x") })',
  plot: 'df.plot.line({ x: "a", y: "b" }), or one of its siblings',
};

const options: Ways = {
  "sep separator": 'delimiter: ";"',
  header: "hasHeader: false, or skipRows: 2",
  "navalues nullvalues": 'nullValues: ["NA"]',
  "dtype dtypes": 'types: { x: "Float64" }',
  "parsedates dayfirst dateformat": 'dateOrder: "dmy" if need be: dates are found without it',
  "usecols columns": '.select("a", "b") on the frame, which then reads only those',
  nrows: ".limit(100) on the frame",
  "index indexcol": "the call without it: a DataFrame has no index",
  "onbadlines ignoreerrors": "skipBadRows: true",
};

/** What to add to an error about the arguments of the call around `node`. */
export function callAdvice(kinds: Kinds, node: TS.Node): string | undefined {
  const call = ts.findAncestor(node, (each): each is TS.CallExpression => {
    // An error about the number of arguments is at the method's name.
    if (!ts.isCallExpression(each)) return false;
    return node.end === each.expression.end || node.pos >= each.arguments.pos;
  });
  if (!call || !ts.isPropertyAccessExpression(call.expression)) return undefined;
  const { expression: owner, name } = call.expression;
  const kind = kinds.classOf(owner);
  if (kind !== "DataFrame" && kind !== "SessionContext") return undefined;
  const usage = kind === "DataFrame" ? wayFor(usages, name.text) : undefined;
  if (usage || !ts.isIdentifier(node) || !ts.isPropertyAssignment(node.parent)) return usage;
  const { checker } = kinds.program;
  const expected = checker.getContextualType(node.parent.parent)?.getNonNullableType();
  const known = expected?.getProperties().map((option) => option.name) ?? [];
  if (known.length === 0 || known.includes(node.text)) return undefined;
  const way =
    /^read|^register/.test(name.text) || node.text === "index"
      ? wayFor(options, node.text)
      : undefined;
  return way ?? `The options are ${known.join(", ")}.`;
}

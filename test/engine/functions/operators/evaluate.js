import { SessionContext } from "fusebook";

/** The values of an expression over a table of these columns. */
export async function evaluate(expr, columns = { n: [1] }, types = {}) {
  const df = new SessionContext().fromColumns(columns, { types });
  return (await df.select(expr.alias("result")).toArray()).map((row) => row.result);
}

// Tables that DuckDB writes from a query. Each value is a hash of its row, so runs give the same.
import { dataFile, python, runTool } from "../workspace.js";

const MACROS = `
  SET enable_progress_bar = false;
  SET memory_limit = '3GB';
  CREATE MACRO bits(x, salt) AS hash(x || '/' || salt);
  CREATE MACRO uniform(x, salt) AS (bits(x, salt) >> 11) / 9007199254740992;
  CREATE MACRO below(n, x, salt) AS CAST(floor(uniform(x, salt) * n) AS BIGINT);
  -- From 0 to n - 1, where each tenfold range is as likely as the next.
  CREATE MACRO skewed(n, x, salt) AS CAST(floor(pow(n + 1, uniform(x, salt))) AS BIGINT) - 1;
  CREATE MACRO chance(share, x, salt) AS uniform(x, salt) < share;
  CREATE MACRO id64(x, salt) AS CAST(bits(x, salt) >> 1 AS BIGINT);
  CREATE MACRO pick(choices, x, salt) AS choices[1 + skewed(len(choices), x, salt)];`;

const RUN = "import duckdb, sys; duckdb.connect().execute(sys.argv[1])";
export const quote = (text) => `'${text.replaceAll("'", "''")}'`;

/** A list in SQL, of the parts of a text. */
export const listOf = (text, separator = /\s+/) => `[${text.trim().split(separator).map(quote)}]`;

/** SQL for some words of a list, which depend on `x` alone. */
export function phrase(list, count, x, salt) {
  const words = Array.from({ length: count }, (_, k) => `pick(${list}, ${x}, '${salt}${k}')`);
  return `concat_ws(' ', ${words})`;
}

/** The path of a file, in the format that its name ends in, with the query's rows. */
export function fileFromSql(name, query) {
  const copy = (path) => `COPY (${query}) TO ${quote(path)} (FORMAT ${name.split(".").at(-1)})`;
  return dataFile(name, (path) => runTool(python(), "-c", RUN, MACROS + copy(path)));
}

import fc from "fast-check";

// Random queries over random tables. Every relation has the columns below, so steps compose in any order.

/** A dense id, a key that repeats, text, a float, a 64-bit id and a list. */
export const COLUMNS = "id, k, s, x, big, list";

/** `id` ascends. The rest repeat, are null and hold awkward values, each on a period of its own. */
export function tableOf(rows, seed) {
  const each = (value) =>
    Array.from({ length: rows }, (_, row) => value((row * 7919 + seed * 31) % 1009, row));
  return {
    id: each((_, row) => row * (1 + (seed % 2)) - (row % 2) * (seed % 2) * 2),
    k: each((n) => (n % 11 === 0 ? null : n % 3 === 0 ? 0 : n % 37)),
    s: each((n) => (n % 13 === 0 ? null : n % 7 === 0 ? "" : `prefix é${n % 61}`)),
    x: each((n) =>
      n % 17 === 0 ? null : ([NaN, 0.25, Infinity][n % 50] ?? Math.sin(n % 200) * 1e3),
    ),
    big: each((n, row) =>
      n % 19 === 0 ? null : row < 40 ? BigInt(n % 5) : 2n ** 60n + BigInt(n % 90),
    ),
    list: each((n) => (n % 5 === 0 ? null : [n % 3, null].slice(n % 3))),
  };
}

export const TYPES = {
  id: "Int64",
  k: "Int64",
  s: "Utf8",
  x: "Float64",
  big: "Int64",
  list: "List(Int64)",
};

const one = (...choices) => fc.constantFrom(...choices);
const sql = (parts, ...holes) =>
  fc.tuple(...holes).map((values) => parts.reduce((text, part, k) => text + values[k - 1] + part));

const key = one(
  "k",
  "s",
  "x",
  "big",
  "list",
  "id",
  "id % 50",
  "k, s",
  "s, big",
  "upper(s), id % 2",
);
const direction = one("", " DESC", " NULLS FIRST", " DESC NULLS LAST");
const orderKey = sql`${one("k", "s", "x", "big", "list", "id", "k + id % 3")}${direction}`;
const ordering = fc.array(orderKey, { minLength: 1, maxLength: 2 }).map(String);

/** One aggregate for each column, of that column's type. */
const aggregates = sql`${one("min(id)", "sum(id)", "count(*)", "count(DISTINCT s)", "last_value(id)")} AS id,
  ${one("max(k)", "count(k) FILTER (WHERE id > 9)", "bit_xor(k)", "sum(k)", "first_value(k ORDER BY x DESC)")} AS k,
  ${one("min(s)", "max(s)", "max(s)", "first_value(s)", "string_agg(DISTINCT left(s, 1), '')")} AS s,
  ${one("sum(x)", "avg(x)", "min(x)", "max(x)", "stddev(x)", "median(x)")} AS x,
  ${one("max(big)", "min(big)", "CAST(sum(CAST(big AS DECIMAL(30, 0))) % 1000 AS BIGINT)")} AS big,
  ${one("max(list)", "[count(*)]", "[count(*)]", "array_slice(array_agg(k), 1, 2)")} AS list`;

const exactAggregates = one(
  "sum(id) AS id, count(*) AS k, max(s) AS s, min(x) AS x, max(big) AS big, [count(k)] AS list",
  "count(DISTINCT s) AS id, count(*) AS k, max(s) AS s, min(x) AS x, min(big) AS big, [count(DISTINCT s)] AS list",
);

const over = sql`OVER (${one("", "PARTITION BY k", "PARTITION BY s, big", "PARTITION BY id % 90", "PARTITION BY x")} ORDER BY ${ordering}`;
const frame = one(
  "",
  "ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING",
  "ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
);

const equality = one(
  "a.id = b.id",
  "a.id = b.id + 1",
  "a.big = b.big AND a.k = b.k",
  "a.s = b.s AND a.id % 5 = b.id % 5",
  "a.x = b.x",
  "a.id * 100000 = b.id * 100000",
  "a.k IS NOT DISTINCT FROM b.k AND a.s IS NOT DISTINCT FROM b.s",
  "a.list = b.list AND a.id = b.k",
);
const condition = fc.oneof(
  equality,
  equality,
  sql`${equality} AND ${one("a.x < b.x", "a.k <> b.k", "a.id >= b.k")}`,
  one(
    "a.id BETWEEN b.id - 1 AND b.id + 1",
    "b.id > a.id AND b.id <= a.id + 2",
    "a.id > b.id AND a.id < b.k",
    "a.x > b.x AND a.id + 90 < b.id",
    "a.k = b.k AND a.id > b.id AND (a.id < b.id + b.big % 9 OR b.id + b.big % 9 IS NULL)",
    "a.s < b.s AND a.big > b.big AND a.id + b.id = 99",
    "a.id + b.id = 70",
  ),
);

export const { query } = fc.letrec((tie) => {
  const input = tie("query").map((text) => `(${text})`);
  return {
    query: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      one("t", "u", "v").map((name) => `SELECT * FROM ${name}`),
      { weight: 9, arbitrary: tie("step") },
    ),
    step: fc.oneof(
      sql`SELECT * FROM ${input} WHERE ${one("k > 3", "id % 3 = 0", "s LIKE '%1%'", "x < 0 OR k IS NULL")}`,
      sql`SELECT * FROM ${input} ORDER BY ${ordering} ${one("LIMIT 7", "LIMIT 90 OFFSET 3", "LIMIT 1000")}`,
      sql`SELECT * FROM ${input} UNION ${one("ALL", "")} ${input}`,
      sql`SELECT DISTINCT ${one("k", "id % 99")} AS id, k, s, 0.5 AS x, big, [k] AS list FROM ${input} ${one("", "LIMIT 120")}`,
      sql`SELECT ${fc.oneof(aggregates, exactAggregates)} FROM ${input} g ${fc.oneof(
        key.map((keys) => `GROUP BY ${keys.replace(/\b(id|k|s|x|big|list)\b/g, "g.$1")}`),
        one("", "GROUP BY ROLLUP (g.k, g.s)", "GROUP BY GROUPING SETS (g.id, g.big)"),
      )}`,
      sql`SELECT id, ${one("row_number()", "rank()", "lag(k)", "count(s)")} ${over}) AS k, s,
        ${one("sum(x)", "max(x)")} ${over} ${frame}) AS x, big, list FROM ${input}`,
      sql`SELECT ${one(COLUMNS)} FROM (SELECT *, ${one("row_number()", "rank()")} ${over}) AS place FROM ${input}) WHERE place <= 2`,
      ...[0, 1].map(
        () =>
          sql`SELECT a.id, b.k, a.s, b.x, a.big, b.list FROM ${input} a ${one("", "", "LEFT", "RIGHT", "FULL")} JOIN ${input} b ON ${condition}`,
      ),
      sql`SELECT * FROM ${input} a WHERE ${one("", "NOT", "k = 0 OR")} EXISTS (SELECT 1 FROM ${input} b WHERE ${condition})`,
      sql`WITH w AS (SELECT ${exactAggregates} FROM ${input} g GROUP BY g.s) SELECT * FROM w UNION ALL SELECT * FROM w`,
    ),
  };
});

/** Half of them end in a sort, which lets the planner drop the order below it. */
export const finalQuery = fc.oneof(
  query,
  sql`SELECT * FROM (${query}) ORDER BY ${fc.oneof(ordering, one(COLUMNS))}`,
);

// SQL's clauses. The same text runs on both sides, so default names and types are compared too.

export const tables = {
  t: {
    columns: {
      id: [1, 2, 3, 4, 5, 6],
      g: ["a", "b", "a", null, "b", "a"],
      x: [10, null, 30, 40, 10, 10],
      f: [0.5, 1.5, null, -2, 0, 4],
    },
    types: { x: "Int32" },
    batchRows: 4,
  },
  u: { columns: { id: [2, 3, 3, 7, null], y: [10, 30, null, 70, 80] } },
  n: {
    columns: {
      k: [1, 2, 3],
      l: [[1, 2], [], null],
      ll: [[[1], [2, 3]], [[4]], null],
      s: [
        { a: 1, b: "p" },
        { a: 2, b: null },
        { a: 3, b: "r" },
      ],
    },
  },
};

const SELECT = `
SELECT 1, -1, -(2), +3, 1.5, 1e3, 9223372036854775808, -9223372036854775808, 'a', NULL, true, X'0aff'
SELECT DATE '2024-02-29', TIME '10:30:00', TIMESTAMP '2024-02-29 10:30:00', E'a\\tb', 'it''s', $$x$$
SELECT INTERVAL '1' DAY, INTERVAL '1 year 2 months', INTERVAL 3, -INTERVAL '2 hours', INTERVAL -4 MONTH
SELECT 1::TINYINT a, 1::SMALLINT UNSIGNED b, 1::REAL c, 1::DOUBLE d, 1::DECIMAL e, 1::NUMERIC(5, 2) f, 1::TEXT g, 1::BOOLEAN h
SELECT 60::TIMESTAMP a, '2024-01-01'::TIMESTAMP(3) b, [1]::DOUBLE[] c, TRY_CAST('x' AS INT) d, 'x'::BYTEA e
SELECT '2024-06-01 12:00:00'::TIMESTAMP AT TIME ZONE 'Europe/Paris' AS z
SELECT id + 1, x * f, id / 2, id % 2, -x, g || '!', id & 3, id << 2, NOT x > 10 FROM t
SELECT x IS NULL, x > 10 IS TRUE, x > 10 IS NOT UNKNOWN, x IS DISTINCT FROM 10, x <=> NULL FROM t
SELECT x BETWEEN 10 AND 30, x NOT IN (10, NULL), g LIKE 'a%', g NOT ILIKE 'A', g ~ '^b', g SIMILAR TO 'a|b' FROM t
SELECT CASE WHEN x > 10 THEN 'big' WHEN x = 10 THEN g END, CASE id WHEN 1 THEN x ELSE f END FROM t
SELECT substring('hello' FROM 2 FOR 3), substring('hello' FOR 2), position('l' IN 'hello'), overlay('hello' PLACING 'X' FROM 2)
SELECT trim(LEADING 'x' FROM 'xax'), trim(' a '), extract(YEAR FROM DATE '2024-02-29'), ceil(1.2), floor(-1.2)
SELECT nullif(NULL, NULL), nvl(NULL, NULL), nvl(1, false), CASE WHEN 2 THEN 1 END
SELECT pow(2, 3), length('abc'), SQRT(4), substr(length => 2, str => 'hello', start_pos => 2)
SELECT T.ID, "g", t.* EXCLUDE (id, g) FROM T
SELECT * EXCEPT (f) REPLACE (x + 1 AS x) FROM t
SELECT a, q.b FROM (SELECT id, g FROM t) q(a, b) WHERE a > 4
SELECT * FROM (SELECT t.id, u.id FROM t JOIN u ON t.id = u.id) j
SELECT DISTINCT g, x FROM t
SELECT * FROM (VALUES (1, 'a'), (2.5, NULL))
SELECT value * 2 FROM generate_series(1, 3)
SELECT id, id FROM t
SELECT id, 1 AS id FROM t
SELECT * EXCEPT (id, y) FROM u
SELECT id AS z FROM t WHERE z = 1
SELECT id FROM t WHERE id
SELECT * FROM t q(a)
SELECT * FROM (VALUES (1), (2, 3))
SELECT INTERVAL '5 days' HOUR
SELECT nothing FROM t`;

const GROUPS = `
SELECT count(*), count(), count(x), count(DISTINCT x), mean(f), sum(x) / count(*) FROM t
SELECT g, sum(x) FILTER (WHERE f > 0), array_agg(id ORDER BY f DESC) FROM t GROUP BY g
SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY f DESC), first_value(x ORDER BY f DESC) IGNORE NULLS FROM t
SELECT id % 2 AS odd, max(x) FROM t GROUP BY 1
SELECT id % 2 AS odd, max(x) AS top FROM t GROUP BY odd HAVING top > 30
SELECT id % 2 AS id, count(*) FROM t GROUP BY id
SELECT g, x + 1, count(*) FROM t GROUP BY ALL
SELECT g, x, grouping(g, x) AS level, count(*) FROM t GROUP BY ROLLUP (g, x)
SELECT g, x, count(*) FROM t GROUP BY CUBE (g, x)
SELECT g, x, count(*) FROM t GROUP BY GROUPING SETS ((g), (x), ())
SELECT g, x, count(*) FROM t GROUP BY g, ROLLUP (x)
SELECT count(*), sum(x) FROM t WHERE false
SELECT g FROM t GROUP BY g HAVING count(*) > 1
SELECT g, x FROM t GROUP BY g
SELECT g FROM t GROUP BY 2
SELECT sum(max(x)) FROM t
SELECT id FROM t WHERE sum(x) > 1
SELECT id FROM t HAVING id > 1
SELECT sum(x) WITHIN GROUP (ORDER BY x) FROM t`;

const WINDOWS = `
SELECT id, sum(id) OVER (ORDER BY x), count(*) OVER (), rank() OVER (PARTITION BY g ORDER BY f DESC) FROM t
SELECT id, sum(x) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) a, min(id) OVER (ORDER BY x RANGE 20 PRECEDING) b FROM t
SELECT id, lag(x) IGNORE NULLS OVER w a, lead(x, 2, -1) OVER w b FROM t WINDOW w AS (ORDER BY id)
SELECT g, sum(x) s, sum(sum(x)) OVER (ORDER BY g) r FROM t GROUP BY g
SELECT id, row_number() OVER (PARTITION BY g ORDER BY id DESC) r FROM t QUALIFY r = 1
SELECT g FROM t GROUP BY g QUALIFY rank() OVER (ORDER BY count(*) DESC) <= 2
SELECT id FROM t QUALIFY id > 1
SELECT rank() OVER nowhere FROM t
SELECT sum(x) OVER (ROWS BETWEEN UNBOUNDED FOLLOWING AND CURRENT ROW) FROM t`;

const JOINS = `
SELECT t.id, y FROM t JOIN u ON t.id = u.id
SELECT t.id, y FROM t LEFT JOIN u ON t.id = u.id AND y > 10
SELECT t.id, u.id FROM t RIGHT JOIN u ON t.id = u.id
SELECT t.id, u.id FROM t FULL JOIN u ON t.id = u.id AND x < y
SELECT * FROM t JOIN u USING (id)
SELECT * FROM u JOIN t USING (id)
SELECT id, t.x, u.id + 1 FROM t LEFT JOIN u USING (id)
SELECT * FROM t NATURAL JOIN u
SELECT t.id, y FROM t, u WHERE x = y
SELECT count(*) FROM t CROSS JOIN u
SELECT * FROM t LEFT SEMI JOIN u ON t.id = u.id
SELECT * FROM t RIGHT ANTI JOIN u ON t.id = u.id
SELECT t.id, c FROM t, LATERAL (SELECT count(*) c FROM u WHERE u.id = t.id) l
SELECT t.id, y FROM t LEFT JOIN LATERAL (SELECT y FROM u WHERE u.id = t.id) l ON y > 10
SELECT id FROM t, u
SELECT * FROM t, t
SELECT * FROM t LEFT JOIN u`;

const SETS = `
SELECT x FROM t UNION SELECT y FROM u
SELECT x FROM t UNION ALL SELECT f FROM t UNION ALL SELECT NULL
SELECT 1 a, 2 b UNION SELECT 1, 1 UNION SELECT 1, 2 UNION ALL SELECT 1, 1
SELECT id, g FROM t UNION ALL BY NAME SELECT y, id FROM u
SELECT x FROM t INTERSECT SELECT y FROM u
SELECT x FROM t EXCEPT SELECT y FROM u
SELECT x FROM t EXCEPT ALL SELECT 30
WITH a AS (SELECT id FROM t), b(k) AS (SELECT id + 1 FROM a) SELECT * FROM a JOIN b ON id = k
WITH t AS (SELECT id + 100 AS id FROM t) SELECT * FROM t
WITH RECURSIVE r AS (SELECT 1 n UNION ALL SELECT n + 1 FROM r WHERE n < 4) SELECT * FROM r
WITH RECURSIVE r AS (SELECT 0 n UNION SELECT (n + 1) % 3 FROM r) SELECT * FROM r
WITH a AS (SELECT 1), a AS (SELECT 2) SELECT * FROM a
SELECT id FROM t UNION SELECT id, y FROM u`;

const SUBQUERIES = `
SELECT id, (SELECT max(y) FROM u) FROM t
SELECT id, (SELECT count(*) FROM u WHERE u.id = t.id) c FROM t
SELECT id FROM t WHERE x >= (SELECT avg(y) FROM u WHERE u.id = t.id)
SELECT id FROM t WHERE id IN (SELECT id FROM u)
SELECT id FROM t WHERE id NOT IN (SELECT id FROM u)
SELECT id FROM t WHERE x NOT IN (SELECT y FROM u WHERE y > 10)
SELECT id FROM t WHERE x NOT IN (SELECT y FROM u WHERE false)
SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.id = t.id AND y >= x)
SELECT id FROM t WHERE id = 1 OR EXISTS (SELECT 1 FROM u WHERE u.id = t.id)
SELECT id FROM t WHERE x > ALL (SELECT y FROM u WHERE y < 40)
SELECT id FROM t WHERE x < ANY (SELECT id * 5 FROM u)
SELECT g FROM t GROUP BY g HAVING sum(x) > (SELECT min(y) FROM u)
SELECT (SELECT y FROM u)
SELECT (SELECT id, y FROM u)`;

const NESTED = `
SELECT l[1], l[1:1], ll[1][1], s.a, n.s.b, s['a'] + 1 FROM n
SELECT [1, 2.5], (1, 'a'), struct(k AS p, 2), {'q': k}, MAP {'a': k} FROM n
SELECT k = ANY (l) a, 2 > ANY (l) b, 3 > ALL (l) c, 1 <> ALL ([2, NULL]) d, l @> [1] e FROM n
SELECT k, unnest(l) FROM n
SELECT unnest(l) + 1 a, unnest([7, 8, 9]) b FROM n
SELECT unnest(unnest(ll)) a, unnest(l) b FROM n
SELECT k, unnest_outer(l) FROM n
SELECT k, unnest_outer(unnest_outer(ll)) a FROM n
SELECT unnest(s) FROM n
SELECT unnest(l) a, count(*) FROM n GROUP BY 1
SELECT * FROM unnest([1, 2], ['a'])
SELECT unnest(k) FROM n`;

const ORDERED = `
SELECT id FROM t ORDER BY x, id DESC
SELECT id FROM t ORDER BY x DESC, id
SELECT g, id FROM t ORDER BY 1 NULLS FIRST, 2 DESC
SELECT -id AS x FROM t ORDER BY x
SELECT g FROM t GROUP BY g ORDER BY sum(id) DESC, g
SELECT DISTINCT x + 1 AS z FROM t ORDER BY -z
SELECT DISTINCT ON (g) g, id FROM t ORDER BY g, f DESC
SELECT id FROM t UNION SELECT id FROM u ORDER BY id DESC LIMIT 3
SELECT id FROM t ORDER BY id LIMIT 1 + 1 OFFSET 3
SELECT id FROM t ORDER BY id LIMIT NULL OFFSET 4
SELECT * FROM u |> WHERE y > 10 |> EXTEND y + 1 AS z |> ORDER BY z DESC |> LIMIT 2 |> SELECT z
SELECT DISTINCT g FROM t ORDER BY id
SELECT DISTINCT ON (g) id FROM t ORDER BY id
SELECT id FROM t ORDER BY 0
SELECT id FROM t LIMIT -1`;

// An alias that has a column's name, in each clause.
const NAMESAKES = `
SELECT coalesce(g, 'none') AS g, count(*) FROM t GROUP BY g HAVING g IS NOT NULL ORDER BY 1
SELECT -id AS id FROM t GROUP BY id HAVING id > 4 ORDER BY 1
SELECT -id AS id FROM t GROUP BY -id HAVING -id < -4 ORDER BY 1
SELECT sum(x) AS id FROM t GROUP BY id HAVING id > 4 AND sum(x) > 0 ORDER BY 1
SELECT x AS id, id AS x FROM t GROUP BY id, x HAVING id > 3 ORDER BY 2
SELECT -id AS id FROM t GROUP BY id HAVING id IN (SELECT id FROM u) ORDER BY 1
SELECT -id AS id FROM t GROUP BY ROLLUP (id) HAVING id > 4 ORDER BY 1
SELECT -id AS id FROM t QUALIFY id > 4 AND rank() OVER (ORDER BY id) > 0 ORDER BY 1
SELECT -id AS id FROM t QUALIFY row_number() OVER (ORDER BY id) = 1
SELECT -id AS id, row_number() OVER (ORDER BY id) FROM t ORDER BY 1
SELECT -id AS id, id + 1 AS next FROM t WHERE id > 4 ORDER BY id + 0
SELECT DISTINCT ON (g) g, -id AS id FROM t ORDER BY g, id
SELECT DISTINCT ON (g) g, -id AS id FROM t ORDER BY g, id + 0`;

const LEAP_SECONDS = `
SELECT '2024-02-03T23:59:60'::DATE a, '2024-02-04T00:59:60.5+01:00'::DATE b, to_date('2024-02-03T22:59:60-01:00') c
SELECT '2024-02-03T23:59:60'::TIMESTAMP(0) a, '2024-02-03T23:59:60.5'::TIMESTAMP(3) b, DATE '2024-02-03' = '2024-02-03T23:59:60' c`;

function casesOf(lines, options) {
  const queries = lines.trim().split("\n");
  return queries.map((sql) => [sql, { query: ({ ctx }) => ctx.sql(sql), ...options }]);
}

export const cases = Object.fromEntries([
  ...[SELECT, GROUPS, WINDOWS, JOINS, SETS, SUBQUERIES, NESTED].flatMap((lines) =>
    casesOf(lines, { unordered: true }),
  ),
  ...[ORDERED, NAMESAKES, LEAP_SECONDS].flatMap((lines) => casesOf(lines)),
]);
